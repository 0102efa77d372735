"""Everything that a program can rely on by name, as plain data. Each `released*.json` is this, for one release."""

import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
from linelift import core
from linelift.core.cli.arguments import build_parser
from linelift.core.cli.reading import SUFFIXES
from linelift.core.cli.task import FORMATS
from linelift.core.settings import PARAMETERS

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("released*.json"))}


def released(part):
    """That part of each release which has it."""
    return [pytest.param(each[part], id=name) for name, each in RELEASES.items() if part in each]


def released_items(part):
    """Each name and value in that part of each release."""
    return [pytest.param(*row, id=f"{each.id}-{row[0]}") for each in released(part) for row in each.values[0].items()]


def arguments():
    """Of the public functions and of the classes that hold data. Those that go by keyword alone end in =."""
    public = {name: getattr(core, name) for name in core.__all__}
    signatures = {name: each for name, each in public.items() if inspect.isfunction(each) or is_dataclass(each)}
    return {
        name: [each.name + "=" * (each.kind == each.KEYWORD_ONLY) for each in inspect.signature(it).parameters.values()]
        for name, it in signatures.items()
    }


def defaults():
    return {each.name: each.default for each in fields(core.Settings)}


def choices():
    return {name: [choice.name for choice in each.choices] for name, each in PARAMETERS.items() if each.choices}


def flags():
    solve = build_parser(SUFFIXES, FORMATS)._subparsers._group_actions[0].choices["solve"]
    return {flag: list(action.choices or ()) for action in solve._actions for flag in action.option_strings}


def properties(owner):
    """Of an operator or a group of properties in Blender, each with its choices."""
    own = [each for each in owner.properties if each.identifier != "rna_type"]
    return {each.identifier: [item.identifier for item in getattr(each, "enum_items", ())] for each in own}
