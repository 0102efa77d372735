"""A budget counted in work, such as vertices handled, not in seconds, so that results do not depend on the machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

from .model import Progress

# The unit of a whole solve's budget is a step, which is about a millisecond's work.
WHOLE_SOLVE = 30_000  # steps
_PER_REPORT = 6  # steps, for the work that led up to a report of progress
_BETWEEN_REPORTS = 30  # steps


class Effort:
    """What is spent is also taken from the budget that this one is a part of."""

    def __init__(self, amount: float = inf, whole: "Effort | None" = None) -> None:
        self.amount, self.whole = amount, whole

    @property
    def spent(self) -> bool:
        return self.amount < 0 or (self.whole is not None and self.whole.spent)

    def spend(self, amount: float) -> None:
        self.amount -= amount
        if self.whole:
            self.whole.spend(amount)

    def limit(self, amount: int) -> None:
        self.amount = min(self.amount, amount)


class Budget(Effort):
    """That of a whole solve, for all its objects. Each report of progress is charged, and so is `work`."""

    def __init__(self, progress: Progress | None) -> None:
        super().__init__(WHOLE_SOLVE)
        self.progress, self.fraction, self.stage, self.unreported = progress, 0.0, "Starting", 0.0
        self.reserve = WHOLE_SOLVE

    def widen(self) -> None:
        """Things that hide each other must be solved together, so they get as much again, once."""
        self.amount, self.reserve = self.amount + self.reserve, 0

    @property
    def overdrawn(self) -> bool:
        """By so much that even work which has begun should end."""
        return self.amount < -WHOLE_SOLVE / 2

    def report(self, fraction: float, stage: str) -> None:
        """Stages are retried, but the caller's bar never runs backward."""
        self.fraction, self.stage = max(self.fraction, fraction), stage
        self.spend(_PER_REPORT)
        self._tell()

    def work(self, steps: float) -> None:
        self.spend(steps)
        self.unreported += steps
        if self.unreported >= _BETWEEN_REPORTS:
            self._tell()

    def _tell(self) -> None:
        self.unreported = 0.0
        if self.progress:
            self.progress(self.fraction, self.stage)


_RUNNING: ContextVar[Budget] = ContextVar("budget")


@contextmanager
def budgeted(progress: Progress | None) -> Iterator[Budget]:
    """Round a whole solve. Inner loops and lazy properties then reach its budget without being handed it."""
    token = _RUNNING.set(budget := Budget(progress))
    try:
        yield budget
    finally:
        _RUNNING.reset(token)


def running_budget() -> Budget:
    """Outside a solve, a fresh one."""
    return _RUNNING.get(None) or Budget(None)


def work(steps: float) -> None:
    """Charge the running solve. It reports progress now and then, so this may raise `Cancelled`."""
    running_budget().work(steps)


def milp_budget() -> dict[str, float]:
    """Options for SciPy's `milp`. The nodes end it alike on every machine; the seconds only guard against a stall."""
    return {"node_limit": 50, "time_limit": 2.0}
