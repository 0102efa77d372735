"""How many of twelve boxes are found on simulated photographs of whole pages."""

from generators import pages
from linelift.core import solve_picture

from .measuring import table, timed

_FIRST_SEED = 100


def _row(seed: int, habit: str) -> list[object]:
    page = pages.page(seed, habit=habit)
    result, seconds = timed(lambda: solve_picture(page.pixels))
    boxes, others = pages.boxes_found(result.readings[0], page.spots) if result.readings else (0, 0)
    return [habit, boxes, others, result.status, f"{seconds:.0f}"]


def run() -> None:
    rows = (_row(seed, habit) for seed, habit in enumerate(pages.HABITS, _FIRST_SEED))
    table("Page", "Boxes", "Other objects", "Status", "Seconds", rows=rows)
