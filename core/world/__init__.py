"""Strokes in a 3D world: the paper that they were drawn on, whose they are, and where their solids go."""
