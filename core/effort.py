"""A budget counted in work, such as vertices handled, not in seconds, so that results do not depend on the machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

from .model import Progress

# The unit of a whole solve's budget is a step, which is about a millisecond's work.
WHOLE_SOLVE = 30_000  # steps, for all the objects of one solve
_PER_REPORT = 6  # steps, for the work that led up to a report of progress
_BETWEEN_REPORTS = 30  # steps of work, after which progress is reported and the caller can cancel


class Effort:
    """An amount of work that may still be done. What is spent is also taken from the `whole` that it is a part of."""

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
    """The effort of a whole solve, for all its objects. Each report of progress is charged, and so is `work`."""

    def __init__(self, progress: Progress | None) -> None:
        super().__init__(WHOLE_SOLVE)
        self.progress, self.fraction, self.stage, self.unreported = progress, 0.0, "Starting", 0.0
        self.reserve = WHOLE_SOLVE

    def widen(self) -> None:
        """Add a second whole budget, once. Things that hide each other need it, as they are solved together."""
        self.amount, self.reserve = self.amount + self.reserve, 0

    @property
    def overdrawn(self) -> bool:
        """True if the budget is exceeded by so much that even work which has begun should end."""
        return self.amount < -WHOLE_SOLVE / 2

    def report(self, fraction: float, stage: str) -> None:
        """Tell the caller of progress. Stages are retried, but the fraction never runs backward."""
        self.fraction, self.stage = max(self.fraction, fraction), stage
        self.spend(_PER_REPORT)
        self.notify_caller()

    def work(self, steps: float) -> None:
        self.spend(steps)
        self.unreported += steps
        if self.unreported >= _BETWEEN_REPORTS:
            self.notify_caller()

    def notify_caller(self) -> None:
        self.unreported = 0.0
        if self.progress:
            self.progress(self.fraction, self.stage)


_RUNNING: ContextVar[Budget] = ContextVar("budget")


@contextmanager
def budgeted(progress: Progress | None) -> Iterator[Budget]:
    """Run a whole solve under a new budget, which inner loops and lazy properties reach without being handed it."""
    token = _RUNNING.set(budget := Budget(progress))
    try:
        yield budget
    finally:
        _RUNNING.reset(token)


def running_budget() -> Budget:
    """The budget of the running solve, or a fresh one outside a solve."""
    return _RUNNING.get(None) or Budget(None)


def work(steps: float) -> None:
    """Charge the running solve. It reports progress now and then, so this may raise `Cancelled`."""
    running_budget().work(steps)


def milp_budget() -> dict[str, float]:
    """Options for SciPy's `milp`. The nodes end it alike on every machine; the seconds only guard against a stall."""
    return {"node_limit": 50, "time_limit": 2.0}
