"""The path by which scripts/generators/bevels.py imports `read`."""

from .blender.arrays import read

__all__ = ["read"]
