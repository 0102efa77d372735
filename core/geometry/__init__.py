"""Geometry and graph helpers that know nothing of the stages."""
