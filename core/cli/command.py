"""Run the command: read each file, solve it, write the result, say how it went."""

import sys
import time
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..api import solve_drawing, solve_strokes, solve_wireframe, upright_pose
from ..errors import InputError
from ..formats import format_json, format_obj, parse_obj, parse_svg, read_text, write_whole
from ..model import Floats, Message, Reading, Result
from ..settings import Settings
from ..view.paper import Paper
from .arguments import build_parser, settings_from


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit code: 0 when every file gave a mesh, 1 when some did not, 2 for bad flags, 130 after Ctrl-C."""
    parser = build_parser()
    options = parser.parse_args(arguments)
    try:
        settings = settings_from(options)
        options.out.mkdir(parents=True, exist_ok=True)
    except (InputError, OSError) as error:
        parser.error(str(error))
    failures = 0
    try:
        for source, target in zip(options.files, _targets(options.files, options.out, options.format)):
            result, seconds = _solve_file(source, settings, options.placement)
            result = _write(result, seconds, target)
            _report(source, target, result)
            failures += result.status == "failed"
    except KeyboardInterrupt:
        return 130
    return 1 if failures else 0


def _targets(sources: list[Path], folder: Path, extension: str) -> list[Path]:
    """A file for each input that is neither an input nor another's output, on any file system."""

    def key(path: Path) -> str:
        return unicodedata.normalize("NFC", str(path.resolve())).casefold()

    taken, targets = {key(source) for source in sources}, []
    for source in sources:
        target, copy = folder / f"{source.stem}.{extension}", 1
        while key(target) in taken:
            copy += 1
            target = folder / f"{source.stem}-{copy}.{extension}"
        taken.add(key(target))
        targets.append(target)
    return targets


def _failure(code: str, text: str) -> Result:
    return Result("failed", [], [Message("error", code, text)])


def _solve_file(source: Path, settings: Settings, placement: str | None) -> tuple[Result, float]:
    try:
        solve, paper = _read(source)
        started = time.perf_counter()
        result = solve(settings)
        seconds = time.perf_counter() - started
    except InputError as error:
        return _failure("bad-input", str(error)), 0.0
    if placement == "upright" or (placement is None and paper):
        up = (0, 1, 0) if paper else (0, 0, 1)
        result = replace(result, readings=[_stand(reading, up) for reading in result.readings])
    elif paper:
        result = replace(result, readings=[replace(r, vertices=paper.to_world(r.vertices)) for r in result.readings])
    if paper:
        result = replace(result, messages=[replace(m, places=paper.to_world(m.places)) for m in result.messages])
    return result, seconds


def _read(source: Path) -> tuple[Callable[[Settings], Result], Paper | None]:
    """The job that the file holds and, for a drawing, the plane that it lies in."""
    if source.suffix.lower() == ".svg":
        strokes, dashed = parse_svg(read_text(source))
        return partial(solve_strokes, strokes, hidden=dashed), Paper(np.zeros(3), np.eye(3))
    if source.suffix.lower() != ".obj":
        raise InputError("is not an .obj or .svg file")
    points, edges = parse_obj(read_text(source))
    paper = Paper.through(points[np.unique(edges)])
    if paper.holds(points[np.unique(edges)]):
        return partial(solve_drawing, paper.to_paper(points), edges), paper
    return partial(solve_wireframe, points, edges), None


def _stand(reading: Reading, up: Floats | tuple[int, int, int]) -> Reading:
    pose = upright_pose(reading, up)
    return replace(reading, vertices=reading.vertices @ pose[:3, :3].T + pose[:3, 3])


def _write(result: Result, seconds: float, target: Path) -> Result:
    try:
        if target.suffix == ".json":
            write_whole(target, format_json(result, seconds))
        elif result.readings:
            write_whole(target, format_obj(result.readings[0]))
    except OSError as error:
        return _failure("not-written", f"cannot write {target}: {error.strerror}")
    return result


def _report(source: Path, target: Path, result: Result) -> None:
    outcome = f", {len(result.readings[0].faces)} faces, in {target}" if result.readings else ""
    print(f"{source}: {result.status}{outcome}")
    for message in result.messages:
        place = " (at {:.6g}, {:.6g}, {:.6g})".format(*message.places[0]) if len(message.places) else ""
        stream = sys.stderr if message.level == "error" else sys.stdout
        print(f"{source}: {message.level}: {message.text}{place}", file=stream)
