"""The order of the stages. Nothing else knows it."""

from .sketch import run_drawing, run_strokes
from .wire import run_wireframe

__all__ = ["run_drawing", "run_strokes", "run_wireframe"]
