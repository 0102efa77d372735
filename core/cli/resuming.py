"""Which results a run that resumes may keep. A rerun that fails leaves the old one in place, with a mark beside it."""

import json
from contextlib import suppress
from pathlib import Path


def _stale_mark(target: Path) -> Path:
    return target.with_name(f".{target.name}.stale")


def note_outcome(target: Path, succeeded: bool) -> None:
    if succeeded:
        _stale_mark(target).unlink(missing_ok=True)
    elif target.is_file() and target.suffix != ".json":
        _stale_mark(target).touch()


def is_done(target: Path) -> bool:
    return target.exists() and not _stale_mark(target).exists()


def holds_a_failure(target: Path) -> bool:
    """True if the target is result JSON with the status "failed". No other format is written for a failure."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return target.suffix == ".json" and json.loads(target.read_bytes())["status"] == "failed"
    return False
