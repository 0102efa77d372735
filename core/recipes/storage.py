"""A thing with its recipe as plain data, fit for JSON. Solids in .blend files hold this, so its keys must stay."""

from typing import Any

import numpy as np

from ..model import Camera, Face, Reading, Recipe
from ..scene.form import Form, Section
from ..scene.part import Part

Plain = dict[str, Any]

# A reading's arrays of integers.
_INTEGER_FIELDS = ("polygon_faces", "sources", "vertex_objects", "inferred_faces", "assemblies", "detail_faces")


def packed_thing(thing: Reading) -> Plain:
    """The reading of one closed thing, with its camera and its recipe, as plain data."""
    recipe, camera = thing.recipes[0], thing.cameras[0]
    return {
        **{name: getattr(thing, name).tolist() for name in (*_INTEGER_FIELDS, "vertices", "up")},
        "polygons": thing.polygons,
        "faces": [(face.loops, face.surface) for face in thing.faces],
        "face_colours": np.nan_to_num(thing.face_colours, nan=-1).tolist(),
        "square_on": bool(thing.square_on),
        "camera": (camera.shear.tolist(), float(camera.convergence)),
        "warp": None if camera.warp is None else camera.warp.tolist(),
        "parts": list(map(packed_part, recipe.parts)),
        "pose": recipe.pose.tolist(),
        "axes": recipe.axes.tolist(),
        "details": [(outline.tolist(), depth) for outline, depth in recipe.details],
    }


def unpacked_thing(plain: Plain) -> Reading:
    """The reading that `packed_thing` stored."""
    details = tuple((np.array(outline), depth) for outline, depth in plain["details"])
    parts = tuple(map(unpacked_part, plain["parts"]))
    warp = np.array(plain["warp"]) if plain.get("warp") else None
    camera, vertices = Camera(np.array(plain["camera"][0]), plain["camera"][1], warp), np.array(plain["vertices"])
    numbers: Plain = {name: np.array(plain[name], int) for name in _INTEGER_FIELDS}
    colours = np.array(plain["face_colours"], float).reshape(-1, 3)
    return Reading(
        vertices=vertices,
        polygons=list(_tuples(plain["polygons"])),
        faces=[Face(_tuples(loops), surface) for loops, surface in plain["faces"]],
        loose_edges=np.zeros((0, 2), int),
        closed=True,
        on_paper=camera.project(vertices)[:, :2],
        cameras=(camera,) * max(len(plain["assemblies"]), 1),
        up=np.array(plain["up"], float),
        square_on=plain["square_on"],
        recipes=(Recipe(parts, np.array(plain["pose"]), 0, np.array(plain["axes"]), details),),
        face_colours=np.where(colours < 0, np.nan, colours),
        **numbers,
    )


def packed_part(part: Part) -> Plain:
    form, section = part.form, part.form.section
    return {
        "section": (
            section.kind,
            section.corners,
            [(int(n), kind) for n, kind in section.walls],
            list(map(int, section.holes)),
        ),
        "axis": int(form.axis),
        "rounded": list(map(bool, form.rounded)),
        "bent": bool(form.bent),
        "bevelled": bool(form.bevelled),
        "on_curve": list(map(int, form.on_curve)),
        "rings": part.rings.tolist(),
        "cut": bool(part.cut),
        "mirrors": [(int(axis), float(plane)) for axis, plane in part.mirrors],
        "mesh": part.fixed,
    }


def unpacked_part(plain: Plain) -> Part:
    kind, corners, walls, holes = plain["section"]
    section = Section(kind, _tuples(corners), _tuples(walls), tuple(holes))
    form = Form(
        section, plain["axis"], tuple(plain["rounded"]), plain["bent"], plain["bevelled"], tuple(plain["on_curve"])
    )
    return Part(form, np.array(plain["rings"]), plain["cut"], _tuples(plain["mirrors"]), plain["mesh"])


def _tuples(rows: list[list[Any]]) -> tuple[Any, ...]:
    return tuple(map(tuple, rows))
