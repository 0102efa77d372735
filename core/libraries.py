"""Help the compiled libraries to load inside Blender, and say whose fault it is when one does not."""

import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_NAMES = {"scipy": "SciPy", "manifold3d": "Manifold"}


def add_dll_folders() -> None:
    """Let Windows find Manifold's DLLs. Blender 4.3 leaves them in the wheel's data folder, where pip moves them up."""
    if add := getattr(os, "add_dll_directory", None):
        for entry in sys.path:
            for folder in Path(entry).glob("manifold3d-*.data/platlib"):
                add(str(folder.resolve()))


def import_failure(error: BaseException, root: Path = _ROOT) -> str | None:
    """What to tell the user if the error came from importing SciPy or Manifold; else None.

    Blender keeps only the highest version of a wheel that several extensions bring, so the one that failed may not be
    among the wheels in `root`, which is Linelift's own folder.
    """
    if not (package := _failed_package(error)):
        return None
    cause = f"{type(error).__name__}: {error}"
    version = _installed_version(package)
    wheel = f"{package}-{version}-*.whl"
    if not (root / "wheels").is_dir():
        return f"Linelift cannot load {_NAMES[package]} ({cause}). Install it anew, or use the extension's zip"
    if version is None or any(root.glob(f"wheels/{wheel}")):
        return f"Linelift cannot load {_NAMES[package]} ({cause}). Install the zip that was built for this Blender"
    # Extensions lie in <repository>/<name>, each with its wheels.
    owners = []
    with suppress(OSError):
        owners = sorted({each.parents[1].name for each in root.parents[1].glob(f"*/*/*/{wheel}")})
    owner = f"The extension '{owners[0]}'" if owners else "Another extension or add-on"
    return (
        f"{owner} brought {_NAMES[package]} {version}, which replaces Linelift's own and does not load in this Blender"
        f" ({cause}). Uninstall that one and restart Blender, or use a newer Blender"
    )


def _failed_package(error: BaseException) -> str | None:
    """The library among `_NAMES` whose import raised the error, or None.

    One that does not fit NumPy may raise any kind of error, but always while a module of its own loads.
    """
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    modules = [each.f_globals.get("__name__", "") for each in frames if each.f_code.co_name == "<module>"]
    if isinstance(error, ImportError):
        modules.append(error.name or "")
    return next((package for each in modules if (package := each.partition(".")[0]) in _NAMES), None)


def _installed_version(package: str) -> str | None:
    """The version of the package's first copy on the search path, which is the one that Python tries."""
    for entry in sys.path:
        for record in Path(entry).glob(f"{package}-*.dist-info"):
            return record.stem.partition("-")[2]
    return None
