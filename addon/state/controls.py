"""The solver's parameters and Blender's own options, as the panel, an operator or a solid holds them."""

import sys
from typing import Any

from ...core.settings import BOTH, PARAMETERS, SKETCH, Choice, Job, Parameter, Settings

HIDDEN_LAYER = "Hidden Lines"
# What only Blender needs to know, beside the solver's parameters.
OPTIONS = {
    "placement": Parameter(
        "view",
        "Placement",
        "Where the new solid goes",
        SKETCH,
        choices=(
            Choice("view", "Over Sketch", "Turned to match the sketch. Clear its rotation to stand it upright"),
            Choice("upright", "Upright", "Standing level, with its axes on the world's"),
            Choice("scene", "In Scene", "Where it was drawn: upright, on the mesh beneath it or on the floor"),
        ),
    ),
    "hide_sketch": Parameter(
        False,
        "Hide Sketch",
        "Hide the sketch while its solid stands upright. Edit Sketch shows it again",
        SKETCH,
        only_with=("placement", "upright"),
    ),
    "size": Parameter(0.0, "Real Size", "Length of the solid's longest side. 0 keeps it as drawn", SKETCH, (0, 1e6)),
    "hidden_lines": Parameter(
        "",
        "Hidden Lines",
        f"The layer or material that holds the lines behind the object. If empty, the one named '{HIDDEN_LAYER}'",
        SKETCH,
    ),
    "reading": Parameter(
        1, "Best Fit No.", "Where the lines fit several solids, which to take. 1 fits best", BOTH, (1, 8)
    ),
}
# Where the sidebar starts with other values than a script gets.
PANEL_DEFAULTS = {"colours": True, "placement": "upright", "hide_sketch": True}


def controls(job: Job) -> dict[str, Parameter]:
    """The parameters and options that apply to a job, by name."""
    return {name: each for name, each in (PARAMETERS | OPTIONS).items() if job in each.jobs}


def settings_from(values: Any, job: Job) -> Settings:
    """The solver's settings. Numbers are rounded, as single precision can put a slider's end beyond its limit."""
    given = {name: getattr(values, name) for name in controls(job) if name in PARAMETERS}
    given |= {name: float(f"{value:.6g}") for name, value in given.items() if isinstance(value, float)}
    # Pickle tells equal strings from identical ones, and results are remembered by their work's pickle.
    given |= {name: sys.intern(value) for name, value in given.items() if isinstance(value, str)}
    return Settings(**given)


def copy_controls(source: Any, target: Any, job: Job) -> None:
    for name in controls(job):
        setattr(target, name, getattr(source, name))


def shown_controls(values: Any, job: Job, group: str) -> list[str]:
    """The names of a group's controls, without those that the other values make pointless."""
    return [
        name
        for name, each in controls(job).items()
        if each.group == group and (not each.only_with or getattr(values, each.only_with[0]) in each.only_with[1:])
    ]


def group_names(job: Job) -> list[str]:
    return list(dict.fromkeys(each.group for each in controls(job).values() if each.group))


def panel_values(context: Any, job: Job) -> Any:
    return getattr(context.scene.linelift, job)
