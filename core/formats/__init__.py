"""Files in and out."""

from .obj import format_obj, parse_obj
from .result_json import format_json
from .svg import parse_svg
from .text import read_text, write_whole

__all__ = ["format_json", "format_obj", "parse_obj", "parse_svg", "read_text", "write_whole"]
