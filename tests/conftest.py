"""Settings for the whole suite."""

import importlib.util
import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=12, database=None)
settings.load_profile("seeded")

# There is a bpy wheel for Python 3.11 and 3.13 only. CI insists on it, so that nothing is skipped unnoticed.
WITH_BLENDER = bool(importlib.util.find_spec("bpy") or os.environ.get("LINELIFT_REQUIRE_BLENDER"))
collect_ignore = [] if WITH_BLENDER else ["addon"]
# Installing, and what files hold, differ most between versions of Blender.
IN_BOTH_HALVES = ("test_extension", "test_released_files", "test_released_steps", "test_ink_that_shows")


def pytest_addoption(parser):
    parser.addoption(
        "--half", type=int, choices=(1, 2), help="every second test, and those of installing and old files"
    )


def pytest_collection_modifyitems(config, items):
    if half := config.getoption("half"):
        left_out = set([item for item in items if item.path.stem not in IN_BOTH_HALVES][half % 2 :: 2])
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


def pytest_terminal_summary(terminalreporter):
    if not WITH_BLENDER:
        terminalreporter.write_line("The add-on's tests were left out: they need Python 3.11 or 3.13, for bpy.")
