"""PNG and JPEG in. The header is read here, so that a picture that is too large is never decoded."""

import io
import re
import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from ..errors import InputError
from ..limits import MOST_ELEMENTS, check_count, check_pixels
from ..model import Floats

# From a file's bytes to its pixels (h, w, c), top row first, as they are stored.
Decoder = Callable[[bytes], Floats]

_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8"
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}  # the JPEG markers that give a size
_SCAN = 0xDA  # the marker after which the pixels come
_SEGMENT = re.compile(rb"\xff[\xc0-\xcf\xda-\xfe]")  # a marker that a length follows
_EXIF = b"Exif\0\0"
_ORIENTATION = 0x0112
_DAMAGED = "is a damaged picture, or is cut off. Save it again"


def decode_with_pillow(data: bytes) -> Floats:
    try:
        from PIL import Image
    except ImportError as error:
        raise InputError("needs Pillow. Install it with: pip install pillow") from error
    try:
        # The size has been checked against the project's own limit.
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as image,
        ):
            if image.mode.startswith("I"):
                return np.asarray(image).astype(np.uint16)[..., None]
            mode = "RGBA" if image.has_transparency_data else "RGB"
            return np.asarray(image if image.mode == mode else image.convert(mode))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(_DAMAGED) from error


def check_picture(data: bytes) -> bytes:
    """Its EXIF data. Raises `InputError` unless it is a PNG or JPEG within the limits."""
    if not data.startswith((_PNG, _JPEG)):
        raise InputError("is no PNG or JPEG picture. Save it as one")
    try:
        width, height, exif = _png_header(data) if data.startswith(_PNG) else _jpeg_header(data)
    except struct.error as error:
        raise InputError(_DAMAGED) from error
    check_pixels(width, height)
    return exif.removeprefix(_EXIF)


def read_picture(data: bytes, decode: Decoder = decode_with_pillow) -> Floats:
    """The pixels (h, w, c), top row first, turned as the file's EXIF data say."""
    orientation = _orientation(check_picture(data))
    # Decoders differ in which stray bytes they forgive.
    pixels = decode(b"".join([_JPEG, *_jpeg_segments(data)]) if data.startswith(_JPEG) else data)
    pixels = pixels.swapaxes(0, 1) if orientation in (5, 6, 7, 8) else pixels
    return pixels[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]


def _png_header(data: bytes) -> tuple[int, int, bytes]:
    """The EXIF chunk may come before the pixels or after them."""
    width, height = struct.unpack_from(">II", data, 16)
    place = len(_PNG)
    while place + 8 <= len(data):
        size, kind = struct.unpack_from(">I4s", data, place)
        if kind == b"eXIf":
            return width, height, data[place + 8 : place + 8 + size]
        place += size + 12
    return width, height, b""


def _jpeg_segments(data: bytes) -> Iterator[bytes]:
    """Each from its marker on, without any bytes between them. The first scan takes the rest of the file."""
    place, count = len(_JPEG), 0
    while marker := _SEGMENT.search(data, place):
        check_count(count := count + 1, MOST_ELEMENTS, "segments")
        start = marker.start()
        place = len(data) if marker[0][1] == _SCAN else start + 2 + int.from_bytes(data[start + 2 : start + 4])
        yield data[start:place]


def _jpeg_header(data: bytes) -> tuple[int, int, bytes]:
    segments = list(_jpeg_segments(data))
    sizes = [struct.unpack_from(">HH", each, 5) for each in segments if each[1] in _FRAMES]
    if len(sizes) != 1:
        raise InputError(_DAMAGED)
    return sizes[0][1], sizes[0][0], next((each[4:] for each in segments if each.startswith(_EXIF, 4)), b"")


def _orientation(exif: bytes) -> int:
    """From 1, for a picture that is stored upright, to 8."""
    order = "<" if exif.startswith(b"II") else ">"
    with suppress(struct.error):
        (start,) = struct.unpack_from(f"{order}I", exif, 4)
        for row in range(struct.unpack_from(f"{order}H", exif, start)[0]):
            tag, value = struct.unpack_from(f"{order}H6xH", exif, start + 2 + 12 * row)
            if tag == _ORIENTATION:
                return int(value)
    return 1
