"""Drawings that show no depth: their lines and cells, and the solid of one flat figure."""
