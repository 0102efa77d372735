"""Simulated photographs of whole pages give their boxes, and nothing else."""

import numpy as np
import pytest
from generators import pages, pictures, props
from linelift.core import solve_picture, solve_strokes
from linelift.core.cleanup.writing import writing
from linelift.core.ink.objects import stroke_clusters
from linelift.core.pictures.sheets import without_binding
from linelift.core.pictures.tracing import trace
from scipy.spatial import cKDTree


@pytest.mark.parametrize("habit", pages.HABITS)
def test_only_the_drawings_are_traced(habit):
    page = pages.page(1, 2, 1, habit)
    found = trace(page.pixels)
    gaps = np.linalg.norm(np.vstack(found.strokes)[:, None] - page.spots, axis=2)
    assert gaps.min(axis=1).max() < 210 and set(gaps.argmin(axis=1)) == {0, 1}
    assert [each.code for each in found.notes] == ["frame", "writing"]


def test_a_caption_under_a_corner_is_writing():
    diamond = [np.array([(0.0, 1), (1, 0), (0, -1), (-1, 0), (0, 1)]), np.array([(0.0, 1), (0, -1)])]
    letter = np.array([(0, 0), (0, 0.1), (0.06, 0), (0.06, 0.1)])
    caption = [np.add(letter, (x, -0.95)) for x in (0.3, 0.4, 0.5)]
    assert writing([*diamond, np.add(letter, (0.3, 0)), *caption]).tolist() == [False] * 3 + [True] * 3


def test_a_drawing_that_reaches_into_the_margin_keeps_its_lines():
    sheet = np.array([(0.0, 0), (1000, 0), (1000, 1000), (0, 1000)])
    corners = np.array([(300.0, 30), (500, 40), (400, 300), (300, 30)])
    sides, ring = [corners[each : each + 2] for each in range(3)], np.array([(20.0, 500), (40, 510)])
    assert np.array_equal(without_binding(sheet, [*sides, ring]), sides)


def test_a_page_gives_its_boxes_where_the_photograph_has_them():
    page = pages.page(2, 2, 1, "shadow")
    assert pages.boxes_found(solve_picture(page.pixels).readings[0], page.spots) == (2, 0)


def test_a_box_under_dense_hatching_is_known_to_be_drawn_through():
    strokes = trace(pages.page(0, 2, 1).pixels).strokes
    result = solve_strokes([strokes[row] for row in stroke_clusters(strokes)[1]])
    assert pages.is_a_box(result.readings[0]) and "inferred" not in {each.code for each in result.messages}


def test_a_slanted_sheet_is_flattened_and_the_camera_sees_the_photograph():
    step = props.whole(props.block(3, 2, 0, 1), props.block(1.2, 2, 1, 2.2, (-0.9, 0)))
    page = pages.one_drawing(pictures.ruled(step, *pictures.view("orthographic")), 4)
    sides = np.linalg.norm(np.diff(trace(page.pixels).sheet[1], axis=0), axis=1)
    assert max(sides) / min(sides) == pytest.approx(1.3, abs=0.03)
    reading = solve_picture(page.pixels).readings[0]
    assert pictures.is_like(reading, step) and reading.camera.projection == "orthographic"
    seen = np.insert(reading.vertices, 3, 1, axis=1) @ reading.camera.matrix.T
    corners = page.spots[cKDTree(page.spots).query(page.spots, 2)[0][:, 1] < 0.1]
    assert seen[:, :2] / seen[:, 2:] == pytest.approx(reading.on_paper)
    assert cKDTree(reading.on_paper).query(corners)[0].max() < 6


@pytest.mark.parametrize("seed", range(3))
def test_a_hatched_box_is_read_at_any_roll(seed):
    assert pages.is_a_box(solve_strokes(pages.box(np.random.default_rng(seed))).readings[0])
