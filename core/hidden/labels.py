"""Label a drawing's lines convex, concave or occluding, by Huffman and Clowes's catalogue of junctions.

The catalogue is a preference, not a law: a junction may break it at a cost, as a hand or a pyramid's tip does.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ..effort import milp_budget
from ..geometry.graphs import groups
from ..geometry.vectors import length
from ..model import Drawing, Flags, Ints

# The last two are occluding: the face that the line belongs to lies on that side, looking along the line.
CONVEX = 0
CONCAVE = 1
LEFT = 2
RIGHT = 3
_CODES = "+-LR"  # each label's letter in the catalogue
_BACKWARD = (CONVEX, CONCAVE, RIGHT, LEFT)  # each label, looking along the line the other way

# Lines look outward from the junction and run counter-clockwise, starting after its widest gap.
_ELBOW = ("LR", "RL", "+L", "R+", "-R", "L-")
_FORK = ("+++", "---", "-RL", "L-R", "RL-")
_ARROW = ("L+R", "+-+", "-+-")
_TEE = ("R+L", "R-L", "RLL", "RRL")

_OCCLUDING_COST = 0.05  # of each occluding line, so parts that could touch are taken to
_BREACH_COST = 1.0  # of a junction of up to three lines that is not in the catalogue
_STRAIGHT_WITHIN = 3.0  # standard errors, within which two lines may be the bar of a T
_WIDEST_KINK = np.radians(14)  # the most that such a bar may bend, however rough the drawing


def label_lines(drawing: Drawing, forced: Ints) -> tuple[Ints, Ints, int] | None:
    """A label for each edge, the two bar edges and the stem (k, 3) of each T, and how many junctions are odd.

    `forced` (m,) holds the labels that are known, else -1. The edges must meet only at their ends.
    None if the integer programme finds no labelling within its budget.
    """
    count = len(drawing.edges)
    costs = list(np.tile([0, 0, _OCCLUDING_COST, _OCCLUDING_COST], count))
    rows: list[dict[int, float]] = [dict.fromkeys(range(4 * edge, 4 * edge + 4), 1.0) for edge in range(count)]
    ones, tees, breaches = list(range(count)), [], []
    for ends in groups(drawing.edges.ravel()):
        ends, options = _catalogue(drawing, ends)
        first = len(costs)
        costs += [cost for _, cost in options] + [_BREACH_COST if len(ends) < 4 else 0]
        breaches.append(len(costs) - 1)
        tees += [(first + n, *(ends[[0, 2, 1]] // 2)) for n, (codes, _) in enumerate(options) if codes in _TEE]
        ones.append(len(rows))
        rows.append(dict.fromkeys(range(first, len(costs)), 1.0))
        for place, end in enumerate(ends.tolist()):
            for label, code in enumerate(_CODES) if options else ():
                column = 4 * (end // 2) + (_BACKWARD[label] if end % 2 else label)
                users = [first + n for n, (codes, _) in enumerate(options) if codes[place] == code]
                rows.append(dict.fromkeys(users, -1.0) | {column: 1.0})
    entries = np.array([(row, column, value) for row, each in enumerate(rows) for column, value in each.items()])
    matrix = sparse.csr_matrix((entries[:, 2], entries[:, :2].T.astype(int)), (len(rows), len(costs)))
    single: Flags = np.isin(np.arange(len(rows)), ones)
    least = np.zeros(len(costs))
    least[4 * np.flatnonzero(forced >= 0) + forced[forced >= 0]] = 1
    constraint = LinearConstraint(matrix, single * 1.0, np.ones(len(rows)))
    answer = milp(
        costs, constraints=constraint, integrality=np.ones(len(costs)), bounds=Bounds(least, 1), options=milp_budget()
    )
    if answer.x is None:
        return None
    taken = answer.x > 0.5
    bars = np.array([edges for option, *edges in tees if taken[option]], int).reshape(-1, 3)
    return taken[: 4 * count].reshape(-1, 4).argmax(axis=1), bars, int(np.array(costs)[breaches] @ taken[breaches])


def _catalogue(drawing: Drawing, ends: Ints) -> tuple[Ints, list[tuple[str, float]]]:
    """The ends in the catalogue's order, and the labellings that the junction's shape allows, each with a cost."""
    spokes = drawing.steps[ends // 2] * np.where(ends % 2, -1, 1)[:, None]
    angles = np.arctan2(spokes[:, 1], spokes[:, 0])
    order = np.argsort(angles)
    gaps = np.diff(angles[order], append=angles[order[0]] + 2 * np.pi)
    order = np.roll(order, -1 - gaps.argmax())
    if len(ends) != 3:
        return ends[order], [(codes, 0.0) for codes in _ELBOW if len(ends) == 2]
    error = min(drawing.noise * (1 / length(spokes[order[[0, 2]]])).sum() + 1e-4, _WIDEST_KINK / _STRAIGHT_WITHIN)
    kink = (gaps.max() - np.pi) / (_STRAIGHT_WITHIN * error)
    options = [(codes, 0.3 * kink**2) for codes in _TEE if abs(kink) < 1]
    options += [(codes, 0.4 * max(1 - kink, 0)) for codes in _ARROW if kink > -0.5]
    options += [(codes, 0.4 * max(1 + kink, 0)) for codes in _FORK if kink < 0.5]
    return ends[order], options
