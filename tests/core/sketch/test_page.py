"""What the user is told of the groups of strokes that give no solid."""

import checks
import numpy as np
import pytest
from generators import shapes
from linelift.core import Settings
from linelift.core.api import solve_linework
from linelift.core.model import Linework, failure
from linelift.core.score.ranking import Outcome
from linelift.core.sketch.job import Solver

BOX = shapes.box().seen_from()
LINES = BOX.points[BOX.edges, :2] - BOX.points[:, :2].mean(axis=0)
LINES /= np.linalg.norm(np.ptp(LINES, axis=(0, 1)))
FAR = np.array([5.0, 0])
LETTER = np.array([(0, 0), (0, 0.1), (0.06, 0), (0.06, 0.1)])


def beside_a_box(strokes, settings=None):
    class OnlyTheBox(Solver):
        def solve(self, ink, space, *rest):
            return super().solve(ink, space, *rest) if space.centre[0] < 2 else Outcome(failure("no-faces", ""))

    strokes = [*LINES, *(each + FAR for each in strokes)]
    page = Linework(strokes, [False] * len(strokes), [1.0] * len(strokes))
    return solve_linework(page, settings, solver=OnlyTheBox())


@pytest.mark.parametrize(
    "strokes",
    [LINES, LINES * 2, LINES * 0.17, LINES * (1, 0.1)],
    ids=["as large", "larger", "small", "long and thin"],
)
def test_an_object_that_gives_no_solid_is_a_warning_with_its_place(strokes):
    result = beside_a_box(strokes, Settings(hidden="leave-open"))  # under which nothing is read as flat
    message = checks.message(result, "unread")
    assert (result.status, message.level) == ("doubtful", "warning") and len(message.ink)
    assert message.places[:, :2] == pytest.approx(FAR[None], abs=0.1)


@pytest.mark.parametrize(
    "strokes",
    [[np.zeros((1, 2))], LINES * 0.03, [LETTER], [LETTER + np.array([0.07 * k, 0]) for k in range(9)]],
    ids=["dot", "speck", "letter", "label"],
)
def test_specks_and_labels_change_no_status(strokes):
    result = beside_a_box(strokes)
    assert result.status == "ok" and "stray-marks" in checks.codes(result)
