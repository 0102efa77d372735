"""How much a file may hold. docs/command.md lists these; input beyond them is refused at once."""

from .errors import InputError

MOST_BYTES = 100_000_000  # of a file, also once it is unpacked
MOST_BINARY_DXF_BYTES = 20_000_000  # its entities cannot be counted without parsing it
MOST_POINTS = 2_000_000  # in all the lines of a file
MOST_ELEMENTS = 200_000  # counting every repeat that `use` or a block makes
MOST_PIXELS = 110_000_000  # a phone's camera may have 108 million
LONGEST_SIDE = 65_535  # pixels, as in JPEG
DEEPEST = 100  # levels of nested elements or blocks, which are read by recursion


def check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"has more than {most:,} {what}, which is the limit")


def check_pixels(width: int, height: int) -> None:
    check_count(width * height, MOST_PIXELS, "pixels")
    check_count(max(width, height), LONGEST_SIDE, "pixels along one side")
