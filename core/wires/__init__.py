"""From lines as they come to a clean wireframe."""
