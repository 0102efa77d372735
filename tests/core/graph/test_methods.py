"""Sheets, and that a chosen method is the one that runs."""

from dataclasses import replace

import checks
import numpy as np
import pytest
from generators import hand, shapes
from linelift.core import Settings, solve_drawing
from linelift.core.graph import opaque, transparent

PROFILES = {
    "Z": ([(0, 1), (1, 1), (1, 0), (2.2, 0)], [(0, 1), (1, 2), (2, 3)]),
    "T": ([(0, 1), (1, 1), (2, 1), (1, 0)], [(0, 1), (1, 2), (1, 3)]),
}
TABLES = {"faces": transparent._FACE_FINDERS, "depth": transparent.DEPTH_SOLVERS, "completion": opaque._COMPLETERS}


@pytest.mark.parametrize("view", [(32, 40), (-25, 20), (115, 25)])
@pytest.mark.parametrize("name", PROFILES)
def test_plates_along_the_axes_meet_squarely(name, view):
    corners, lines = PROFILES[name]
    points = np.array([(x, y, z) for y in (0, 1.5) for x, z in corners], float)
    edges = np.vstack([lines, np.add(lines, 4), [(k, k + 4) for k in range(4)]])
    sheet = shapes.Shape(points, edges, 0).seen_from(*view)
    result = solve_drawing(sheet.points[:, :2], edges, Settings(kind="sheet"))
    assert result.status == "ok" and hand.shape_error(replace(result.readings[0], closed=True), sheet) < 1e-5


@pytest.mark.parametrize(
    ("setting", "method"), [(setting, method) for setting in TABLES for method in TABLES[setting] if method != "auto"]
)
def test_a_chosen_method_is_the_only_one_that_runs(setting, method, monkeypatch):
    ran = set()

    def noting(name, function):
        return lambda *arguments: ran.add(name) or function(*arguments)

    for name, entry in list(TABLES[setting].items()):
        spy = tuple(noting(name, each) for each in entry) if isinstance(entry, tuple) else noting(name, entry)
        monkeypatch.setitem(TABLES[setting], name, spy)
    box = shapes.box().seen_from()
    edges = box.edges[(box.edges != box.points[:, 2].argmin()).all(axis=1)] if setting == "completion" else box.edges
    result = solve_drawing(box.points[:, :2], edges, Settings(**{setting: method}))
    assert ran == {method} and result.readings[0].closed and "unused-setting" not in checks.codes(result)
