"""The face network alone, on generated parts that it was not trained on."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np
from generators.figures import sure_faces
from linelift.core.neural.coedges import co_edges
from training.drawings import Example, examples

from .measuring import table, timed

_DRAWINGS = 1500
_UNSEEN_SEED = 1  # the weights were trained with 0
_SIZES = {"up to 50": 50, "51 to 100": 100, "101 to 400": 400}


def _scores(example: Example) -> list[float]:
    """Precision, recall, the faces that are right, those of the right surface too, and seconds."""
    found, seconds = timed(partial(sure_faces, example.points, example.edges))
    ours, true = ({frozenset(face.vertices()): face.surface for face in faces} for faces in (found, example.faces))
    right = ours.keys() & true.keys()
    typed = sum(ours[each] == true[each] for each in right)
    return [len(right) / max(len(ours), 1), len(right) / len(true), len(right), typed, seconds]


def _rows() -> Iterator[list[str]]:
    scores = defaultdict(list)
    for example in islice(examples(_UNSEEN_SEED, 0), _DRAWINGS):
        lines = len(co_edges(example.points, example.edges)) // 2
        if size := next((name for name, most in _SIZES.items() if lines <= most), None):
            scores[any(face.surface != "plane" for face in example.faces), size].append(_scores(example))
    for curved, name in enumerate(("flat", "flat and round")):
        for size in _SIZES:
            precision, recall, right, typed, seconds = np.transpose(scores[bool(curved), size])
            shares = (precision.mean(), recall.mean(), typed.sum() / right.sum())
            percents = (f"{100 * each:.1f}" for each in shares)
            yield [name, size, str(len(seconds)), *percents, f"{1000 * np.median(seconds):.0f}"]


def run() -> None:
    table("Faces", "Lines", "Drawings", "Precision", "Recall", "Kind", "ms50", rows=_rows())
