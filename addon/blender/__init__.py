"""Thin wrappers of Blender's API that know nothing of solids: arrays, evaluation, viewports, rollback and reports."""
