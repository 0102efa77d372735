"""The command itself: plan the files, run them, report."""

import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..model import Result
from ..settings import Settings
from .arguments import build_parser, settings_from
from .batch import run_batch
from .inputs import plan
from .reading import SUFFIXES
from .reporting import Reporter, earlier_rows
from .resuming import holds_a_failure, is_done
from .task import FORMATS, Row, Task, row_for, run_task


@dataclass(frozen=True)
class Runner:
    """What the program that runs the command can read and write. Blender adds to it."""

    suffixes: Sequence[str] = SUFFIXES
    formats: Sequence[str] = FORMATS
    work: Callable[[Task], Row] = run_task
    worker_command: Sequence[str] = ()


def main(arguments: Sequence[str] | None = None, runner: Runner | None = None) -> int:
    """Exit code: 0 when no file failed, 1 when some did, 2 when the run could not start or go on, 130 when stopped."""
    runner = runner or Runner()
    parser = build_parser(runner.suffixes, runner.formats)
    options = parser.parse_args(arguments)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        settings = settings_from(options)
        shard, shards = options.shard
        files = plan(options.files, runner.suffixes, options.out, options.format)
        if options.report and options.report.resolve() in {path.resolve() for pair in files for path in pair}:
            raise InputError(f"the report would overwrite {options.report}")
        options.out.mkdir(parents=True, exist_ok=True)
        tasks = [_task(source, target, settings, options) for source, target in files[shard - 1 :: shards]]
        skipped = {task: None for task in tasks if options.skip_existing and is_done(task.target)}
        earlier = earlier_rows(options.report) if options.report and skipped else {}
        kept = [earlier.get(str(task.source)) or _row_for_skipped(task) for task in skipped]
        reporter = Reporter(len(tasks), options.report, kept)
        tasks = [task for task in tasks if task not in skipped]
        with closing(run_batch(tasks, runner.work, options.jobs, options.timeout, runner.worker_command)) as rows:
            for row in rows:
                reporter.add(row)
        reporter.finish()
    except (InputError, OSError) as error:
        print(f"linelift: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nlinelift: stopped. Add --skip-existing to go on from here", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous or signal.SIG_DFL)
    return 1 if reporter.counts["failed"] else 0


def _task(source: Path, target: Path, settings: Settings, options: Namespace) -> Task:
    return Task(
        source,
        target,
        settings,
        placement=options.placement,
        preview=options.preview,
        object_name=getattr(options, "object", None),
        read_as=options.read_as,
        layers=tuple(options.layer),
        up=options.up,
    )


def _row_for_skipped(task: Task) -> Row:
    status = "failed" if holds_a_failure(task.target) else "skipped"
    return row_for(task, Result("ok", [], []), 0.0, True) | {"status": status}
