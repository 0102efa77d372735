"""Make a set of a page's things: find the camera that they share, if they do, and put each where it stands."""

from dataclasses import replace

import numpy as np

from ..camera.outlook import Outlook
from ..camera.upright import own_axes
from ..effort import running_budget
from ..geometry.spaces import to_input_space
from ..geometry.vectors import UnitSpace
from ..ink.ink import Strokes
from ..model import Message, Reading, Result
from ..score.likelihood import WIDEST_TOLERANCE, fit_ink
from ..score.prior import unsteadiness
from ..score.rendering import render
from ..settings import Settings
from .snapping import snap_to_stage
from .stage import Stage
from .standing import Subject, shared_outlook, stance_of
from .things import Solve, Thing

_MOST_THINGS = 24  # on a page that may be one set
_WITNESSES = 8  # the largest things, from which its camera is found
# Each is a cost, for one thing.
_PER_CAMERA = 0.3  # of having a camera of its own
_PER_OVERLAP = 0.6  # more, if it touches another on paper
_WORTH_SEARCHING = 0.12  # by which the shared camera may make it worse, before it is read anew
_HOPELESS = 0.7  # by which that camera may make the median thing worse, before the set is given up
_POOR = 1.0  # from which an unsound thing is read again with a camera of its own
_OTHER_VIEW = 0.4  # of having been drawn as from elsewhere than the known camera

_IN_TOUCH = 0.06  # share of a thing's longest side, below which a gap is a touch
_UP_THE_PAGE = np.array([0, 1.0, 0])
_ALOFT = "Nothing is beneath this thing, so it stays where its strokes are. Draw its foot below the horizon"


def on_the_stage(things: list[Thing], stage: Stage, solve: Solve) -> list[Result | None]:
    """Each thing's result on the page, where the camera and the floor are known."""
    stood = [each if each.is_flat else _stand_upright(_read_in_any_view(each, solve), stage.outlook) for each in things]
    return _rest_on_stage(stood, stage)


def as_a_set(things: list[Thing], settings: Settings, solve: Solve) -> list[Result | None] | None:
    """Each thing's result on the page, if one camera and one floor explain them better than a camera for each."""
    solids = [each for each in things if each.best]
    if not 1 < len(solids) <= _MOST_THINGS or settings.flip_depth or running_budget().spent:
        return None
    pictures = [each for each in solids if not each.is_flat]
    if 2 * len(pictures) < len(solids) or not (outlook := _outlook_of(pictures, settings.projection)):
        return None
    things = [_read_as_picture(each, outlook, solve) if each.is_flat else each for each in things]
    if any(each.is_flat for each in things):
        return None
    stood = [_stand_and_rescore(each, outlook, settings) for each in things]
    losses = [new.cost - old.cost for new, old in zip(stood, things) if old.best]
    if np.quantile(losses, 0.5, method="lower") > _HOPELESS:
        return None
    best = [_read_anew(old, new, outlook, solve) for old, new in zip(things, stood)]
    if any(new is not old for new, old in zip(best, stood)):
        outlook = _outlook_of([each for each in best if each.best], settings.projection) or outlook
        best = [_stand_and_rescore(each, outlook, settings) for each in best]
    saved = sum(_PER_CAMERA + _PER_OVERLAP * each.overlaps for each in solids) - _PER_CAMERA
    if sum(new.cost - old.cost for new, old in zip(best, things)) > saved:
        return None
    results = _rest_on_stage(best, _stage_under(best, outlook))
    return None if any(note.code == "aloft" for each in results if each for note in each.messages) else results


def are_in_touch(things: list[Thing]) -> bool:
    """True if the bounds of the first would meet another's, were they all on one floor. They are then one object."""
    solids = [each for each in things if each.best]
    if len(solids) < 2 or not (outlook := _outlook_of(solids, "auto")):
        return True
    stood = [_stand_upright(each, outlook) for each in solids]
    first, *others = (each.readings[0] for each in _rest_on_stage(stood, _stage_under(stood, outlook)) if each)
    axes = own_axes(first, outlook.up)
    ours, *theirs = (each.vertices @ axes.T for each in (first, *others))
    gaps = [
        np.maximum(each.min(axis=0) - ours.max(axis=0), ours.min(axis=0) - each.max(axis=0)).max() for each in theirs
    ]
    return bool(min(gaps) < _IN_TOUCH * np.ptp(ours, axis=0).max())


def _stage_under(things: list[Thing], outlook: Outlook) -> Stage:
    """A stage with its floor under the largest thing, which stays in the paper: a page shows no distance."""
    solids = [(each.space, each.best) for each in things if each.best]
    space, reading = max(solids, key=lambda each: each[0].size)
    return Stage(outlook, (space.leave(reading.vertices) @ outlook.up).min())


def _outlook_of(things: list[Thing], projection: str) -> Outlook | None:
    """The outlook that the things share, on the page. Only the sound ones are asked, if there are any."""
    page = UnitSpace.around(np.vstack([each.space.leave(each.ink.samples.points) for each in things]))
    witnesses = sorted([each for each in things if each.sound] or things, key=lambda each: -each.space.size)
    subjects = [
        Subject(
            each.best, each.ink, UnitSpace(page.enter(each.space.centre), each.space.size / page.size), _UP_THE_PAGE
        )
        for each in witnesses[:_WITNESSES]
        if each.best
    ]
    outlook = shared_outlook(subjects, projection)
    return outlook and outlook.left(page)


def _stand_upright(thing: Thing, outlook: Outlook) -> Thing:
    """The thing with each of its readings upright before the outlook's camera."""
    if not thing.outcome:
        return thing
    own, result = outlook.entered(thing.space), thing.outcome.result
    readings = [
        each if _is_seen_from(each, own) else stance_of(each, thing.ink, own).of(each) for each in result.readings
    ]
    return replace(thing, outcome=replace(thing.outcome, result=replace(result, readings=readings)))


def _is_seen_from(reading: Reading, outlook: Outlook) -> bool:
    same_up = len(reading.up) > 0 and np.allclose(reading.up, outlook.up, atol=1e-6)
    return same_up and np.allclose(reading.cameras[0].matrix, outlook.camera.matrix, atol=1e-6)


def _stand_and_rescore(thing: Thing, outlook: Outlook, settings: Settings) -> Thing:
    """The thing stood upright, with its cost changed by how well it then fits its ink and stands."""
    stood = _stand_upright(thing, outlook)
    if not (thing.best and stood.best and stood.outcome):
        return thing
    before, after = (
        fit_ink(render(each, thing.ink.step, faceted=True), thing.ink, settings.hidden, WIDEST_TOLERANCE).cost
        + unsteadiness(each)
        for each in (thing.best, stood.best)
    )
    return replace(stood, outcome=replace(stood.outcome, cost=stood.outcome.cost + after - before))


def _read_anew(free: Thing, stood: Thing, outlook: Outlook, solve: Solve) -> Thing:
    """The cheaper of `stood` and a new solve from the outlook, which is tried if the thing is in doubt or fits ill."""
    doubtful = not (free.outcome and free.outcome.complete and free.outcome.result.status == "ok")
    if not isinstance(free.ink, Strokes) or not (doubtful or stood.cost > free.cost + _WORTH_SEARCHING):
        return stood
    is_room = free.best and len(free.best.up)
    if is_room or not (free.best or free.overlaps):
        return stood
    anew = solve(replace(free.ink, outlook=outlook.entered(free.space)), free.space)
    return replace(anew, overlaps=free.overlaps) if anew.cost < stood.cost else stood


def _read_as_picture(flat: Thing, outlook: Outlook, solve: Solve) -> Thing:
    """A flat figure read as a solid from the outlook, such as a ball or a dome. If none fits, it stays flat."""
    if not isinstance(flat.ink, Strokes):
        return flat
    anew = solve(replace(flat.ink, outlook=outlook.entered(flat.space)), flat.space)
    return anew if anew.sound and anew.cost < flat.cost + _OTHER_VIEW else flat


def _read_in_any_view(thing: Thing, solve: Solve) -> Thing:
    """The thing, or its ink read with a free camera if that fits far better. A hand seldom keeps to the view."""
    if thing.sound or thing.cost < _POOR or not isinstance(thing.ink, Strokes):
        return thing
    free = solve(replace(thing.ink, outlook=None), thing.space)
    return free if free.cost + _OTHER_VIEW < thing.cost or not thing.best else thing


def _rest_on_stage(things: list[Thing], stage: Stage) -> list[Result | None]:
    """Each thing's result, resting on the stage. The hindmost go first, as others may stand on them."""
    results: list[Result | None] = []
    for thing in reversed(things):
        if not thing.outcome:
            results.append(None)
            continue
        result, ink = to_input_space(thing.outcome.result, thing.space), thing.space.leave(thing.ink.samples.points)
        if thing.is_flat:
            results.append(stage.upright(result))
            continue
        rested = [stage.rested(each, ink) for each in result.readings]
        if rested and not rested[0]:
            aloft = Message("warning", "aloft", _ALOFT, np.r_[thing.space.centre, 0][None])
            result = replace(result, messages=[*result.messages, aloft])
        readings = [
            snap_to_stage(new, stage, thing.ink.roughness) if new else old for new, old in zip(rested, result.readings)
        ]
        results.append(result := replace(result, readings=readings))
        stage = stage.with_thing(result.readings[0]) if result.readings else stage
    return results[::-1]
