"""Work in another process, which can be stopped at any moment and may crash without harm."""

from .worker import Worker, WorkerLost, report_progress

__all__ = ["Worker", "WorkerLost", "report_progress"]
