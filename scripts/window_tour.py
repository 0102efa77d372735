"""Drive a windowed Blender with the real mouse, check the scene after each step, and take pictures.

It needs X11 at 1400 x 900 or more, xdotool and ImageMagick. Its exit code is 0 if every step held.

    blender --factory-startup -p 0 0 1400 900 -P scripts/window_tour.py -- ZIP PICTURE_FOLDER [PART...]
"""

import os
import sys
import traceback
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))

from window import desk, editing, jobs, sketching
from window.sidebar import blender

ARCHIVE, _, *CHOSEN = sys.argv[sys.argv.index("--") + 1 :]
PARTS = (
    sketching.example,
    sketching.house,
    sketching.broken_sketch,
    sketching.problems_after_draw_mode,
    sketching.orbited,
    sketching.filmed,
    sketching.things,
    sketching.drawing_on,
    sketching.in_the_scene,
    sketching.outlines,
    editing.mend_a_part,
    editing.type_a_height,
    editing.colour_a_roof,
    jobs.escape,
    jobs.lost_worker,
    jobs.new_file,
)


def set_up() -> Any:
    archive = str(Path(ARCHIVE).resolve())
    blender.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    yield 2.0
    yield from desk.press("Escape", (700, 450))
    yield from desk.press("n")
    yield 3.0
    desk.sidebar().active_panel_category = "Linelift"
    desk.viewport().tag_redraw()


def tour() -> Any:
    try:
        for part in (set_up, *(each for each in PARTS if each.__name__ in CHOSEN or not CHOSEN)):
            yield from part()
    except Exception:
        traceback.print_exc()
        yield from desk.photograph("failure")
        os._exit(1)
    os._exit(0)


if __name__ == "__main__":
    blender.context.preferences.view.show_splash = False
    blender.app.timers.register(tour().__next__, first_interval=3, persistent=True)
