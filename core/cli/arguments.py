"""The command's flags. Those for the solver come from the settings' declaration."""

import argparse
from pathlib import Path

from ..settings import PARAMETERS, Settings


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="linelift", description="Turn line drawings and wireframes into solids.")
    solve = parser.add_subparsers(dest="command", required=True).add_parser(
        "solve",
        help="solve files",
        description="Solve each file, and go on after one that fails.",
        allow_abbrev=False,
    )
    solve.add_argument("files", nargs="+", type=Path, metavar="FILE", help="OBJ lines or SVG strokes")
    solve.add_argument("--out", required=True, type=Path, metavar="DIR", help="folder for the results")
    solve.add_argument("--format", choices=("obj", "json"), default="obj", help="default: obj")
    solve.add_argument(
        "--placement",
        choices=("upright", "view"),
        help="stand the solid on the ground (default for drawings), or leave it on its lines (for wireframes)",
    )
    sections = {
        name: solve.add_argument_group(name or "Solver") for name in dict.fromkeys(p.group for p in PARAMETERS.values())
    }
    for name, parameter in PARAMETERS.items():
        add, flag = sections[parameter.group].add_argument, "--" + name.replace("_", "-")
        text = f"{parameter.help} (default: {parameter.default})"
        if parameter.choices:
            add(flag, choices=[choice.name for choice in parameter.choices], default=parameter.default, help=text)
        elif isinstance(parameter.default, bool):
            add(flag, action=argparse.BooleanOptionalAction, default=parameter.default, help=text)
        else:
            add(flag, type=type(parameter.default), default=parameter.default, metavar="N", help=text)
    return parser


def settings_from(options: argparse.Namespace) -> Settings:
    return Settings(**{name: getattr(options, name) for name in PARAMETERS})
