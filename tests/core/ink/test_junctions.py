"""Strokes become junctions and edges."""

import numpy as np
from generators import pictures, props
from generators.hand import HANDS
from linelift.core.ink.ink import Strokes


def test_a_second_pass_beside_a_line_of_an_opaque_box_adds_no_edge():
    lines = pictures.ruled(props.block(3, 2, 0, 1.5), *pictures.view("orthographic"))
    strokes = pictures.freehand(lines, HANDS["steady"], seed=2)
    for stroke in strokes:
        doubled = [*strokes, stroke + np.array([0.009, 0.004])]
        likeliest, *_ = next(iter(Strokes(doubled, [False] * len(doubled), 0).drawings(opaque=True)))
        assert len(likeliest.edges) == 9
