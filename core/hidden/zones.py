"""Varley's neighbourhoods: the eight zones into which the axes divide the space round a vertex.

Each axis points away from the viewer. Bit `a` of a zone's number says that it lies on the far side along axis
`a`, so zone 0 holds the line of sight. A zone's state is the set of things that it may still be.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ..model import Ints

FULL = 1  # the bit for a zone that may be all material
EMPTY = 2  # the bit for one that may hold none
MIXED = 4  # the bit for one that a face may cut
UNKNOWN = FULL | EMPTY | MIXED
Way: TypeAlias = tuple[int, bool]  # an axis, and whether the edge leaves the vertex toward its far side

_ZONES = np.arange(8)  # their numbers
_FILLINGS = np.arange(256)[:, None] >> _ZONES & 1  # (256, 8): every way to fill the zones


def around(way: Way) -> Ints:
    """The four zones that an edge runs between, in the same order from either of its ends."""
    return _ZONES[(_ZONES >> way[0] & 1) == way[1]]


def beside_edge(way: Way, filled: Sequence[bool], exact: bool) -> Ints:
    """What an edge says of its vertex (Table II). `filled` follows `around`: nearest, the two sides, farthest.

    Unless the corner is cubic, a face may cut through a zone, so full only means not empty, and the reverse.
    """
    zones = np.full(8, UNKNOWN)
    zones[around(way)] = np.where(filled, FULL, EMPTY) | (0 if exact else MIXED)
    return zones


def at_cubic_corner(zones: Ints, ways: Sequence[Way]) -> Ints:
    """(8,): the zones where exactly these three edges meet (Table III); all zero if they cannot.

    An odd number of the zones round an edge is full, and along the other three half-axes the surface is smooth.
    """
    fits = ((np.where(_FILLINGS, FULL, EMPTY) & zones) > 0).all(axis=1)
    for axis in range(3):
        for far in (False, True):
            near, one, other, farthest = _FILLINGS[:, around((axis, far))].T
            creased = (near + one + other + farthest) % 2 == 1
            fits &= creased if (axis, far) in ways else ~creased & ~((near == farthest) & (near != one))
    return np.bitwise_or.reduce(np.where(_FILLINGS[fits], FULL, EMPTY), axis=0)


def carried(zones: Ints, way: Way) -> Ints:
    """(8,): what a vertex's zones say of the vertex at the other end of its edge that leaves that way.

    A zone that a slanted face cuts may be full or empty along the edge, and either end may have such a face.
    """
    near, far = zones[around(way)], np.full(8, UNKNOWN)
    far[around((way[0], not way[1]))] = np.where(near & MIXED, UNKNOWN, np.where(near, near | MIXED, 0))
    return far


def across_edge(start: Ints, end: Ints, way: Way) -> Ints:
    """(8,): the zones of an edge's far end, as both its ends see them. A zero is a mismatch."""
    return carried(start, way) & end
