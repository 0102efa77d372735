"""From ink to a drawing: junctions and the edges between them."""
