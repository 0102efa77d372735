"""Fit the small network that tells a split between two things from one through a thing. It takes a few minutes."""

import argparse
from collections.abc import Iterator
from multiprocessing import Pool

import numpy as np
from generators import pictures, random_scenes, sets
from generators.hand import HANDS
from generators.props import PROPS, random_assembly
from linelift.core.geometry.polylines import arc_lengths
from linelift.core.ink.ink import Lines, Strokes
from linelift.core.model import Floats, Ints
from linelift.core.sets.splits import WEIGHTS, log_odds, splits_of
from linelift.core.sets.stage import Body
from linelift.core.sets.things import space_of, with_outlook_and_cover
from scipy.optimize import minimize
from scipy.special import expit

_VIEWS = ("orthographic", "three-point", "two-point")
_HANDS = (None, "steady", "steady", "loose")
_REPEATED = 0.1  # the share of a hand's lines that are drawn twice
_PURE = 0.97  # of each thing's ink, that a right split keeps on one side
_UNITS = 24
_DECAY = 1.5

Example = tuple[Floats, bool]


def _drawn(lines: list[Floats], hand: str | None, seed: int) -> tuple[list[Floats], Ints]:
    """Strokes, and the line that each stands for."""
    if hand is None:
        return lines, np.arange(len(lines))
    rows = np.r_[: len(lines), np.flatnonzero(np.random.default_rng(seed).random(len(lines)) < _REPEATED)]
    return pictures.freehand([lines[row] for row in rows], HANDS[hand], seed), rows


def _ink(strokes: list[Floats], bodies: list[Body]) -> Strokes:
    space = space_of(strokes)
    ink = with_outlook_and_cover(
        Strokes(list(map(space.enter, strokes)), [False] * len(strokes), 0.0), space, None, bodies
    )
    assert isinstance(ink, Strokes)
    return ink


def _lengths(lines: Lines, owners: Ints) -> Floats:
    """For each thing, of its lines."""
    own = owners[[number or 0 for number, _ in lines]]
    return np.bincount(own, [arc_lengths(line)[-1] for _, line in lines], owners.max() + 1)


def _peeled(scene: sets.Set, strokes: list[Floats], owners: Ints, there: list[int]) -> Iterator[Example]:
    """The splits of the strokes of some things, and those of the two sides of the first that is right."""
    bodies = scene.stage(len(scene.things)).bodies
    things, right = np.unique(owners), []
    for split in splits_of(_ink(strokes, [bodies[each] for each in there])):
        front, behind = (_lengths(side, owners)[things] for side in (split.front, split.behind))
        shares = front / (front + behind).clip(1e-9)
        ours, theirs = things[shares > _PURE].tolist(), things[shares < 1 - _PURE].tolist()
        whole = bool(ours and theirs and len(ours + theirs) == len(things))
        right += [(ours, theirs)] if whole and scene.may_come_first(ours, theirs) else []
        yield split.measures, whole and scene.may_come_first(ours, theirs)
    for ours, theirs in right[:1]:
        for side, before in ((ours, there), (theirs, there + ours)):
            rows = np.flatnonzero(np.isin(owners, side))
            yield from _peeled(scene, [strokes[row] for row in rows], owners[rows], before)


def _scene(seed: int, count: int, view: str) -> sets.Set:
    if seed % 7 == 0:
        return sets.random_street(seed, count)
    if seed % 7 == 1:
        return sets.random_room(seed, min(count - 1, 3), "inside" if seed % 5 < 2 else view)
    return sets.random_set(seed, count, view)


def _examples(seed: int) -> list[Example]:
    """Of one set, and of one thing alone."""
    random = np.random.default_rng(seed)
    view, hand, count = _VIEWS[seed % 3], _HANDS[seed % 4], int(random.integers(2, 6))
    scene = _scene(seed, min(count, 3) if hand == "loose" else count, view)
    lines, owners = scene.owned_lines()
    strokes, rows = _drawn(lines, hand, seed)
    found = list(_peeled(scene, strokes, owners[rows], []))
    props = [each for name, each in PROPS.items() if name not in sets.STACKS]
    alone = [
        props[seed % len(props)](),
        random_assembly(random),
        random_scenes.solid_of(random_scenes.random_parts(random)),
    ]
    strokes, _ = _drawn(pictures.ruled(alone[seed // 4 % 3], *pictures.view(view, seed)), hand, seed)
    # A part that stands on another may as well be a thing, so nothing is learnt from it.
    return found + [(each.measures, False) for each in splits_of(_ink(strokes, [])) if not each.stacked]


def _fitted(measures: Floats, labels: Floats) -> dict[str, Floats]:
    """By the likelihood, with weight decay."""
    scales = {"mean": measures.mean(axis=0), "deviation": measures.std(axis=0)}
    inputs = np.column_stack([(measures - scales["mean"]) / scales["deviation"], np.ones(len(measures))])

    def unpacked(values: Floats) -> tuple[Floats, Floats, float]:
        return values[: -_UNITS - 1].reshape(-1, _UNITS), values[-_UNITS - 1 : -1], values[-1]

    def loss(values: Floats) -> tuple[float, Floats]:
        inner, outer, bias = unpacked(values)
        hidden = np.tanh(inputs @ inner)
        odds = hidden @ outer + bias
        errors = expit(odds) - labels
        gradient = np.r_[
            (inputs.T @ (np.outer(errors, outer) * (1 - hidden**2))).ravel(), errors @ hidden, errors.sum()
        ]
        cost = (np.logaddexp(0, odds) - labels * odds).sum() + _DECAY * values @ values
        return cost, gradient + 2 * _DECAY * values

    start = np.random.default_rng(0).normal(0, 0.2, (inputs.shape[1] + 1) * _UNITS + 1)
    inner, outer, bias = unpacked(minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 800}).x)
    return {**scales, "inner": inner[:-1], "inner_bias": inner[-1], "outer": outer, "outer_bias": np.array(bias)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", type=int, default=500)
    first = 10_000  # the benchmark's seeds are lower
    with Pool() as pool:
        examples = [
            one for each in pool.map(_examples, range(first, first + parser.parse_args().sets), 4) for one in each
        ]
    measures, labels = (np.array(each, float) for each in zip(*examples))
    kept = len(labels) * 4 // 5
    odds, truth = log_odds(measures[kept:], _fitted(measures[:kept], labels[:kept])), labels[kept:] > 0
    print(f"{len(labels)} splits, of which {labels.mean():.0%} are right. On the last fifth, which was held out:")
    for least in (-2, 0, 2):
        taken = odds > least
        print(f"  log odds over {least}: precision {truth[taken].mean():.0%}, recall {taken[truth].mean():.0%}")
    np.savez(WEIGHTS, **_fitted(measures, labels))  # type: ignore[arg-type]


if __name__ == "__main__":
    main()
