"""Helpers for the text of messages."""


def counted(count: int, noun: str) -> str:
    """The count with its noun. The plural goes before any "of" or "off", as in "2 lines of hatching"."""
    head, of, tail = noun.partition(" of")
    return f"{count:,} {head}{'' if count == 1 else 's'}{of}{tail}"
