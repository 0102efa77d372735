"""Timing, memory and tables."""

import gc
import time
import tracemalloc
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

Value = TypeVar("Value")


def timed(work: Callable[[], Value], repeats: int = 1) -> tuple[Value, float]:
    """What the work returns, and the seconds of its fastest run."""
    seconds = []
    for _ in range(repeats):
        gc.collect()
        started = time.perf_counter()
        value = work()
        seconds.append(time.perf_counter() - started)
    return value, min(seconds)


def peak_megabytes(work: Callable[[], Any]) -> float:
    """Of what Python and NumPy allocate."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def table(*columns: str, rows: Iterable[Iterable[Any]]) -> None:
    print(f"\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
