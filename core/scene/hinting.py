"""Hints as a scene's cost has them: hinted ink is explained only by one part, which is of the kind that was said."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..ink.hinted import hint_numbers
from ..ink.ink import Ink
from ..ink.samples import Samples
from ..model import Flags, Floats, Ints
from .form import CIRCLE, Form
from .part import Part, Parts

_OTHER_LAYER = 0.35  # from 0 to 1: how unexplained ink is whose part was mostly drawn on another layer
_SLENDER = 3.0  # the least length of a straight tube, in widths


def may_be(kind: str, form: Form, cut: bool) -> bool:
    """True if a part of that form could be what a hint says."""
    if cut or kind == "cut":
        return cut and kind == "cut"
    section = form.section
    return {
        "prism": section != CIRCLE and not any(form.rounded),
        "turned": section.equilateral and (not form.bent or len(form.rounded) == 2),
        "tube": form.bent or section == CIRCLE,
        "blob": any(form.rounded) and not form.bent,
    }[kind]


def _is_of_kind(kind: str, part: Part) -> bool:
    if part.fixed or not may_be(kind, part.form, part.cut):
        return False
    if kind != "tube" or part.form.bent:
        return True
    sizes = np.ptp(part.bounds, axis=0)
    return bool(sizes[part.form.axis] > _SLENDER * sizes[part.form.across].max())


@dataclass(frozen=True, eq=False)
class Hinting:
    kinds: list[str]  # of each hint: a kind of part, or "layer"
    numbers: Ints  # (n,): the hint of each sample of the ink, or -1

    @classmethod
    def of(cls, ink: Ink, samples: Samples) -> "Hinting | None":
        hints = [each for each in ink.hints if each.kind != "detail"]
        return cls([each.kind for each in hints], hint_numbers(samples, hints)) if hints else None

    @cached_property
    def share(self) -> float:
        """The share of the ink's samples whose part is hinted."""
        return float(np.isin(self.numbers, self.parts).mean())

    @property
    def parts(self) -> list[int]:
        """The hints that are of one part each, and have ink."""
        return [number for number, kind in enumerate(self.kinds) if kind != "layer" and (self.numbers == number).any()]

    def foreign(self, parts: Parts, beside: Ints, matched: Floats) -> tuple[Floats, Flags]:
        """How far each sample's line is of another part than the hints allow (n,), and which hints have no part.

        That line is `beside` two parts (n, 2), and explains the length `matched` (n,). Equal parts count as one.
        """
        firsts = _first_equals(parts)
        beside, shape = firsts[beside], (len(self.kinds) + 1, len(parts))
        votes = np.zeros(shape)
        np.add.at(votes, (self.numbers[:, None], beside), matched[:, None])
        layers = np.array([*(kind == "layer" for kind in self.kinds), False])
        allowed = np.zeros(shape, bool)
        allowed[-1] = allowed[(votes * layers[:, None]).argmax(axis=0), range(len(parts))] = True
        allowed[:-1] &= layers[:-1, None]
        copies = np.bincount(firsts, [len(part.copy_bounds) for part in parts], len(parts))
        for hint, owner in zip(*np.unravel_index(np.argsort(-votes[:-1].round(9), axis=None, kind="stable"), shape)):
            if not (layers[hint] or allowed[hint].any()) and copies[owner] and votes[hint, owner]:
                allowed[hint, owner] = _is_of_kind(self.kinds[hint], parts[owner])
                copies[owner] -= allowed[hint, owner]
        foreign = ~allowed[self.numbers[:, None], beside].any(axis=1) * np.where(layers, _OTHER_LAYER, 1)[self.numbers]
        return foreign, ~(allowed.any(axis=1) | layers)


def _first_equals(parts: Parts) -> Ints:
    """(parts,): for each the first that has its form and its sizes, as the rungs of a ladder do."""
    keys = [(part.form, part.cut, np.ptp(part.bounds, axis=0).round(5).tobytes()) for part in parts]
    return np.array([keys.index(each) for each in keys])
