"""Write solids, meshes and sketches into the scene."""
