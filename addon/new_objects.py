"""The path by which scripts/generators/bevels.py imports `add_object`."""

from .writing.new_objects import add_object

__all__ = ["add_object"]
