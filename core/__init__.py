"""Find the faces and the depth of line drawings and wireframes. Needs NumPy, SciPy and Manifold, not Blender."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import Cancelled, InputError, LineliftError
from .libraries import add_dll_folders
from .model import Camera, Face, Message, Reading, Result
from .settings import Settings

if TYPE_CHECKING:
    from .api import (
        Hint,
        SolidPart,
        edit_part,
        parts_of,
        solve_drawing,
        solve_picture,
        solve_strokes,
        solve_wireframe,
        upright_pose,
    )

__version__ = "0.2.0"
__all__ = [
    "Camera",
    "Cancelled",
    "Face",
    "Hint",
    "InputError",
    "LineliftError",
    "Message",
    "Reading",
    "Result",
    "Settings",
    "SolidPart",
    "edit_part",
    "parts_of",
    "solve_drawing",
    "solve_picture",
    "solve_strokes",
    "solve_wireframe",
    "upright_pose",
]

add_dll_folders()  # here, so that it precedes every import of Manifold, in a worker too


def __getattr__(name: str) -> Any:
    # SciPy takes a second to import, and Blender loads this package at every start.
    if name in __all__:
        return getattr(import_module(".api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
