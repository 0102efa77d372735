"""Several things that are seen by one camera, and stand on one floor or on each other."""
