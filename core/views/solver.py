"""The readings of several views of one object, and what the user is told of them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..camera.reversal import reversed_depth, with_camera
from ..geometry.spaces import transform_reading
from ..geometry.vectors import affine, length
from ..model import Camera, Floats, Message, Reading, Result
from ..score.ranking import Outcome
from ..settings import Settings
from .comparison import Comparison
from .search import Search
from .solid import Solid
from .view import AxisView, Drawn, register_views

# A table by True and False has one value for an exact drawing and one for a drawing by hand.
_MOST_READINGS = 5  # that are offered
_WORTH_OFFERING = {True: 0.1, False: 0.6}  # the cost behind the best, beyond which a solid is not offered
_TIE = {True: 0.025, False: 0.2}  # the cost behind the best, within which another solid fits as well
_DISTINCT = {True: 1e-5, False: 0.06}  # the share of their volume by which two offered solids must differ
_WRONG = {True: 0.01, False: 0.07}  # the share of a view's ink that may be wrong without a warning
_DETAILS = {2: 0.07, 3: 0.14}  # that share within an outline by hand, by the number of views. Three leave less to guess
# The share by which two views may differ in a common size. A circle that is drawn as chords falls short by 1%.
_UNEQUAL = {True: 0.015, False: 0.12}
_OTHER_ANGLE = 0.1  # the cost of the less usual convention
_FROM_BELOW = {True: 0.9, False: 3.0}  # its further cost, if it has the object seen from below
_MARK_SPACING = 0.25  # diameters between the places that a warning marks
_SIZES = ("width", "height", "depth")  # along x, y and z


def read_views(conventions: list[list[Drawn]], settings: Settings) -> Outcome | None:
    """The readings of views that are in one unit space, or None if they enclose no solid.

    The solid lies over the first view. Each of the `conventions` gives the same views their directions. The outcome's
    `fit` is the share of wrong line.
    """
    searches = [Search(views) for each in conventions if (views := register_views(each))]
    solids: list[tuple[float, Solid]] = []
    for number, search in enumerate(searches):
        # The solids of two conventions mirror each other, and differ only in which lines show.
        below = any(view.name == "bottom" for view in search.views.each)
        price = 0.0
        if number > 0:
            price = _OTHER_ANGLE + (_FROM_BELOW[search.views.exact] if below else 0.0)
        if not solids or search.hull.cost + price < searches[0].hull.cost:
            solids += [(each.cost + price, each) for each in search.solids()]
    ranked = _worth_offering(sorted(solids, key=lambda each: each[0]), settings)
    if not ranked:
        return None
    cost, best, _ = ranked[0]
    exact = best.views.exact
    messages = list(_messages(best))
    if any(other - cost < _TIE[exact] for other, _, _ in ranked[1:]):
        messages.append(
            Message("warning", "ambiguous", "These views fit more than one solid. Look at the other readings")
        )
    if settings.parts == "separate":
        messages.append(
            Message("info", "unused-setting", "The setting parts had no part in a solid from several views")
        )
    doubtful = any(each.level == "warning" for each in messages)
    result = Result("doubtful" if doubtful else "ok", [reading for _, _, reading in ranked], messages)
    drawn = sum(view.samples.lengths.sum() for view in best.views.each)
    return Outcome(result, cost, best.misfit / drawn, sound=not doubtful, complete=not doubtful)


def _worth_offering(solids: list[tuple[float, Solid]], settings: Settings) -> list[tuple[float, Solid, Reading]]:
    """The solids that are worth offering, each with its cost and reading. They must come in order of cost."""
    kept: list[tuple[float, Solid, Reading]] = []
    for cost, solid in solids:
        exact = solid.views.exact
        if len(kept) == _MOST_READINGS or cost == np.inf or (kept and cost > kept[0][0] + _WORTH_OFFERING[exact]):
            break
        differs = all(solid.difference(other) > _DISTINCT[exact] for _, other, _ in kept)
        if differs and (reading := _reading(solid, settings)):
            kept.append((cost, solid, reading))
    return kept


def _reading(solid: Solid, settings: Settings) -> Reading | None:
    """The solid's reading, in the coordinates of the first view and over it. None if it has no clean faces."""
    if not (reading := solid.reading(settings.segments)):
        return None
    first = solid.views.each[0].drawn
    reading = transform_reading(reading, affine(first.frame, np.r_[first.bounds.mean(axis=0), 0]))
    reading = with_camera(replace(reading, square_on=True), Camera())
    return reversed_depth(reading) if settings.flip_depth else reading


def _messages(solid: Solid) -> Iterator[Message]:
    """Which views were read, and warnings of the sizes and lines in which they disagree."""
    views, exact = solid.views, solid.views.exact
    names = [view.name for view in views.each]
    yield Message("info", "views", f"Read the {', '.join(names[:-1])} and {names[-1]} views as one object")
    for a, b in combinations(range(len(names)), 2):
        axis = 3 - views.each[a].axis - views.each[b].axis
        smaller, larger = np.sort(views.sizes[[a, b], axis])
        if larger - smaller > _UNEQUAL[exact] * max(larger, 0.3):
            text = f"The {names[a]} and {names[b]} views differ in {_SIZES[axis]} by {larger / smaller - 1:.0%}"
            yield _disagreement(text, [_ends(views.each[each], axis) for each in (a, b)])
    lacking = []
    for view, comparison in zip(views.each, solid.comparisons):
        unexplained, wrong = comparison.unexplained > 0.5, _wrong_lines(view, comparison)
        most = _WRONG[exact] * view.samples.lengths.sum()
        if length(np.diff(wrong, axis=1)).sum() <= most:
            continue
        # A hand adds lines within an outline that no other view need show.
        if exact or view.samples.lengths @ (unexplained & view.on_outline) > most / 2:
            others = " and ".join(each for each in names if each != view.name)
            yield _disagreement(f"These lines of the {view.name} view do not agree with the {others}", [wrong])
        elif _lacks_details(view, wrong, len(names)):
            lacking.append(wrong)
    if lacking:
        yield replace(
            _disagreement("The solid has these lines wrong. Another view may help", lacking), code="unexplained"
        )


def _lacks_details(view: AxisView, wrong: Floats, count: int) -> bool:
    """True if the wrong lines (m, 2, 3) of one of so many views by hand matter. Those of a bare outline do not."""
    share = length(np.diff(wrong, axis=1)).sum() / view.samples.lengths.sum()
    return bool(share > _DETAILS[count] and not view.on_outline.all())


def _wrong_lines(view: AxisView, comparison: Comparison) -> Floats:
    """(m, 2, 3): the ink that the solid lacks and the edges that lack ink, where the view was drawn."""
    undrawn = comparison.undrawn > 0.5
    spots, halves = comparison.points[undrawn, :2], comparison.stretches[undrawn] / 2
    edges = np.stack([spots - halves, spots + halves], axis=1)
    return view.on_paper(np.vstack([view.samples[comparison.unexplained > 0.5].segments, edges]))


def _ends(view: AxisView, axis: int) -> Floats:
    """(2, 2, 3): the two sides of a view's bounds that limit it along an axis, where they were drawn."""
    low, high = view.arrangement.points.min(axis=0), view.arrangement.points.max(axis=0)
    corners = np.array([[(x, y) for y in (low[1], high[1])] for x in (low[0], high[0])])
    return view.on_paper(corners if view.across[0] == axis else corners.swapaxes(0, 1))


def _disagreement(text: str, lines: list[Floats]) -> Message:
    """A warning that views disagree along segments (m, 2, 3). A few of those, far apart, are its places."""
    segments = np.vstack(lines)
    middles = segments.mean(axis=1)
    places = middles[np.unique((middles / _MARK_SPACING).round(), axis=0, return_index=True)[1]]
    return Message("warning", "views-differ", text, places, segments)
