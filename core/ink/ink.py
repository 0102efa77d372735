"""One object's ink, as pen strokes or as exact lines. Each view of it is computed once, when first wanted."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from itertools import tee

import numpy as np
from scipy.spatial import cKDTree

from ..camera.camera_pose import CameraPose
from ..camera.outlook import Outlook
from ..camera.vanishing import camera_poses_among, families
from ..geometry.graphs import as_edges, distinct_edges, runs
from ..geometry.polygons import within_hull
from ..geometry.polylines import bends, simplify
from ..geometry.rasters import ZBuffer
from ..geometry.vectors import cross2, length, unit
from ..model import Drawing, Flags, Floats, HintedLines
from ..tolerances import EXACT_NOISE, HAND_NOISE, RULED, SQUARE_ON
from .crowds import with_near_junctions_merged
from .dashes import dash_rows, join_dashes
from .drawings import read_ink
from .editing import subset
from .forks import find_forks
from .pieces import Piece, straight_pieces
from .regions import Silhouette
from .roughness import GAPS_PER_ROUGHNESS, STEADY, lumpiness, most_lumpiness, usual_miss
from .samples import Samples, sample_segments, sample_strokes
from .trails import Trails, trails

STEP = 0.01  # diameters between samples
_MOST_SAMPLES = 6000  # beyond which the step widens
_ROUGHEST = 3 * STEADY  # beyond that, the measure is of strokes that are not meant to meet
_STEADIEST = 0.8 * STEADY  # the least roughness that is taken as measured, when looking for junctions
_OTHER_GUESSES = (1.6, 0.6, 2.6)  # times the measured roughness
_ON_A_CURVE = 0.7  # of the roughness: the rest misplaces a whole curve, which fitting takes up
_PRECISE = 1e-4  # diameters, within which ruled strokes meet and are straight
_EXACT_INK = 1.5e-3  # the error of exact lines once they are on a raster
_IN_LINE = 1e-5  # diameters off a chord, within which exact lines run straight on
_FEWEST_RECEDING = 4  # slanted guides, from which a drawing shows depth
_SHORTEST_GUIDE = 0.25  # diameters; a shorter line that was set aside shows no axis
_ALONG_AN_AXIS = 0.12  # the sine of the angle within which ink runs toward a vanishing point
_OFF_THE_AXES = 2.6  # the emphasis of other ink, which is less likely a guide
_CONSTRUCTED_INK = 1.3  # diameters, that all the ink of a constructed drawing counts for
_COVER_PIXEL = 0.006  # diameters: a pixel of the occluders' z-buffer
_COVER_PIXELS = 240  # along each side of that buffer
_IN_FRONT = 9.0  # a relief, before anything that is drawn
_GRID = np.mgrid[-0.5:0.5:100j, -0.5:0.5:100j].reshape(2, -1).T  # spots (n, 2) that fill covered paper in a silhouette
# For ink that gives no drawing.
_BLANK = Drawing(np.zeros((0, 2)), np.zeros((0, 2), int), np.zeros(0, int), EXACT_NOISE)

# Polylines (n, 2), each with its number among the ink's own, or None for a new one.
Lines = list[tuple[int | None, Floats]]


class Ink(ABC):
    """One object's ink, centred and scaled to a diameter near one."""

    constructed = False  # drawn as designers do, so any line toward a vanishing point may be a guide
    outlook: Outlook | None = None  # where the camera is known
    cover: Floats = np.zeros((0, 3, 2))  # triangles of the paper in which something hides the object
    hints: tuple[HintedLines, ...] = ()

    @cached_property
    def occluders(self) -> ZBuffer | None:
        corners = np.pad(self.cover, ((0, 0), (0, 0), (0, 1)), constant_values=_IN_FRONT)
        return ZBuffer(corners, _COVER_PIXEL, _COVER_PIXELS) if len(corners) else None

    def covered(self, spots: Floats) -> Flags:
        """(...): at which spots (..., 2) a line of the object could not have been drawn."""
        return self.occluders.under(spots) >= 0 if self.occluders else np.zeros(spots.shape[:-1], bool)

    def silhouette_of(self, points: Floats) -> Silhouette:
        """The silhouette of dense points (n, 2) of the ink. Where the object is hidden, it is taken to be convex."""
        if self.occluders:
            hidden = _GRID[self.covered(_GRID)]
            points = np.vstack([points, hidden[within_hull(hidden, points)]])
        return Silhouette(points)

    @property
    @abstractmethod
    def roughness(self) -> float:
        """How far a line typically is from where it was meant to be."""

    @property
    @abstractmethod
    def trails(self) -> Trails | None:
        """Dense points, in which curves are looked for."""

    @property
    @abstractmethod
    def segments(self) -> Floats:
        """Its straight stretches (m, 2, 2)."""

    @property
    @abstractmethod
    def digest(self) -> bytes:
        """A hash that is equal for the same ink, to the last digit."""

    @abstractmethod
    def sampled(self, step: float) -> Samples: ...

    @abstractmethod
    def polylines(self, dashes: bool) -> tuple[list[Floats], list[bool]]:
        """Its lines (k, 2), and which are hidden. If `dashes` count, each row of them is one hidden line."""

    @abstractmethod
    def drawings(self, opaque: bool) -> Iterable[list[Drawing]]:
        """Its junctions and edges at each guess of the roughness, the likeliest first."""

    @abstractmethod
    def only(self, lines: Lines) -> "Ink": ...

    @property
    def cuts_corners(self) -> bool:
        """Whether a sharp corner may have been drawn rounded, or left open."""
        return False

    @cached_property
    def guide_lines(self) -> Floats:
        """(g, 2, 2): lines that are no part of the object, but show its axes."""
        return np.zeros((0, 2, 2))

    @property
    def guides_recede(self) -> bool:
        """True if it was drawn in a box of guides that mostly run neither level nor upright, and so shows depth."""
        slanted = np.abs(unit(np.diff(self.guide_lines, axis=1)[:, 0])).max(axis=1) < SQUARE_ON
        return bool(slanted.sum() >= max(_FEWEST_RECEDING, len(slanted) / 2))

    @cached_property
    def step(self) -> float:
        """The distance between the ink's samples."""
        return max(STEP, float(length(np.diff(self.segments, axis=1)).sum()) / _MOST_SAMPLES)

    @cached_property
    def samples(self) -> Samples:
        return self.sampled(self.step)

    @cached_property
    def scaffold(self) -> CameraPose | None:
        """The view that the lines of a constructed drawing agree on."""
        lines = self.segments[length(np.diff(self.segments, axis=1))[:, 0] > _SHORTEST_GUIDE / 2]
        return next(iter(camera_poses_among(families("auto"), lines, 1.5 * STEADY)), None) if self.constructed else None

    @cached_property
    def emphasis(self) -> Floats:
        """(n,): how much each sample asks to be explained. A line toward a vanishing point may be only a guide."""
        samples = self.samples
        if not self.scaffold:
            return np.ones(len(samples.points))
        turns = np.abs(cross2(unit(self.scaffold.headings(samples.points)), samples.tangents[:, None])).min(axis=1)
        emphasis = np.where(turns < _ALONG_AN_AXIS, 1, _OFF_THE_AXES)
        return emphasis * _CONSTRUCTED_INK / (emphasis @ samples.lengths)

    @cached_property
    def forks(self) -> Floats:
        """(f, 4, 2): every junction where lines leave in three directions, and a spot on each arm."""
        return find_forks(self.segments, self.roughness)

    @cached_property
    def plainest(self) -> Drawing:
        return next(iter(next(iter(self.drawings(opaque=False)))), _BLANK)


@dataclass(frozen=True, eq=False)
class Strokes(Ink):
    strokes: list[Floats]
    hidden: list[bool]
    sloppiness: float  # the setting; 0 measures it
    guides: list[Floats] = field(default_factory=list)  # polylines that were set aside
    constructed: bool = False
    outlook: Outlook | None = None
    cover: Floats = field(default_factory=lambda: Ink.cover)
    hints: tuple[HintedLines, ...] = ()

    @cached_property
    def _pieces(self) -> list[list[Piece]]:
        """The straight pieces of each stroke."""
        return [straight_pieces(stroke, self._first_guess, flag) for stroke, flag in zip(self.strokes, self.hidden)]

    @cached_property
    def _joined_pieces(self) -> list[Piece]:
        return join_dashes([piece for own in self._pieces for piece in own], self._first_guess)

    @cached_property
    def _miss(self) -> float:
        return usual_miss(self._joined_pieces)

    @cached_property
    def _lumpiness(self) -> float:
        return self.sloppiness / GAPS_PER_ROUGHNESS or lumpiness(self.strokes)

    @property
    def cuts_corners(self) -> bool:
        return not 0 < self.sloppiness < STEADY * GAPS_PER_ROUGHNESS

    @cached_property
    def roughness(self) -> float:
        if self.sloppiness:
            return max(self.sloppiness / GAPS_PER_ROUGHNESS, RULED)
        lumpiness = min(self._lumpiness, most_lumpiness(self.strokes, self._miss))
        return float(np.clip(max(self._miss, lumpiness), RULED, _ROUGHEST))

    @cached_property
    def trails(self) -> Trails | None:
        return trails(self.strokes, float(np.clip(_ON_A_CURVE * self._lumpiness, HAND_NOISE, _ROUGHEST)), exact=False)

    @cached_property
    def segments(self) -> Floats:
        return np.array([piece.ends for piece in self._joined_pieces]).reshape(-1, 2, 2)

    def sampled(self, step: float) -> Samples:
        """Samples a `step` apart, in which a row of dashes is one hidden line."""
        if self._precise and not any(self.hidden):
            return sample_segments(self.segments, np.zeros(len(self.segments), bool), step)
        return sample_strokes(*self.polylines(dashes=True), step)

    def polylines(self, dashes: bool) -> tuple[list[Floats], list[bool]]:
        if not dashes:
            return self.strokes, self.hidden
        owners = np.repeat(np.arange(len(self.strokes)), [len(own) for own in self._pieces])
        short, rows = dash_rows([piece for own in self._pieces for piece in own], self._first_guess)
        whole = np.setdiff1d(np.arange(len(self.strokes)), owners[short]).tolist()
        lines = [self.strokes[number] for number in whole] + [row.ends for row in rows]
        return lines, [self.hidden[number] for number in whole] + [True] * len(rows)

    @cached_property
    def guesses(self) -> list[float]:
        """The roughnesses at which to look for junctions, as multiples of a steady hand's."""
        if self.sloppiness:
            return [self.sloppiness / GAPS_PER_ROUGHNESS / STEADY]
        measured = float(np.clip(self._miss, _STEADIEST, _ROUGHEST)) / STEADY
        usual = [measured, *(measured * each for each in _OTHER_GUESSES)]
        return [self._first_guess, *usual] if self._precise else usual

    @property
    def _first_guess(self) -> float:
        """The roughness, as a multiple of a steady hand's, that is assumed in order to measure the true one."""
        return _PRECISE / STEADY if self._precise else 1.0

    @cached_property
    def _precise(self) -> bool:
        """True for ruled lines that mostly end exactly where another does. Short ones are then no hooks or dashes."""
        tips = np.vstack([stroke[[0, -1]] for stroke in self.strokes])
        if len(tips) < 4 or np.median(cKDTree(tips).query(tips, 2)[0][:, 1]) > _PRECISE:
            return False
        return all(
            len(simplify(each, _PRECISE)) == len(simplify(each, STEADY)) for each in self.strokes if len(each) > 2
        )

    @cached_property
    def _drawings(self) -> dict[bool, Iterator[list[Drawing]]]:
        def read(opaque: bool) -> Iterator[list[Drawing]]:
            for guess in self.guesses:
                drawings = read_ink(self.strokes, self.hidden, guess, opaque)
                # Where two lines make a corner, a hand's second pass can have junctions of its own.
                by_hand = self.roughness > RULED
                yield list(map(with_near_junctions_merged, drawings) if opaque and by_hand else drawings)

        return {opaque: tee(read(opaque), 1)[0] for opaque in (False, True)}

    def drawings(self, opaque: bool) -> Iterable[list[Drawing]]:
        """The drawings at each guess of the roughness. A copied tee starts anew, and nothing is read twice."""
        return copy(self._drawings[opaque])

    @cached_property
    def digest(self) -> bytes:
        view = [self.outlook.camera_pose.values] if self.outlook else []
        arrays = [[each.tobytes() for each in group] for group in (self.strokes, self.guides, view, [self.cover])]
        hints = [(hint.kind, [each.tobytes() for each in hint.lines]) for hint in self.hints]
        return sha256(repr((arrays, hints, self.hidden, self.sloppiness, self.constructed)).encode()).digest()

    def only(self, lines: Lines) -> "Strokes":
        flags = [number is not None and self.hidden[number] for number, _ in lines]
        return replace(self, strokes=[line for _, line in lines], hidden=flags)

    @cached_property
    def guide_lines(self) -> Floats:
        pieces = (piece for stroke in self.guides for piece in straight_pieces(stroke, 1.0))
        return np.array([piece.ends for piece in pieces if piece.size > _SHORTEST_GUIDE]).reshape(-1, 2, 2)


@dataclass(frozen=True, eq=False)
class Edges(Ink):
    """A drawing whose junctions are given."""

    drawing: Drawing

    @property
    def roughness(self) -> float:
        return max(self.drawing.noise, RULED)

    @cached_property
    def trails(self) -> Trails | None:
        lines = [bends(self.drawing.points[list(chain)]) for chain in runs(self.drawing.edges)]
        return trails(lines, _EXACT_INK, exact=True)

    @cached_property
    def segments(self) -> Floats:
        return self.drawing.points[self.drawing.edges]

    def sampled(self, step: float) -> Samples:
        return sample_segments(self.segments, np.zeros(len(self.segments), bool), step)

    def drawings(self, opaque: bool) -> Iterable[list[Drawing]]:
        return [[self.drawing]]

    def polylines(self, dashes: bool) -> tuple[list[Floats], list[bool]]:
        lines = [self.drawing.points[list(chain)] for chain in runs(self.drawing.edges)]
        return lines, [False] * len(lines)

    @cached_property
    def digest(self) -> bytes:
        drawing = self.drawing
        return sha256(b"".join(each.tobytes() for each in (drawing.points, drawing.edges, drawing.sources))).digest()

    def only(self, lines: Lines) -> "Edges":
        """The ink of just these lines. Two that are left at a junction and run straight on become one."""
        points, names = np.unique(np.vstack([line for _, line in lines]), axis=0, return_inverse=True)
        chains = np.split(names.ravel(), np.cumsum([len(line) for _, line in lines])[:-1])
        edges = distinct_edges(np.vstack([np.column_stack([each[:-1], each[1:]]) for each in chains]))
        stops = [np.array(chain)[simplify(points[list(chain)], _IN_LINE)] for chain in runs(edges)]
        edges = distinct_edges(as_edges(pair for each in stops for pair in zip(each, each[1:])))
        gaps, nearest = cKDTree(self.drawing.points).query(points)
        whole = replace(
            self.drawing, points=points, edges=edges, sources=np.where(gaps, -1, self.drawing.sources[nearest])
        )
        return Edges(subset(whole, np.arange(len(edges))))
