"""Solve several views of one object: those that line up on a page, and those that were drawn on several planes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..cleanup.notes import segments_of, without_strokes
from ..geometry.spaces import to_input_space, transform_reading
from ..geometry.vectors import affine, length
from ..model import Floats, Linework, Message, Result
from ..score.ranking import Outcome, leader_of
from ..sets.things import ink_of, space_of
from ..views.orbit import correct_by_second_view
from ..views.page import ViewSet, views_on
from .clusters import solve_cluster, solve_clusters
from .job import PageJob
from .joining import Placed
from .search import first_offers

_WORST_FIT = {2: 0.32, 3: 0.75}  # the share of wrong line beyond which so many figures only line up by chance
_CLOSE_FIT = 0.06  # the share of wrong line below which two figures are views, even if each is a solid by itself
_SQUARE = 0.035  # the sine by which a view's axes may miss those of another
_UNRELATED = "These lines were drawn from another side, and do not fit the same object. They were left out"


def solve_with_views(page: Linework, job: PageJob, apart: Callable[[], Result]) -> Result:
    """The page with its views as one object, unless it has none or is likelier as `apart` reads it."""
    if not (_takes_views(job) and (found := views_on(page))):
        return apart()
    views, used, annotation = found
    if not (outcome := _solve_view_set(views, job)):
        return apart()
    if len(views.views) == 2 and outcome.fit > _CLOSE_FIT and views.may_be_pictures:
        other = apart()
        if other.status == "ok" and _are_all_solids(other):
            return other
    placed = Placed(_in_place(outcome, views, job), views.space.centre, segments_of(page.only(used).strokes))
    rest = without_strokes(page.only(~used), annotation[~used], "guides", "dimension or centre line")
    return solve_clusters(rest, job.beside(placed), placed)


def solve_posed(
    views: Sequence[Linework], poses: Floats, whole: Linework, job: PageJob, solve_page: Callable[[Linework], Result]
) -> Result:
    """Views that each have a paper of their own, whose poses (v, 4, 4) take them to the first one's coordinates.

    If they are not of one object, the first is read alone. If that is no whole drawing, the `whole` is.
    """
    frames = poses[:, :3, :3].swapaxes(1, 2)
    axes = np.abs(frames[:, 2]).argmax(axis=1).tolist()
    square = np.abs(frames - frames.round()).max(axis=(1, 2)) < _SQUARE
    used = [number for number, axis in enumerate(axes) if square[number] and axes.index(axis) == number]
    result = _from_axes([views[each] for each in used], poses[used], job) if len(used) > 1 else None
    if not result and not square[1]:
        result, used = _from_corners(views[0], views[1], poses[1], job), [0, 1]
    if not result:
        result, used = solve_page(views[0]), [0]
        if result.status != "ok" and not square[1]:
            return solve_page(whole)
    unused = [
        _paper_to_space(segments_of(views[each].strokes), poses[each]) for each in range(len(views)) if each not in used
    ]
    if not (unused and result.readings):
        return result
    places = np.array([each.mean(axis=(0, 1)) for each in unused])
    warning = Message("warning", "views-differ", _UNRELATED, places, np.vstack(unused))
    return Result("doubtful", result.readings, [*result.messages, warning])


def _are_all_solids(result: Result) -> bool:
    """False if some ink was read as flat, or only as a mark."""
    return not any(each.code in ("flat", "stray-marks") for each in result.messages)


def _takes_views(job: PageJob) -> bool:
    return job.wants_solids and job.settings.shape == "auto" and job.may_be_square_on


def _solve_view_set(views: ViewSet, job: PageJob) -> Outcome | None:
    """The solid that the views show. None if each is a solid by itself, or if no solid comes near them all."""
    if views.may_be_pictures and all(_is_a_solid(each, job) for each in views.views):
        return None
    job.progress(0.1, "Reading views")
    outcome = views.outcome(job.settings)
    return outcome if outcome and outcome.fit < _WORST_FIT[len(views.views)] else None


def _is_a_solid(picture: Linework, job: PageJob) -> bool:
    """True if a quick search finds a sound solid for the picture."""
    ink = ink_of(picture, space_of(picture.strokes), job.settings.sloppiness)
    best = leader_of(first_offers(ink, job.settings, job.progress))
    return bool(best and best.sound)


def _in_place(outcome: Outcome, views: ViewSet, job: PageJob) -> Result:
    result = to_input_space(outcome.result, views.space)
    if any(each.kind != "layer" for each in job.hints):
        note = Message("warning", "hint-unmet", "In front, side and top views, strokes can only be read as Nothing")
        result = replace(result, status="doubtful", messages=[*result.messages, note])
    return job.stage.upright(result) if job.stage else result


def _from_axes(drawings: list[Linework], poses: Floats, job: PageJob) -> Result | None:
    """The solid of views along the axes, placed where they show it. None if they are not of one object."""
    views = ViewSet(drawings, [list(poses[:, :3, :3].swapaxes(1, 2).round())], poses)
    if not _takes_views(job) or views.is_tangle or not (outcome := _solve_view_set(views, job)):
        return None
    result = _in_place(outcome, views, job)
    depths = _paper_to_space(np.vstack(drawings[1].strokes), poses[1])[:, 2]
    shift = affine(np.eye(3), np.array([0, 0, (depths.min() + depths.max()) / 2]))
    return replace(result, readings=[transform_reading(each, shift) for each in result.readings])


def _from_corners(first: Linework, second: Linework, pose: Floats, job: PageJob) -> Result | None:
    """One solid from two pictures of it. None unless each is one solid that is seen at a slant."""
    if job.stage or not job.wants_solids or job.settings.parts == "separate":
        return None
    spaces, things = [space_of(each.strokes) for each in (first, second)], {}
    for number, share in job.in_turn(spaces):
        found = solve_cluster((first, second)[number], spaces[number], share)[0]
        solids = [each for each in found if each.best]
        if len(solids) != 1 or solids[0].is_flat:
            return None
        things[number] = solids[0]
    if not (correction := correct_by_second_view(things[0], things[1], pose[:3, :3])):
        return None
    result, wrong = to_input_space(correction.result, things[0].space), correction.wrong
    messages = list(result.messages)
    for name, lines, thing, own in zip(("first", "second"), wrong, (things[0], things[1]), (np.eye(4), pose)):
        if len(lines):
            ink = _paper_to_space(thing.space.leave(lines), own)
            longest = ink[length(ink[:, 1] - ink[:, 0]).argmax()]
            text = f"These lines of the {name} view do not agree with the other"
            messages.append(Message("warning", "views-differ", text, longest[:1], ink))
    return Result("doubtful" if any(map(len, wrong)) else "ok", result.readings, messages)


def _paper_to_space(points: Floats, pose: Floats) -> Floats:
    """Points (..., 2) of a paper with that pose (4, 4), as (..., 3)."""
    return points @ pose[:3, :2].T + pose[:3, 3]
