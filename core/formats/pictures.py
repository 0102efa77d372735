"""PNG, JPEG, WebP, TIFF and BMP in. The header is read here, so that a picture that is too large is never decoded."""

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

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff", ".bmp")
SIGNATURE_SIZE = 18  # bytes at a file's start that tell its format

_SIGNATURES = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8",
    "WEBP": rb"RIFF....WEBP",
    "TIFF": rb"II\*\x00|MM\x00\*",
    "BMP": rb"BM.{13}\x00\x00\x00",
}
_PNG = b"\x89PNG\r\n\x1a\n"  # the first bytes of a PNG file
_JPEG = b"\xff\xd8"  # the first bytes of a JPEG file
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}  # the JPEG markers that give a size
_SCAN = 0xDA  # the marker after which the pixels come
_SEGMENT = re.compile(rb"\xff[\xc0-\xcf\xda-\xfe]")  # a marker that a length follows
_EXIF = b"Exif\0\0"  # what EXIF data may start with
_WIDTH = 0x0100  # the TIFF tag ImageWidth
_HEIGHT = 0x0101  # the TIFF tag ImageLength
_ORIENTATION = 0x0112  # the TIFF and EXIF tag Orientation
_SHORT = 3  # the type of a tag whose value has two bytes
_OLDEST_BMP = 12  # bytes in the header of the oldest kind of BMP, whose sizes have two bytes
_DAMAGED = "is a damaged picture, or is cut off. Save it again"


def decode_with_pillow(data: bytes) -> Floats:
    try:
        from PIL import Image
    except ImportError as error:
        raise InputError("needs Pillow. Install it with: pip install pillow") from error
    try:
        # The size has been checked against the project's own limit.
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=tuple(_SIGNATURES)) as image,
        ):
            if image.mode.startswith("I"):
                return np.asarray(image).astype(np.uint16)[..., None]
            if image.mode == "F":
                return np.nan_to_num(np.asarray(image))[..., None]
            mode = "RGBA" if image.has_transparency_data else "RGB"
            return np.asarray(image if image.mode == mode else image.convert(mode))
    except (OSError, ValueError, SyntaxError, TypeError, Image.DecompressionBombError) as error:
        raise InputError(_DAMAGED) from error


def picture_format(data: bytes) -> str:
    """The format of a file that begins with these bytes, or "" if it is no picture that can be read."""
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, data, re.DOTALL)), "")


def check_picture(data: bytes) -> bytes:
    """The EXIF data of a picture file. Raises `InputError` unless it is a picture within the limits."""
    if not (kind := picture_format(data)):
        raise InputError("is no PNG, JPEG, WebP, TIFF or BMP picture. Save it as one")
    headers = {"PNG": _png_header, "JPEG": _jpeg_header, "WEBP": _webp_header, "TIFF": _tiff_header, "BMP": _bmp_header}
    try:
        width, height, exif = headers[kind](data)
    except (struct.error, KeyError) as error:
        raise InputError(_DAMAGED) from error
    check_pixels(width, height)
    return exif.removeprefix(_EXIF)


def read_picture(data: bytes, decode: Decoder = decode_with_pillow) -> Floats:
    """The pixels (h, w, c), top row first, turned as the file's EXIF data say."""
    orientation = _orientation(check_picture(data))
    # Decoders differ in which stray bytes they forgive.
    pixels = decode(b"".join([_JPEG, *_jpeg_segments(data)]) if data.startswith(_JPEG) else data)
    if orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    return pixels


def _png_header(data: bytes) -> tuple[int, int, bytes]:
    """A PNG's width, height and EXIF data, whose chunk may come before the pixels or after them."""
    width, height = struct.unpack_from(">II", data, 16)
    place = len(_PNG)
    while place + 8 <= len(data):
        size, kind = struct.unpack_from(">I4s", data, place)
        if kind == b"eXIf":
            return width, height, data[place + 8 : place + 8 + size]
        place += size + 12
    return width, height, b""


def _jpeg_segments(data: bytes) -> Iterator[bytes]:
    """A JPEG's segments, each from its marker on, without stray bytes. The first scan takes the rest of the file."""
    place, count = len(_JPEG), 0
    while marker := _SEGMENT.search(data, place):
        count += 1
        check_count(count, MOST_ELEMENTS, "segments")
        start = marker.start()
        place = len(data) if marker[0][1] == _SCAN else start + 2 + int.from_bytes(data[start + 2 : start + 4])
        yield data[start:place]


def _jpeg_header(data: bytes) -> tuple[int, int, bytes]:
    segments = list(_jpeg_segments(data))
    sizes = [struct.unpack_from(">HH", each, 5) for each in segments if each[1] in _FRAMES]
    if len(sizes) != 1:
        raise InputError(_DAMAGED)
    return sizes[0][1], sizes[0][0], next((each[4:] for each in segments if each.startswith(_EXIF, 4)), b"")


def _webp_header(data: bytes) -> tuple[int, int, bytes]:
    chunks: dict[bytes, bytes] = {}
    place, count = 12, 0
    while place + 8 <= len(data):
        count += 1
        check_count(count, MOST_ELEMENTS, "chunks")
        kind, size = struct.unpack_from("<4sI", data, place)
        chunks.setdefault(kind, data[place + 8 : place + 8 + size])
        place += 8 + size + size % 2
    if canvas := chunks.get(b"VP8X"):
        width, height = (1 + int.from_bytes(canvas[start : start + 3], "little") for start in (4, 7))
    elif lossless := chunks.get(b"VP8L"):
        (bits,) = struct.unpack_from("<I", lossless, 1)
        width, height = 1 + (bits & 0x3FFF), 1 + (bits >> 14 & 0x3FFF)
    else:
        width, height = (each & 0x3FFF for each in struct.unpack_from("<HH", chunks[b"VP8 "], 6))
    return width, height, chunks.get(b"EXIF", b"")


def _tiff_header(data: bytes) -> tuple[int, int, bytes]:
    """A TIFF's width and height, and no EXIF data, since decoders turn a TIFF themselves."""
    tags = dict(_tags(data))
    return tags[_WIDTH], tags[_HEIGHT], b""


def _bmp_header(data: bytes) -> tuple[int, int, bytes]:
    width, height = struct.unpack_from("<HH" if data[14] == _OLDEST_BMP else "<ii", data, 18)
    return abs(width), abs(height), b""


def _tags(data: bytes) -> Iterator[tuple[int, int]]:
    """The tags in the first directory of TIFF or EXIF data, each with its value as a whole number."""
    order = "<" if data.startswith(b"II") else ">"
    (start,) = struct.unpack_from(f"{order}I", data, 4)
    for row in range(struct.unpack_from(f"{order}H", data, start)[0]):
        tag, kind, value = struct.unpack_from(f"{order}HH4x4s", data, start + 2 + 12 * row)
        yield tag, struct.unpack_from(order + ("H" if kind == _SHORT else "I"), value)[0]


def _orientation(exif: bytes) -> int:
    """The EXIF orientation: from 1, for a picture that is stored upright, to 8."""
    with suppress(struct.error):
        return next((value for tag, value in _tags(exif) if tag == _ORIENTATION), 1)
    return 1
