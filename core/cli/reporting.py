"""Tell how a batch goes: lines for a person, a bar on a terminal, and rows for a program."""

import json
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

from ..textfiles import plain, write_whole
from .task import Row

_BAR_WIDTH = 30  # characters


def earlier_rows(report: Path) -> dict[str, Row]:
    """The rows of an earlier run's report, by input. A row that a kill cut short is left out."""
    rows = {}
    with suppress(OSError), report.open(encoding="utf-8", errors="replace") as lines:
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):
                row = json.loads(line)
                if row["status"] in ("ok", "doubtful", "failed"):
                    rows[row["input"]] = row
    return rows


class Reporter:
    def __init__(self, total: int, report: Path | None, kept: list[Row]) -> None:
        """`kept` holds the rows of the files that are not solved again."""
        self.total, self.report = total, report
        self.counts = Counter(row["status"] for row in kept)
        self.bar = sys.stderr.isatty() and total > 1
        if report:
            write_whole(report, "".join(json.dumps(row) + "\n" for row in kept))
        self.draw_bar()

    def add(self, row: Row) -> None:
        self.counts[row["status"]] += 1
        if self.report:
            with self.report.open("a", encoding="utf-8") as rows:
                rows.write(json.dumps(row) + "\n")
        self.clear_bar()
        outcome = f", {row['faces']} faces, in {row['output']}" if row["readings"] else ""
        _say(f"{row['input']}: {row['status']}{outcome}")
        for each in row["messages"]:
            place = " (at {:.6g}, {:.6g}, {:.6g})".format(*each["places"][0]) if each["places"] else ""
            _say(f"{row['input']}: {each['level']}: {each['text']}{place}", each["level"] == "error")
        self.draw_bar()

    def draw_bar(self) -> None:
        if self.bar:
            filled = _BAR_WIDTH * self.counts.total() // self.total
            bar = f"[{'#' * filled:<{_BAR_WIDTH}}] {self.counts.total()}/{self.total}, {self.counts['failed']} failed"
            print(bar, end="", file=sys.stderr, flush=True)

    def clear_bar(self) -> None:
        if self.bar:
            print("\r" + " " * (_BAR_WIDTH + 40), end="\r", file=sys.stderr, flush=True)

    def finish(self) -> None:
        self.clear_bar()
        if self.total > 1:
            counts = ", ".join(f"{count} {status}" for status, count in sorted(self.counts.items()))
            _say(f"{self.counts.total()} of {self.total} files: {counts}")


def _say(text: str, error: bool = False) -> None:
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "ascii"
    with suppress(BrokenPipeError):
        print(plain(text).encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
