"""SVG path data, transforms and number lists. Malformed text raises `ValueError`."""

import math
import re

import numpy as np

from ..model import Floats

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# How many numbers each command takes.
_ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}
# An arc's two flags may be written with nothing between them and the next number.
_ARC = re.compile(r"[\s,]*".join([f"({_NUMBER})"] * 3 + ["([01])"] * 2 + [f"({_NUMBER})"] * 2))
_CURVE_STEPS = np.linspace(0, 1, 17)[1:]  # the parameters at which a Bézier curve is sampled, after its start


def numbers(text: str, count: int | None = None) -> list[float]:
    values = [float(each) for each in re.findall(_NUMBER, text)]
    if re.sub(rf"{_NUMBER}|[\s,]", "", text) or not all(map(math.isfinite, values)) or count not in (None, len(values)):
        raise ValueError(f"expected plain finite numbers, not {text.strip()[:40]!r}")
    return values


def parse_path(data: str) -> list[Floats]:
    """A polyline (k, 2) for each subpath. Points are complex numbers on the way."""
    lead, *parts = re.split(r"([MmLlHhVvCcSsQqTtAaZz])", "" if data.strip() == "none" else data)
    if lead.strip() or (parts and parts[0] not in "Mm"):
        raise ValueError(f"path data must start with M, not {data.strip()[:20]!r}")
    paths: list[list[complex]] = []
    here, control, last = 0j, 0j, ""
    for letter, text in zip(parts[::2], parts[1::2]):
        command = letter.upper()
        if command == "Z":
            here, last = paths[-1][0], command
            paths[-1].append(here)
            continue
        values = numbers(_ARC.sub(r" \1 \2 \3 \4 \5 \6 \7 ", text) if command == "A" else text)
        size = _ARGUMENTS[command]
        if not values or len(values) % size:
            raise ValueError(f"path command {letter} takes numbers in groups of {size}, not {len(values)}")
        for first in range(0, len(values), size):
            group, origin = values[first : first + size], here if letter.islower() else 0j
            spots = [origin + complex(x, y) for x, y in zip(group[size % 2 :: 2], group[size % 2 + 1 :: 2])]
            if command == "M":
                paths.append(spots)
                command = "L"
            elif command in "HV":
                flat, upright = complex(origin.real + group[0], here.imag), complex(here.real, origin.imag + group[0])
                paths[-1].append(flat if command == "H" else upright)
            elif command == "A":
                paths[-1] += _arc(here, spots[-1], *group[:5])
            elif command == "L":
                paths[-1] += spots
            else:
                if command in "ST":
                    # The first control point mirrors the last one of a preceding curve of the same degree.
                    continues = last in (("C", "S") if command == "S" else ("Q", "T"))
                    spots.insert(0, 2 * here - control if continues else here)
                paths[-1] += _bezier([here, *spots])
                control = spots[-2]
            here, last = paths[-1][-1], command
    return [np.column_stack([np.real(path), np.imag(path)]) for path in paths]


def _bezier(controls: list[complex]) -> list[complex]:
    """Points along a Bézier curve after its start, by de Casteljau's method."""
    rows = np.array(controls)[:, None]
    while len(rows) > 1:
        rows = rows[:-1] * (1 - _CURVE_STEPS) + rows[1:] * _CURVE_STEPS
    return list(rows[0])


def _arc(start: complex, end: complex, rx: float, ry: float, tilt: float, large: float, sweep: float) -> list[complex]:
    """Points along an elliptical arc after its start. It is solved on the unit circle that the ellipse maps to."""
    if not rx or not ry or start == end:
        return [end]
    turn = np.exp(1j * np.radians(tilt))
    half = (start - end) / 2 / turn
    half = complex(half.real / abs(rx), half.imag / abs(ry))
    growth = max(1.0, abs(half))
    half /= growth
    centre = (1j if large == sweep else -1j) * half * math.sqrt(max(0.0, 1 / abs(half) ** 2 - 1))
    angle = np.angle((-half - centre) / (half - centre)) % math.tau - (0 if sweep else math.tau)
    spots = growth * (centre + (half - centre) * np.exp(1j * angle * np.linspace(0, 1, 33)[1:-1]))
    return [*((start + end) / 2 + turn * (spots.real * abs(rx) + 1j * spots.imag * abs(ry))), end]


def parse_transform(text: str) -> Floats:
    """The matrix (3, 3) of a `transform` attribute."""
    matrix = np.eye(3)
    for name, arguments in re.findall(r"(\w+)\s*\(([^)]*)\)", text):
        match name, numbers(arguments):
            case "matrix", [a, b, c, d, e, f]:
                step = [[a, c, e], [b, d, f]]
            case "translate", [x, *rest]:
                step = [[1, 0, x], [0, 1, rest[0] if rest else 0]]
            case "scale", [x, *rest]:
                step = [[x, 0, 0], [0, rest[0] if rest else x, 0]]
            case "rotate", [angle, *pivot] if len(pivot) in (0, 2):
                cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
                x, y = pivot or (0, 0)
                step = [[cos, -sin, x - cos * x + sin * y], [sin, cos, y - sin * x - cos * y]]
            case "skewX", [angle]:
                step = [[1, np.tan(np.radians(angle)), 0], [0, 1, 0]]
            case "skewY", [angle]:
                step = [[1, 0, 0], [np.tan(np.radians(angle)), 1, 0]]
            case _:
                raise ValueError(f"{name}({arguments[:40]}) is not a transform")
        matrix = matrix @ np.vstack([step, [0, 0, 1]])
    return matrix
