"""A reading's colours as the materials of a mesh file."""

import numpy as np

from ..model import Floats, Ints, Reading

PLAIN = "Solid"  # the name of the material of faces without a colour
_PLAIN_COLOUR = (0.8, 0.8, 0.8)  # linear red, green and blue


def materials_of(reading: Reading) -> tuple[dict[str, Floats], Ints]:
    """Each linear colour (3,) by its name, the plain one first, and the number of each polygon's (p,)."""
    materials, numbers = {PLAIN: np.array(_PLAIN_COLOUR)}, np.zeros(len(reading.faces), int)
    for face, colour in enumerate(reading.face_colours):
        if not np.isnan(colour).any():
            materials.setdefault(name := colour_name(colour), colour)
            numbers[face] = list(materials).index(name)
    return materials, numbers[reading.polygon_faces]


def colour_name(colour: Floats) -> str:
    """The material's name for a linear colour (3,). It has the hex code in sRGB, as colour pickers show it."""
    linear = colour.clip(0, 1)
    shown = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return "Colour-" + bytes(np.rint(255 * shown).astype(np.uint8)).hex().upper()


def format_mtl(reading: Reading) -> str:
    """The material library that goes with a reading's OBJ file."""
    colours = materials_of(reading)[0].items()
    return "\n".join(f"newmtl {name}\nKd {red:.6f} {green:.6f} {blue:.6f}\n" for name, (red, green, blue) in colours)
