"""From files, folders and patterns to inputs, each with a place for its result."""

import glob
import hashlib
import os
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

PREVIEW_SUFFIX = ".preview.svg"


def _path_key(path: Path) -> str:
    """A key that is equal for paths that some file system takes for one."""
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


def _expand(argument: str, suffixes: Sequence[str], out: Path) -> Iterator[tuple[Path, Path]]:
    """Each input, with the folder within `out` for its result. What matches nothing stays, to be reported."""
    path = Path(argument)
    matches = [] if os.path.lexists(path) else sorted(map(Path, glob.glob(argument, recursive=True)))  # noqa: PTH207
    found = []
    for match in matches or [path]:
        inner = sorted(match.rglob("*")) if match.is_dir() else [match]
        # Results of an earlier run are no input.
        skipped = None if _path_key(match) == _path_key(out) or not match.is_dir() else Path(_path_key(out))
        found += [
            (each, each.parent.relative_to(match) if match.is_dir() else Path())
            for each in inner
            if each.suffix.lower() in suffixes
            and not (each.name.startswith(".") or each.name.endswith(PREVIEW_SUFFIX) or each.is_dir())
            and not (skipped and skipped in Path(_path_key(each)).parents)
        ]
    yield from found or [(path, Path())]


def plan(arguments: Sequence[str], suffixes: Sequence[str], out: Path, extension: str) -> list[tuple[Path, Path]]:
    """Pairs of source and target. A target that would be an input, or another's too, gets a hash of its source."""
    inputs: dict[str, tuple[Path, Path]] = {}
    for source, folder in (each for argument in arguments for each in _expand(argument, suffixes, out)):
        inputs.setdefault(os.path.realpath(source), (source, out / folder / f"{source.stem}.{extension}"))
    claims = Counter(_path_key(path) for pair in inputs.values() for path in pair)
    return [
        (source, target if claims[_path_key(target)] == 1 else _with_source_hash(source, target))
        for source, target in inputs.values()
    ]


def _with_source_hash(source: Path, target: Path) -> Path:
    mark = hashlib.sha256(os.fsencode(source.as_posix())).hexdigest()[:8]
    return target.with_name(f"{target.stem}-{mark}{target.suffix}")
