"""Measure speed, memory and success on generated shapes. Prints the tables of docs/benchmarks.md."""

import argparse

from benchmarks import (
    backs,
    batch,
    depth,
    exercises,
    faces,
    hints,
    ink,
    network,
    paper,
    pen,
    photographs,
    rounds,
    search,
    staged,
    steps,
    strokes,
    surfacing,
    things,
    views,
    wires,
)

PARTS = {
    "wires": wires.run,
    "surfacing": surfacing.run,
    "faces": faces.run,
    "network": network.run,
    "depth": depth.run,
    "strokes": strokes.run,
    "ink": ink.run,
    "backs": backs.run,
    "rounds": rounds.run,
    "things": things.run,
    "views": views.run,
    "search": search.run,
    "hints": hints.run,
    "scene": staged.run,
    "pen": pen.run,
    "steps": steps.run,
    "photographs": photographs.run,
    "exercises": exercises.run,
    "paper": paper.run,
    "batch": batch.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default: all")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    for part in parts:
        PARTS[part]()


if __name__ == "__main__":
    main()
