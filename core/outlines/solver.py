"""Read one object's ink as a flat figure: what that costs against a solid in perspective, and its readings."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from ..camera.reversal import reversed_depth, with_camera
from ..findings import loose_parts
from ..geometry.graphs import degrees
from ..geometry.polylines import arc_lengths, resampled
from ..geometry.spaces import map_reading
from ..geometry.vectors import length
from ..ink.ink import Ink
from ..ink.samples import sample_segments
from ..model import Camera, Floats, HintedLines, Message, Reading, Result, failure
from ..score.ranking import Outcome
from ..score.status import figures_in
from ..settings import Settings
from ..wording import counted
from .areas import bounds_2d, closed, loops_of, mirror_line, transposed
from .cells import planar_map
from .curves import runs_of
from .depth_cues import forks, rims, slanted_length
from .fairing import FairLines, are_exact, fair_strokes
from .hinted import hinted_shape, layer_kinds, of_mixed_parts
from .layers import Layer, Layers, layers_of
from .levels import find_levels, on_levels
from .shapes import SHAPES, ShapeOptions

LEAST_COST = 0.55  # the cost of drawing a thing square on, in the score's unit
MOST_COST = 2.0  # the cost beyond which ink is no flat figure, unless the user says so

_MOST_INK = 20.0  # diameters of line, beyond which ink is not tried as flat unasked
_MOST_CELLS = 60  # beyond which ink is not tried as flat unasked
_MOST_FORKS = 12  # junctions of three lines, beyond which ink is not tried as flat unasked
_FEW_FORKS = 2  # as many as overlapping outlines make by chance
_SLIGHT_TILT = np.radians(7)  # a mirror line by hand that leans less was meant to be upright
_OFF_AXIS = 0.02  # diameters, by which the ends of half an outline may miss one upright line
_WELL_EXPLAINED = 0.25  # the share of the ink that may be left over without a warning

# Costs, in the score's unit.
_PER_LAYER = 0.06  # for each layer beyond the first
_PER_SPLIT_PART = 0.5  # for each further layer in what a hint says is one part
_PER_FORK = 0.45  # for each junction where three edges of a solid would meet
_PER_RIM = 0.7  # for each ellipse that a circle seen at a slant would give
_PER_SLANT = 3.0  # for the share of the ink that is slanted straight lines within the outline
_PER_LEFT_OVER = 3.0  # for the share of the ink that is no outline
_OPEN = 0.6  # for lines that enclose nothing
_PER_STRAND = 0.15  # for each of such lines beyond the first
_FAINT = 0.2  # for the signs of depth that a hand gives any figure
_PLAINLY_FLAT = 1.2  # a figure that costs more gets the full search for a solid

_VERBS = {"extrude": "Extruded", "revolve": "Revolved", "inflate": "Inflated", "tube": "Made a tube of"}
_NO_AXIS = (
    "This outline is neither symmetric nor half of one. Draw its axis as a straight side, or choose another Shape"
)
_NO_OUTLINE = "The lines close no outline. Join their ends, or set Shape to Tube"


@dataclass(frozen=True, eq=False)
class Flat:
    """Ink in unit space, as a figure that is seen square on."""

    ink: Ink
    settings: Settings  # whose thickness is in unit space too

    @cached_property
    def _upright(self) -> tuple[Layers, Floats]:
        """The figure's layers, about its mirror line if it has one, and the map (3, 2) from there to the paper."""
        strokes, tidy = self.ink.polylines(dashes=False)[0], self.settings.tidy
        lines = fair_strokes(strokes, [False] * len(strokes), are_exact(strokes))
        angle, place = _mirror_of(lines, tidy)
        turn = Rotation.from_euler("z", angle).as_matrix()[:2, :2]
        lines = replace(lines, polylines=[each @ turn - (place or 0, 0) for each in lines.polylines])
        if tidy and lines.polylines:
            lines = on_levels(lines, find_levels([(lines, 0)], place is not None), find_levels([(lines, 1)], False))
        back = turn.T if abs(angle) > _SLIGHT_TILT or lines.exact else np.eye(2)
        return layers_of(lines, tidy), np.vstack([back, (place or 0) * back[0]])

    @cached_property
    def _hints(self) -> list[HintedLines]:
        """The ink's hints, in the coordinates of the layers."""
        back = self._upright[1]
        return [replace(each, lines=[(line - back[2]) @ back[:2].T for line in each.lines]) for each in self.ink.hints]

    @property
    def figure(self) -> Layers:
        return self._upright[0]

    @cached_property
    def _left_over(self) -> Floats:
        """(k, 2, 2): the stretches of the figure's lines that are no outline, on the paper."""
        found, back = self.figure.arrangement, self._upright[1]
        samples = sample_segments(found.segments, found.hidden, self.ink.step)
        return samples[~self.figure.explains(samples.points)].segments @ back[:2] + back[2]

    @property
    def _left_share(self) -> float:
        return float(length(np.diff(self._left_over, axis=1)).sum() / self.ink.samples.lengths.sum())

    @cached_property
    def _depth_cost(self) -> float:
        """The cost of the signs of depth. Infinite if the ink is too intricate to be taken for flat unasked."""
        if len(self.ink.forks) > _MOST_FORKS or self.ink.samples.lengths.sum() > _MOST_INK:
            return np.inf
        figure, found = self.figure, self.figure.arrangement
        if len(found.cells) > _MOST_CELLS:
            return np.inf
        if not figure.each:
            return (
                _OPEN
                if figure.strands and (_are_curved(figure.strands) or _is_half_outline(figure.strands))
                else np.inf
            )
        slanted = slanted_length(figure) / self._outline_length
        return _PER_FORK * len(forks(found)) + _PER_RIM * rims(figure) + _PER_SLANT * slanted

    @property
    def _outline_length(self) -> float:
        """The length of the layers' outlines."""
        return sum(arc_lengths(closed(loops_of(each.area)[0]))[-1] for each in self.figure.each)

    @cached_property
    def cost(self) -> float:
        """The cost of reading the ink as flat, in the score's unit. Any ink fits, so each sign of depth has a price."""
        if (cost := LEAST_COST + self._depth_cost) == np.inf:
            return cost
        figure = self.figure
        if not figure.each:
            return cost + _PER_STRAND * (len(figure.strands) - 1)
        loose = sum(arc_lengths(each)[-1] for each in figure.strands)
        left = self._left_share + loose / (loose + self._outline_length)
        kinds = [each for each in layer_kinds(figure, self._hints) if each not in ("", "cut")]
        cost += _PER_SPLIT_PART * max(len(kinds) - sum(each.kind in kinds for each in self._hints), 0)
        return float(cost + _PER_LAYER * (len(figure.each) - 1) + _PER_LEFT_OVER * left)

    @property
    def is_one_outline(self) -> bool:
        """True if the figure is one outline, perhaps with holes, and nothing else."""
        return self.cost < LEAST_COST + _PER_LAYER

    @property
    def shows_no_depth(self) -> bool:
        """True if the figure is so plainly flat that a long search for a solid is not worth its time."""
        if len(self.ink.forks) > _FEW_FORKS or self._depth_cost > _FAINT or self.cost > _PLAINLY_FLAT:
            return False
        # Round parts that hide each other look just like layers, unless those are drawn through or are limbs.
        found = self.figure.arrangement
        drawn_through = (degrees(len(found.points), found.edges) > 3).sum() > 1
        return bool(len(self.figure.each) == 1 or drawn_through or not self.figure.side_parts.is_empty())

    def outcome(self) -> Outcome:
        """A reading for each shape that can be made of the figure, the likeliest first, or else the reason for none."""
        asked, figure = self.settings.shape != "auto", self.figure
        choices = ShapeOptions(self.settings.thickness, self.settings.segments, self.settings.parts == "separate")
        if not len(figure.arrangement.edges):
            return Outcome(failure("no-faces", _NO_OUTLINE))
        shapes = [self.settings.shape] if asked else _likeliest_shapes(figure, bool(choices.thickness))
        shapes = list(dict.fromkeys(filter(None, [hinted_shape(figure, self._hints), *shapes])))
        made = {shape: reading for shape in shapes if (reading := SHAPES[shape](figure, choices))}
        kinds = layer_kinds(figure, self._hints)
        is_mixed = len({*kinds[:1], *filter(None, kinds)}) > 1 or "cut" in kinds
        if is_mixed and (mixed := of_mixed_parts(figure, kinds, shapes[0], choices)):
            made = {shapes[0]: mixed}
        if not made.keys() - {"face"}:
            no_axis = shapes == ["revolve"] and figure.each
            return Outcome(failure("no-axis", _NO_AXIS) if no_axis else failure("no-faces", _NO_OUTLINE))
        readings = list(map(self._on_paper, made.values()))
        messages = self._messages(next(iter(made)), readings[0])
        doubtful = any(each.level == "warning" for each in messages)
        result = Result("doubtful" if doubtful else "ok", readings, messages)
        return Outcome(result, 0.0 if asked else self.cost, sound=not doubtful, complete=not len(self._left_over))

    def _on_paper(self, reading: Reading) -> Reading:
        back = self._upright[1]
        reading = map_reading(
            reading, lambda points: np.column_stack([points[:, :2] @ back[:2] + back[2], points[:, 2]])
        )
        reading = with_camera(replace(reading, square_on=True), Camera())
        if len(reading.assemblies):
            reading = replace(reading, cameras=(Camera(),) * len(reading.assemblies))
        return reversed_depth(reading) if self.settings.flip_depth else reading

    def _messages(self, shape: str, best: Reading) -> list[Message]:
        count = len(self.figure.each) if shape != "tube" else 0
        what = counted(count, "flat outline") if count else "the lines"
        found = [Message("info", "flat", f"{_VERBS[shape]} {what}")]
        unasked = self.settings.shape == "auto"
        left = self._left_over if count else self._left_over[:0]
        if marks := figures_in(sample_segments(left, np.zeros(len(left), bool), 1.0)):
            places, text = np.array([each.mean(axis=0) for each in marks]), f"Set aside {counted(len(marks), 'line')}"
            note = Message("info", "stray-lines", f"{text} within the outline", places, left)
            found.append(replace(note, level="warning") if unasked and self._left_share > _WELL_EXPLAINED else note)
        if unasked and len(corners := forks(self.figure.arrangement)):
            text = "These corners look like a solid's, but none fits them. The drawing was read as flat"
            found.append(Message("warning", "unexplained", text, corners @ self._upright[1][:2] + self._upright[1][2]))
        if not len(best.assemblies) and count:
            found += loose_parts(best)
        if self.settings.thickness and shape in ("revolve", "inflate"):
            text = "The setting thickness had no part in this solid. Set Shape to Extrude or Tube"
            found.append(Message("info", "unused-setting", text))
        return found


def _mirror_of(lines: FairLines, tidy: float) -> tuple[float, float | None]:
    """The angle by which a figure's mirror line leans, and where it is once that is undone; or 0 and None."""
    silhouette = planar_map(lines).silhouette
    if silhouette.is_empty():
        return 0.0, None
    if (place := mirror_line(silhouette, tidy)) is not None or mirror_line(transposed(silhouette), tidy) is not None:
        return 0.0, place
    border = resampled(closed(loops_of(silhouette)[0]), 0.005, keep_corners=False) @ (1, 1j)
    longest = float(np.angle(((border - border.mean()) ** 2).sum()) / 2)
    for angle in (longest, longest - np.copysign(np.pi / 2, longest)):
        if (place := mirror_line(silhouette.rotate(-np.degrees(angle)), tidy)) is not None:
            return angle, place
    return 0.0, None


def _are_curved(lines: list[Floats]) -> bool:
    """True if over a third of polylines (k, 2) is curves. Straight lines that close nothing are an unfinished solid."""
    runs = [run for line in lines for run in runs_of(line)]
    lengths = np.array([arc_lengths(points)[-1] for _, points in runs])
    return bool(lengths @ [surface != "plane" for surface, _ in runs] > lengths.sum() / 3)


def _is_half_outline(lines: list[Floats]) -> bool:
    """True for one polyline (k, 2) that leaves an upright axis and comes back, and is more than an unfinished box."""
    offsets = lines[0][:, 0] - lines[0][0, 0]
    one_sided = (offsets[1:-1] > 0).all() or (offsets[1:-1] < 0).all()
    return bool(len(lines) == 1 and len(offsets) > 4 and one_sided and abs(offsets[-1]) < _OFF_AXIS)


def _likeliest_shapes(figure: Layers, has_thickness: bool) -> list[str]:
    """The shapes to offer, the likeliest first.

    What is symmetric with curved sides is turned, what is smooth is inflated, and the rest is extruded.
    """
    if not figure.each:
        return ["revolve", "tube"] if _is_half_outline(figure.strands) and not has_thickness else ["tube", "revolve"]
    body = figure.each[0]
    holes = any(Layer(each).radius > 0.3 * body.radius for each in body.islands)
    middle = [each for each in figure.each if each.radius > body.radius / 2]
    on_axis = (place := mirror_line(body.area)) is not None and all(
        abs(bounds_2d(each.area)[:, 0].mean() - place) < body.radius / 3 or each.islands for each in middle
    )
    limbs = any(not (each.is_round or each.islands or each in middle) for each in figure.each)
    if has_thickness or (holes and (body.is_round or body.curved < 0.9)):
        first = "extrude"
    elif on_axis and _has_curved_flanks(body) and not (body.islands or (limbs and body.curved > 0.9)):
        first = "revolve"
    else:
        first = "inflate" if body.curved > 0.7 else "extrude"
    others = [each for each in SHAPES if each != first]
    if any(any(layer.sides) for layer in figure.each):
        others = [each for each in others if each != "revolve"]
    return [first, *others]


def _has_curved_flanks(layer: Layer) -> bool:
    """True if curves span much of a layer's height, and every level crosses it once."""
    runs = runs_of(closed(loops_of(layer.area)[0]))
    rises = np.array([np.abs(np.diff(points[:, 1])).sum() for _, points in runs])
    once = rises.sum() < 2.06 * np.ptp(bounds_2d(layer.area)[:, 1])
    return bool(once and rises @ [surface != "plane" for surface, _ in runs] > 0.25 * rises.sum())
