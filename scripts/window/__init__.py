"""The parts of scripts/window_tour.py, which run inside a windowed Blender."""
