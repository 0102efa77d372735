"""The command on 1,000 mixed files, 50 of them broken: speed with two jobs, memory, and resuming after a kill."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from generators import hand, shapes
from generators.line_files import write_obj, write_svg

from .measuring import table

_FILES = 1000


def _write_inputs(folder: Path) -> None:
    solids = [shapes.box(), shapes.l_block(), shapes.stairs(3), shapes.channel()]
    for number in range(_FILES):
        shape, stem = solids[number % 4].seen_from(20 + number % 23, 18 + number % 17), folder / f"{number:04}"
        if number % 3 == 0:
            path = write_svg(stem.with_suffix(".svg"), hand.sketch(shape, hand.HANDS["steady"], number))
        else:
            path = write_obj(
                stem.with_suffix(".obj"), shapes.Shape(shape.points * [1, 1, number % 3 - 1], shape.edges, 0)
            )
        if number % 20 == 0:
            path.write_text(path.read_text()[:100])


def _megabytes(process: int) -> float:
    """With its children. Linux only."""
    with suppress(OSError):
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
        own = int(Path(f"/proc/{process}/statm").read_text().split()[1]) * 4096 / 1e6
        return own + sum(_megabytes(int(child)) for child in children)
    return 0.0


def _run(folder: Path, name: str, jobs: int, kill_at: int = 2 * _FILES) -> list[str]:
    report = folder / f"{name}.jsonl"
    flags = ["--out", folder / name, "--report", report, "--jobs", jobs, "--skip-existing"]
    command = [sys.executable, "-m", "linelift.core.cli", "solve", *map(str, (folder / "in", *flags))]
    started = time.perf_counter()
    memory: dict[int, float] = {}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            time.sleep(0.25)
            rows = report.read_bytes().count(b"\n") if report.exists() else 0
            memory.setdefault(rows // 100, _megabytes(process.pid))
            if rows >= kill_at:
                process.kill()
    text = report.read_text()
    counts = [f"{text.count(each):,}" for each in ("\n", '"status": "failed"')]
    return [
        f"{time.perf_counter() - started:.1f}",
        *counts,
        *(f"{memory[n]:.0f}" if n in memory else "" for n in (1, 9)),
    ]


def _rows() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as scratch:
        _write_inputs(Path(scratch, "in"))
        yield ["`--jobs 1`", *_run(Path(scratch), "one", 1)]
        yield ["`--jobs 2`", *_run(Path(scratch), "two", 2)]
        yield ["`--jobs 2`, killed halfway", *_run(Path(scratch), "again", 2, _FILES // 2)]
        yield ["resumed", *_run(Path(scratch), "again", 2)]


def run() -> None:
    table("Run", "Seconds", "Rows", "Failed", "MB after 100 files", "MB after 900", rows=_rows())
