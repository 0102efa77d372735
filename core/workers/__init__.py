"""Work in another process, which can be stopped at any moment and may crash without harm."""

from .crew import Crew
from .worker import Worker, WorkerLost, own_helpers, report_progress

__all__ = ["Crew", "Worker", "WorkerLost", "own_helpers", "report_progress"]
