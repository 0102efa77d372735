"""A mouse, a keyboard and a camera for Blender's window, through xdotool and ImageMagick.

Each action is a generator of pauses, so that Blender goes on handling events meanwhile.
"""

import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Matrix, Vector

Pauses = Iterator[float]
Spot = tuple[float, float]
_HAND = random.Random(0)


def window() -> Any:
    manager: Any = bpy.context.window_manager
    return manager.windows[0]


def viewport() -> Any:
    return next(area for area in window().screen.areas if area.type == "VIEW_3D")


def sidebar() -> Any:
    return next(region for region in viewport().regions if region.type == "UI")


def _run(*command: object) -> Pauses:
    process = subprocess.Popen([str(word) for word in command])
    while process.poll() is None:
        yield 0.05
    assert process.returncode == 0, command
    yield 0.3


def _to(x: float, y: float, pause: float) -> list[object]:
    return ["mousemove", round(x), round(y), "sleep", pause]


def click(spot: Spot) -> Pauses:
    """A button answers only once Blender has seen the pointer move over it."""
    for nudge in (8, 4, 0):
        yield from _run("xdotool", *_to(spot[0] - nudge, spot[1], 0.2))
    yield from _run("xdotool", "mousedown", 1, "sleep", 0.2, "mouseup", 1)


def in_sidebar(across: float, down: float) -> Spot:
    """`across` is a share of the panel's width, and `down` is in pixels from the viewport's top."""
    region, area = sidebar(), viewport()
    return region.x + 12 + across * (region.width - 46), window().height - area.y - area.height + down


def on_screen(solid: Any, corners: list[tuple[float, float, float]]) -> list[Spot]:
    """Where points in the solid's own space, or without one in the world, are in the window."""
    area = viewport()
    region = next(each for each in area.regions if each.type == "WINDOW")
    view, pose = area.spaces.active.region_3d, solid.matrix_world if solid else Matrix()
    spots = (location_3d_to_region_2d(region, view, pose @ Vector(each)) for each in corners)
    return [(region.x + each.x, window().height - region.y - each.y) for each in spots]


def press(keys: str, spot: Spot = (250, 250)) -> Pauses:
    yield from _run("xdotool", *_to(spot[0] - 1, spot[1], 0.2), *_to(*spot, 0.2), "key", keys)


def write(text: str) -> Pauses:
    """Replace the text of the field that is being edited, and confirm it."""
    yield from _run("xdotool", "key", "ctrl+a", "sleep", 0.3, "type", "--delay", 150, text)
    yield from _run("xdotool", "key", "Return")


def stroke(corners: Sequence[Spot]) -> Pauses:
    """With a little wobble. The pen rests at first, or Blender loses the start."""
    spots = [(x + _HAND.gauss(0, 1.5), y + _HAND.gauss(0, 1.5)) for x, y in corners]
    moves = [*_to(*spots[0], 0.3), "mousedown", 1, "sleep", 0.4]
    for nudge in (1, 0, 1, 0):
        moves += _to(spots[0][0] + nudge, spots[0][1], 0.1)
    for (x, y), (far_x, far_y) in zip(spots, spots[1:]):
        for step in range(1, 9):
            moves += _to(x + (far_x - x) * step / 8 + _HAND.gauss(0, 0.6), y + (far_y - y) * step / 8, 0.05)
    yield from _run("xdotool", *moves, "sleep", 0.3, "mouseup", 1)


def drag(start: Spot, end: Spot, button: int, holding: str = "") -> Pauses:
    middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    moves = [*_to(*start, 0.3), "mousedown", button, "sleep", 0.3, *_to(*middle, 0.3), *_to(*end, 0.3)]
    down, up = ([event, holding] if holding else [] for event in ("keydown", "keyup"))
    yield from _run("xdotool", *down, *moves, "mouseup", button, *up)


def until(what: str, holds: Callable[..., Any], seconds: float = 40) -> Pauses:
    deadline = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < deadline, f"still waiting until {what}"
        yield 0.1
    print(f"ok: {what}", flush=True)


def _picture_folder() -> Path:
    return Path(sys.argv[sys.argv.index("--") + 2]).resolve()


def photograph(name: str) -> Pauses:
    """Of the viewport, into the folder that is the tour's second argument."""
    path = _picture_folder() / f"{name}.png"
    path.parent.mkdir(parents=True, exist_ok=True)
    yield from _run("xdotool", *_to(140, 700, 1.2))
    area = viewport()
    crop = f"{area.width}x{area.height}+{area.x}+{window().height - area.y - area.height}"
    yield from _run("import", "-window", "root", "-crop", crop, "+repage", "-colors", 128, f"PNG8:{path}")


class Film:
    """An animated GIF of the viewport, taken frame by frame."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.frames: list[tuple[str, float]] = []

    def frame(self, seconds: float) -> Pauses:
        """Take a frame, which will show for so long."""
        self.frames.append((f"{self.name}/{len(self.frames)}", seconds))
        yield from photograph(self.frames[-1][0])

    def save(self) -> Pauses:
        folder = _picture_folder()
        frames = [
            it for name, seconds in self.frames for it in ("-delay", round(100 * seconds), folder / f"{name}.png")
        ]
        shrinking = ["-resize", "70%", "+dither", "-fuzz", "2%", "-layers", "Optimize"]
        yield from _run("convert", *frames, *shrinking, folder / f"{self.name}.gif")
