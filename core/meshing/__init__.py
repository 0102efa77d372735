"""From faces to clean polygons."""
