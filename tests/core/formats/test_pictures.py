import io
import struct
import zlib
from contextlib import suppress

import numpy as np
import pytest
from linelift.core import InputError
from linelift.core.cli.reading import read_lines
from linelift.core.formats import pictures
from linelift.core.formats.pictures import read_picture
from PIL import Image, ImageOps

PICTURE = Image.fromarray(np.random.default_rng(0).integers(255, size=(16, 24, 3), dtype=np.uint8))


def saved(kind, picture=PICTURE, **options):
    picture.save(data := io.BytesIO(), kind, **options)
    return data.getvalue()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_orientation(kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    data = saved(kind, exif=exif)
    assert np.array_equal(read_picture(data), ImageOps.exif_transpose(Image.open(io.BytesIO(data))))


@pytest.mark.parametrize(("kind", "mode"), [("PNG", "P"), ("PNG", "1"), ("PNG", "LA"), ("JPEG", "CMYK"), ("JPEG", "L")])
def test_colour_modes(kind, mode):
    pixels = read_picture(saved(kind, Image.new("RGB", (8, 6), "white").convert(mode)))
    assert pixels.shape[:2] == (6, 8) and pixels.min() > 250


def sized(width, height):
    data = saved("PNG")
    return data[:16] + struct.pack(">II", width, height) + data[24:]


@pytest.mark.parametrize(("size", "cause"), [((11000, 11000), "110,000,000 pixels"), ((60_000_000, 1), "one side")])
def test_too_many_pixels_are_refused_before_decoding(size, cause):
    with pytest.raises(InputError, match=cause):
        read_picture(sized(*size), decode=None)


@pytest.mark.parametrize("size", [(9248, 6936), (12000, 9000)])
def test_the_sizes_of_phone_cameras_are_allowed(size):
    assert read_picture(sized(*size), decode=lambda data: np.ones((2, 3, 1))).shape == (2, 3, 1)


def turning():
    exif = Image.Exif()
    exif[0x0112] = 6
    return exif


@pytest.mark.parametrize("stray", [b"\0", b"\0\0\0junk", b"\xff\xff", b"\xff\0"])
@pytest.mark.parametrize("marker", [b"\xff\xe0", b"\xff\xe1", b"\xff\xdb", b"\xff\xc0", b"\xff\xda"])
def test_stray_bytes_between_segments_change_nothing(stray, marker):
    data = saved("JPEG", exif=turning())
    assert np.array_equal(read_picture(data.replace(marker, stray + marker, 1)), read_picture(data))


def test_exif_may_follow_the_size_or_the_pixels():
    exif = turning().tobytes()
    segment = b"\xff\xe1" + struct.pack(">H", len(exif) + 2) + exif
    chunk = struct.pack(">I", len(exif) - 6) + b"eXIf" + exif[6:] + struct.pack(">I", zlib.crc32(b"eXIf" + exif[6:]))
    late = saved("JPEG").replace(b"\xff\xda", segment + b"\xff\xda", 1), saved("PNG")[:-12] + chunk + saved("PNG")[-12:]
    assert [read_picture(each).shape[:2] for each in late] == [(24, 16)] * 2


@pytest.mark.parametrize("data", [b"", saved("GIF"), saved("PNG")[:20], saved("PNG")[:200], saved("JPEG")[:700]])
def test_broken_files(data):
    with pytest.raises(InputError, match=r"no PNG, JPEG|damaged"):
        read_picture(data)


FURTHER = [("WEBP", {"lossless": True}), ("WEBP", {}), ("TIFF", {}), ("TIFF", {"compression": "tiff_lzw"}), ("BMP", {})]


@pytest.mark.parametrize(("kind", "options"), FURTHER)
def test_further_formats_are_read_by_content_and_judged_by_their_headers(kind, options, monkeypatch, tmp_path):
    data, sizes = saved(kind, **options), []
    monkeypatch.setattr(pictures, "check_pixels", lambda *size: sizes.append(size))
    assert np.array_equal(read_picture(data), Image.open(io.BytesIO(data))) and sizes == [(24, 16)]
    (path := tmp_path / "scan.dat").write_bytes(saved(kind, Image.new("RGB", (40, 40), "white"), **options))
    assert read_lines(path, None, (), pictures.decode_with_pillow).paper


@pytest.mark.parametrize(("kind", "options"), FURTHER)
def test_a_damaged_one_is_read_or_refused(kind, options):
    data, random = saved(kind, **options), np.random.default_rng(0)
    with pytest.raises(InputError):
        read_picture(data[: len(data) // 3])
    for _ in range(150):
        damaged = bytearray(data)
        damaged[random.integers(-60, 130)] = random.integers(256)
        with suppress(InputError):
            assert read_picture(bytes(damaged)).ndim == 3
