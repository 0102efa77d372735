"""Choose among candidate faces so that as many lines as possible get exactly two.

A line earns 2 for its first face, 1 for its second and loses 1 for each further one. So a closed solid is the
best cover where there is one, a face across a tunnel only loses, and sheets and three walls on an edge still
get their faces.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ..effort import milp_budget, work
from ..geometry.graphs import components, groups
from ..model import Flags, Floats, Ints

_MOST_RIVALS = 20  # candidates on the mean line, above which the cover is chosen greedily
_FEW_CLASHES = 300  # up to which all are in the programme from the start
_CLASH_ROUNDS = 4  # programmes in one solve, each with the clashes that the last one met
_PROPAGATION_ROUNDS = 200  # the most rounds of forced choices before a programme
_PER_PROGRAMME = 2  # steps of work for each integer programme
_PER_ENTRY = 0.02  # steps of work for each entry of its matrix


@dataclass(frozen=True, eq=False)
class CoverProblem:
    uses: sparse.csr_matrix  # (lines, candidates): how often each candidate runs along each line
    costs: Floats
    taken: Ints  # faces that each line has already
    clashes: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))  # pairs that cost more together
    clash_costs: Floats = field(default_factory=lambda: np.zeros(0))

    def counts(self, chosen: Flags) -> Floats:
        return self.taken + self.uses @ chosen.astype(float)

    def loss(self, chosen: Flags) -> float:
        """Costs, plus what the lines earn less than in a closed solid."""
        shortfall = (3 - _earnings(self.counts(chosen))).sum()
        return float(shortfall + self.costs[chosen].sum() + self.clash_costs[chosen[self.clashes].all(axis=1)].sum())


def best_cover(problem: CoverProblem) -> Flags:
    """(candidates,): which candidates the best cover takes."""
    if _is_hopeless(problem):
        return _greedy(problem)
    chosen, undecided = _force_closed(problem)
    if _can_close(problem, chosen, undecided):
        chosen = _settle(problem, chosen, undecided)
        if (problem.counts(chosen) == 2).all():
            return chosen
    return _settle(problem, *_force_dominant(problem))


def rival_covers(problem: CoverProblem, best: Flags) -> Iterator[Flags]:
    """Further covers (candidates,) that give every line two faces, cheapest first."""
    chosen, undecided = _force_closed(problem)
    if not undecided.any() or _is_hopeless(problem) or not _can_close(problem, chosen, undecided):
        return
    free, seen = np.flatnonzero(undecided), [best[undecided]]
    while (picks := _solve(problem, chosen, free, seen)) is not None:
        seen.append(picks)
        rival = chosen.copy()
        rival[free] = picks
        yield rival


def _is_hopeless(problem: CoverProblem) -> bool:
    """True if each line has so many candidates that no programme would end, as in a complete graph."""
    return problem.uses.nnz > _MOST_RIVALS * len(problem.taken) + 2000


def _greedy(problem: CoverProblem) -> Flags:
    chosen, counts, lines = np.zeros(len(problem.costs), bool), problem.taken.astype(float), problem.uses.T.tocsr()
    for candidate in np.argsort(problem.costs, kind="stable").tolist():
        own = lines.indices[lines.indptr[candidate] : lines.indptr[candidate + 1]]
        if len(own) and (counts[own] < 2).all():
            chosen[candidate] = True
            counts[own] += 1
    return chosen


def _earnings(counts: Floats) -> Floats:
    return np.minimum(np.minimum(2 * counts, counts + 1), 5 - counts)


def _can_close(problem: CoverProblem, chosen: Flags, undecided: Flags) -> bool:
    return bool((problem.counts(chosen) <= 2).all() and (problem.counts(chosen | undecided) >= 2).all())


def _force_closed(problem: CoverProblem) -> tuple[Flags, Flags]:
    """What is chosen, and what is still open, if every line is to get exactly two faces."""
    chosen, undecided = np.zeros(len(problem.costs), bool), np.ones(len(problem.costs), bool)
    lines_of = problem.uses.T.tocsr()
    for _ in range(_PROPAGATION_ROUNDS):
        needed = undecided & (lines_of @ (problem.counts(chosen | undecided) <= 2).astype(float) > 0)
        chosen |= needed
        barred = undecided & (lines_of @ (problem.counts(chosen) >= 2).astype(float) > 0)
        if not (needed | barred).any():
            break
        undecided &= ~(needed | barred)
    return chosen, undecided


def _force_dominant(problem: CoverProblem) -> tuple[Flags, Flags]:
    """Take what gains even beside all its rivals, and drop what loses even without them."""
    count = len(problem.costs)
    chosen, undecided = np.zeros(count, bool), np.ones(count, bool)
    entries = problem.uses.tocoo()
    risk = np.bincount(problem.clashes.ravel(), problem.clash_costs.repeat(2), count)

    def gains(without: Floats) -> Floats:
        return np.bincount(entries.col, _earnings(without + entries.data) - _earnings(without), count) - problem.costs

    for _ in range(_PROPAGATION_ROUNDS):
        sure = undecided & (gains(problem.counts(chosen | undecided)[entries.row] - entries.data) > risk)
        useless = undecided & (gains(problem.counts(chosen)[entries.row]) <= 0)
        if not (sure | useless).any():
            break
        chosen |= sure
        undecided &= ~(sure | useless)
    return chosen, undecided


def _settle(problem: CoverProblem, chosen: Flags, undecided: Flags) -> Flags:
    """Decide the open candidates by integer programming, in batches of independent groups."""
    free = np.flatnonzero(undecided)
    entries = problem.uses[:, free].tocoo()
    label = components(len(free) + len(problem.taken), np.column_stack([entries.col, len(free) + entries.row]))
    label = label[: len(free)]
    chosen = chosen.copy()
    for batch in groups((np.cumsum(np.bincount(label)) // 2000)[label]):
        picks = _solve(problem, chosen, free[batch])
        chosen[free[batch]] = False if picks is None else picks
    return chosen


def _solve(problem: CoverProblem, chosen: Flags, free: Ints, unlike: list[Flags] | None = None) -> Flags | None:
    """The best picks among `free`. With `unlike`, they must close the solid and differ from each of those."""
    # Many clashes make the programme hard, and few of them ever matter: they are added as they turn up.
    heeded = np.full(len(problem.clashes), len(problem.clashes) <= _FEW_CLASHES)
    for _ in range(_CLASH_ROUNDS):
        relaxed = replace(problem, clashes=problem.clashes[heeded], clash_costs=problem.clash_costs[heeded])
        picks = _programme(relaxed, chosen, free, unlike)
        if picks is None:
            break
        cover = chosen.copy()
        cover[free] = picks
        fresh = cover[problem.clashes].all(axis=1) & np.isin(problem.clashes, free).any(axis=1) & ~heeded
        if not fresh.any():
            break
        heeded |= fresh
    return picks


def _programme(problem: CoverProblem, chosen: Flags, free: Ints, unlike: list[Flags] | None) -> Flags | None:
    lines = np.flatnonzero(problem.uses[:, free].getnnz(axis=1))
    taken = problem.counts(chosen)[lines]
    column = np.full(len(chosen), -1)
    column[free] = np.arange(len(free))
    ends = column[problem.clashes]
    live = ((ends >= 0) | chosen[problem.clashes]).all(axis=1) & (ends >= 0).any(axis=1)
    ends = ends[live]
    rows, slots = np.nonzero(ends >= 0)
    together = sparse.csr_matrix((np.ones(len(rows)), (rows, ends[rows, slots])), (len(ends), len(free)))

    # Columns: picks; then each line's missing second face, missing first face and surplus; then clashes.
    slack, paid = sparse.identity(len(lines)), sparse.identity(len(ends))
    matrix = sparse.bmat(
        [[problem.uses[lines][:, free], slack, slack, -slack, None], [together, None, None, None, -paid]], "csr"
    )
    low = np.r_[2 - taken, np.full(len(ends), -np.inf)]
    constraints = [LinearConstraint(matrix, low, np.r_[2 - taken, (ends >= 0).sum(axis=1) - 1])]
    for picks in unlike or ():
        constraints.append(LinearConstraint(np.pad(picks, (0, matrix.shape[1] - len(free))), -np.inf, picks.sum() - 1))
    slack_limits = np.repeat([0, 0, 0] if unlike else [1, 1, np.inf], len(lines))
    work(_PER_PROGRAMME + _PER_ENTRY * matrix.nnz)
    answer = milp(
        np.r_[problem.costs[free], np.repeat([1, 2, 1], len(lines)), problem.clash_costs[live]],
        constraints=constraints,
        integrality=np.arange(matrix.shape[1]) < len(free),
        bounds=Bounds(0, np.r_[np.ones(len(free)), slack_limits, np.ones(len(ends))]),
        options=milp_budget(),
    )
    return None if answer.x is None else answer.x[: len(free)] > 0.5
