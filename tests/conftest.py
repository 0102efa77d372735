"""Settings for the whole suite."""

import importlib.util
import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=12, database=None)
settings.load_profile("seeded")

# There is a bpy wheel for Python 3.11 and 3.13 only. CI insists on it, so that nothing is skipped unnoticed.
WITH_BLENDER = bool(importlib.util.find_spec("bpy") or os.environ.get("LINELIFT_REQUIRE_BLENDER"))
collect_ignore = [] if WITH_BLENDER else ["addon"]


def pytest_terminal_summary(terminalreporter):
    if not WITH_BLENDER:
        terminalreporter.write_line("The add-on's tests were left out: they need Python 3.11 or 3.13, for bpy.")
