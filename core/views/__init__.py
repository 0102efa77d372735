"""Several views of one object: front, side and top, or two from different corners."""
