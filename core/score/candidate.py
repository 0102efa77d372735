"""A solid with its camera, as any proposer hands it in, and what the score makes of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any

from ..ink.ink import Ink
from ..ink.roughness import GAPS_PER_ROUGHNESS, STEADY
from ..model import Message, Reading
from ..settings import RECEDING_SCALES, Settings
from ..tolerances import EXACT_NOISE
from .likelihood import WIDEST_TOLERANCE, Fit, fit_ink
from .prior import DEPTH_GUESSED, Prior, prior_of, unsteadiness
from .rendering import Rendering, render

CLOSE_FIT = 0.25  # the cost of a fit that counts as close
SLIGHT_FAULTS = 0.25  # the cost of faults that a sound solid stays under
SIMPLE = 9  # flat faces, which one part may have

_OPEN = 4.0  # the cost of an open surface, where a closed one is wanted
_LOOSE_EDGES = 1.0  # the cost of a closed solid with lines that bound no face
_OTHER_PROJECTION = 1.5  # the cost of another projection than the user chose
_GRAVE_PENALTY = 1.5  # a proposer's penalty that rules out a sound solid
_SLIGHTLY_WRONG = 0.04  # wrong length over drawn length, in a solid that is true to the ink
_MOST_WRONG = 0.2  # wrong length over drawn length, in a plausible solid
_MOST_DECORATION = 4.0  # decoration's length over drawn length, in a plausible solid
_LITTLE_DECORATION = 0.04  # decoration's length over drawn length, in a complete solid
_LEAST_HATCHING = 0.2  # of the lines that are drawn
_PARALLEL = 0.8  # the length of the mean of the hatching's doubled directions
_LEAST_EXPLAINED = 0.3  # the share of the ink that a plausible scene explains
_ROUNDABOUT = 1.0  # a price. A scene with so many free numbers can mimic a picture
_MOST_UNDRAWN = 0.8  # undrawn length over drawn length, in a plausible scene
_WORST_FIT = 2.5  # the cost of a fit that is no longer plausible
_SQUARE = 0.02  # the irregularity under which a clear solid is decisive
_INTRICATE = 12  # faces, beyond which no lone part is a rival
_LOOSE = 5.5  # roughnesses: the widest tolerance that is true to the ink
_LOOSEST = 8.0  # roughnesses: the widest tolerance that is tried, unless the sloppiness is set


@dataclass(frozen=True, eq=False)
class Candidate:
    reading: Reading
    noise: float  # how far its proposer took the corners to be from where they were meant
    penalty: float  # the cost of the proposer's assumptions that the ink cannot check
    notes: tuple[Message, ...] = ()
    convincing: bool = False  # the lines leave no doubt about the view
    heeded: frozenset[str] = frozenset()  # those of faces, depth, completion, tidy and parts that had a part in it
    reach: float = WIDEST_TOLERANCE  # it was made within this of the ink, so no wider tolerance is worth a try
    remesh: Callable[[int], Reading | None] | None = None  # meshes it with so many sides to a circle
    separate: Callable[[int], Reading | None] | None = None  # as `remesh`, with each part as an object
    layout: Any = None  # a scene's `Layout`. The score only asks whether there is one, and hands it on
    price: float = inf  # as a recipe of parts, if that is briefer than its faces are
    mixes_layers: bool = False  # one of its parts was drawn on several

    @cached_property
    def prior(self) -> Prior:
        prior = prior_of(self.reading, self.noise, touching=self.layout is None)
        if self.layout is None:
            return prior
        # A scene is as regular as its recipe is brief, however many slants its faces have.
        messages = [each for each in prior.messages if each is not DEPTH_GUESSED]
        if self.price > _ROUNDABOUT:
            messages.append(DEPTH_GUESSED)
        return replace(
            prior,
            faults=min(prior.faults, 2 * SLIGHT_FAULTS),
            prior_cost=min(prior.prior_cost, self.price),
            messages=messages,
        )

    def amended(self, **changes: Any) -> "Candidate":
        """A copy with other fields but the same solid, so its prior need not be found again."""
        other = replace(self, **changes)
        vars(other)["prior"] = self.prior
        return other


@dataclass(frozen=True, eq=False)
class Score:
    """The solid is drawn and laid over the ink only when that is asked for, as its `floor` may rule it out."""

    candidate: Candidate
    ink: Ink
    settings: Settings

    @cached_property
    def rendering(self) -> Rendering:
        return render(self.candidate.reading, self.ink.step, faceted=self.candidate.layout is not None)

    @cached_property
    def fit(self) -> Fit:
        widest = _LOOSE * self.settings.sloppiness / GAPS_PER_ROUGHNESS or _LOOSEST * self.ink.roughness
        return fit_ink(self.rendering, self.ink, self.settings.hidden, min(self.candidate.reach, widest))

    @cached_property
    def faults(self) -> float:
        """The cost of not being a clean mesh of the kind that was asked for."""
        reading, settings = self.candidate.reading, self.settings
        other_view = _OTHER_PROJECTION * (not has_projection(reading, settings))
        return self.candidate.prior.faults + openness(reading, settings) + other_view

    @property
    def floor(self) -> float:
        """The cost if the solid explained the ink perfectly: a lower bound that needs no rendering."""
        return self.faults + self.candidate.prior.prior_cost + self.candidate.penalty + self.unsteadiness

    @cached_property
    def unsteadiness(self) -> float:
        return unsteadiness(self.candidate.reading)

    @property
    def cost(self) -> float:
        return self.floor + self.fit.cost

    @property
    def flat_faces(self) -> int:
        return sum(face.surface == "plane" for face in self.candidate.reading.faces)

    @property
    def simple(self) -> bool:
        """True if the solid could be a single part, such as a box, a prism or a cone."""
        free_form = any(face.surface == "other" for face in self.candidate.reading.faces)
        return self.flat_faces <= SIMPLE and not free_form

    @property
    def explained(self) -> float:
        """The share of the ink that is a line of the solid."""
        left = self.fit.stray.lengths.sum() + self.fit.decoration.lengths.sum()
        return float(1 - left / self.ink.samples.lengths.sum())

    @property
    def plausible(self) -> bool:
        """True if the solid looks enough like the drawing to be offered at all."""
        fit = self.fit
        if self.candidate.layout:
            # A scene leaves out what it cannot read, and the rest is still right.
            return self.explained > _LEAST_EXPLAINED and fit.undrawn.lengths.sum() < _MOST_UNDRAWN * fit.drawn
        # An open surface does not claim to be the whole object.
        most_wrong = _MOST_WRONG * (1 if self.candidate.reading.closed else 2)
        explained = fit.wrong <= most_wrong * fit.drawn and fit.decoration.lengths.sum() <= _MOST_DECORATION * fit.drawn
        return explained and fit.cost < _WORST_FIT

    @cached_property
    def hatched(self) -> bool:
        """True if the solid is drawn through, and the ink that it leaves over is mostly parallel lines on it."""
        decoration = self.fit.decoration
        agreement = abs((decoration.tangents @ (1, 1j)) ** 2 @ decoration.lengths)  # doubled angles add up
        enough = max(_PARALLEL * decoration.lengths.sum(), _LEAST_HATCHING * self.fit.drawn)
        return bool(self.fit.transparent and agreement > enough)

    @property
    def roughness(self) -> float:
        """The ink's. Hatching has so many straight lines that meet exactly that it hides the hand's."""
        return max(self.ink.roughness, STEADY) if self.hatched else self.ink.roughness

    @property
    def lacks_corners(self) -> bool:
        """True if the ink has forks that the solid does not, and that are not just where hatching meets an edge."""
        return bool(len(self.fit.forks)) and not self.hatched

    @property
    def true_to_ink(self) -> bool:
        """True if few lines lack ink and little ink lies beside the solid, at no wide tolerance."""
        fit, roughness = self.fit, self.roughness
        # A scene leaves out bevels and other small things, however exactly they were drawn.
        slight = _SLIGHTLY_WRONG * (1 if self.candidate.layout else min(roughness / STEADY, 1) ** 2)
        return fit.wrong <= slight * fit.drawn and fit.tolerance <= _LOOSE * roughness

    @property
    def sound(self) -> bool:
        """True if the solid is true to the ink, misses no fork, and has no grave fault or penalty."""
        valid = self.faults < SLIGHT_FAULTS and self.candidate.penalty < _GRAVE_PENALTY
        return valid and self.true_to_ink and not self.lacks_corners

    @property
    def complete(self) -> bool:
        """True if the solid is sound and leaves little ink over, so no other reading need be tried."""
        return self.sound and self.fit.decoration.lengths.sum() <= _LITTLE_DECORATION * self.fit.drawn

    @property
    def clear(self) -> bool:
        """True if the solid is complete, regular and a close fit, in a view that the lines make certain."""
        candidate = self.candidate
        # Exact lines fit a solid that was made of them, however coarse the chords that they have for arcs.
        close = candidate.convincing and (candidate.noise <= EXACT_NOISE or self.fit.cost < CLOSE_FIT)
        return close and candidate.prior.regular and self.complete

    @property
    def decisive(self) -> bool:
        """True if no other solid in one piece could do better. A lone part may rival a simple, irregular one."""
        candidate = self.candidate
        intricate = len(candidate.reading.faces) > _INTRICATE
        if self.clear:
            exact = candidate.noise <= EXACT_NOISE and self.fit.transparent
            return intricate or exact or candidate.prior.irregularity < _SQUARE
        # A round wall that leans may be an upright one in another view.
        upright = candidate.prior.regular or all(face.surface == "plane" for face in candidate.reading.faces)
        return intricate and upright and self.complete and self.fit.transparent and "faces" in candidate.heeded


Leader = Callable[[], Score | None]  # gives the best so far


def may_be_open(settings: Settings) -> bool:
    return settings.kind in ("sheet", "skeleton") or settings.hidden == "leave-open"


def openness(reading: Reading, settings: Settings) -> float:
    """The cost of an open surface, and of lines that bound no face."""
    if settings.kind == "skeleton":
        return 0.0
    lines = len(reading.loose_edges) + sum(len(face.sides()) for face in reading.faces) / 2
    whole = _LOOSE_EDGES * bool(len(reading.loose_edges)) if reading.closed else _OPEN * (not may_be_open(settings))
    return whole + len(reading.loose_edges) / lines


def has_projection(reading: Reading, settings: Settings) -> bool:
    """True if the reading's camera has the projection that the settings ask for."""
    wanted = "oblique" if settings.projection in RECEDING_SCALES else settings.projection
    return wanted in ("auto", reading.cameras[0].projection)
