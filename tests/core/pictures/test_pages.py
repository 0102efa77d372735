"""Simulated photographs of whole pages give their boxes, and nothing else."""

import numpy as np
import pages
import pytest
from linelift.core import solve_picture, solve_strokes
from linelift.core.pictures.tracing import trace


@pytest.mark.parametrize("habit", pages.HABITS)
def test_only_the_drawings_are_traced(habit):
    page = pages.page(1, 2, 1, habit)
    found = trace(page.pixels)
    gaps = np.linalg.norm(np.vstack(found.strokes)[:, None] - page.centres, axis=2)
    assert gaps.min(axis=1).max() < 210 and set(gaps.argmin(axis=1)) == {0, 1}
    assert [each.code for each in found.notes] == ["frame", "writing"]


def test_a_page_gives_its_boxes_where_the_photograph_has_them():
    page = pages.page(2, 2, 1, "shadow")
    assert pages.boxes_found(solve_picture(page.pixels).readings[0], page.centres) == (2, 0)


@pytest.mark.parametrize("seed", range(3))
def test_a_hatched_box_is_read_at_any_roll(seed):
    assert pages.is_a_box(solve_strokes(pages.box(np.random.default_rng(seed))).readings[0])
