"""Round features: ellipses on paper, and the cylinders and cones that they stand for."""
