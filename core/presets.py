"""Settings files, which the command and the panel's presets share."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .errors import InputError
from .settings import PARAMETERS, Settings
from .textfiles import read_text, write_whole

FORMAT_VERSION = 1


def read_preset(path: Path) -> dict[str, Any]:
    """The checked values that the file sets. Raises `InputError` that names the file."""
    try:
        stored = json.loads(read_text(path))
        if not isinstance(stored, dict) or not isinstance(stored.get("settings"), dict):
            raise InputError('must be a JSON object with "settings" in it')
        if stored.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
            raise InputError(
                f"has format version {stored['format_version']!r}, and this Linelift reads {FORMAT_VERSION}"
            )
        if unknown := sorted(set(stored["settings"]) - set(PARAMETERS)):
            raise InputError(f"there is no setting {unknown[0]!r}")
        Settings(**stored["settings"])
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from error
    return stored["settings"]


def write_preset(path: Path, settings: Settings) -> None:
    changed = {name: value for name, value in asdict(settings).items() if value != PARAMETERS[name].default}
    write_whole(path, json.dumps({"format_version": FORMAT_VERSION, "settings": changed}, indent=2) + "\n")
