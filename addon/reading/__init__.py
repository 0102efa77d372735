"""Read lines out of the scene. Nothing here changes it."""
