"""Read text however it was saved, and write it whole or not at all."""

import codecs
import gzip
import io
import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError
from .limits import MOST_BYTES, check_count

_GZIP_SIGNATURE = b"\x1f\x8b"
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def check_file(path: Path) -> None:
    try:
        status = path.stat()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError("is not a plain file")
    check_count(status.st_size, MOST_BYTES, "bytes")


def read_bytes(path: Path) -> bytes:
    check_file(path)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from error


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32. A gzip file is unpacked first."""
    data = read_bytes(path)
    if data.startswith(_GZIP_SIGNATURE):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError("is a damaged gzip file, or is cut off") from error
        check_count(len(data), MOST_BYTES, "bytes once unpacked")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    # The geometry is all ASCII, so a legacy code page can only garble names and comments.
    return data.decode(encoding, errors="replace")


def scratch_for(path: Path) -> Path:
    return path.with_name(f".{path.name}.part")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A scratch file to write. It takes the path's place only once it is complete and on the disk."""
    scratch = scratch_for(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_whole(path: Path, content: str | bytes) -> None:
    with whole_file(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def plain(text: str) -> str:
    """The text with control characters spelled out, so that a name from a file cannot steer a terminal or break XML."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
