"""The parts of the tour that mend, resize and colour a solid, with the mouse and keyboard alone."""

from typing import Any

from . import desk, drawings, sidebar
from .sidebar import addon, clear, meshes, new_sketch


def _draw(lines: Any) -> Any:
    yield from clear()
    yield from new_sketch()
    for line in lines:
        yield from desk.stroke(line)


def _kinds() -> list[list[str]]:
    """Of the parts of each solid that shows."""
    return [sorted(row["kind"] for row in addon("state.part_table").rows_of(it)) for it in meshes() if it.visible_get()]


def mend_a_part() -> Any:
    """A handle of two arcs is also the picture of a disc behind the box."""
    yield from _draw([*drawings.BOX, *drawings.HANDLE])
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("the box is a solid", meshes, 90)
    assert not any("tube" in each for each in _kinds())
    yield from desk.click(drawings.ON_THE_HANDLE)
    yield from desk.photograph("misread")
    yield from sidebar.click(sidebar.READ_AS)
    yield from sidebar.click(sidebar.TUBE)
    yield from desk.until("it is a box with a handle", lambda: _kinds() == [["box", "tube"]], 90)
    yield from desk.photograph("mended")


def type_a_height() -> Any:
    """The height of one leg of a table, and then the true length of its top."""
    yield from clear()
    yield from sidebar.click(sidebar.EXAMPLE)
    yield from sidebar.click(sidebar.TABLE_EXAMPLE)
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("the table is a solid", meshes)
    (table,) = meshes()
    yield 1.0
    yield from desk.click(drawings.ON_A_LEG)
    yield from sidebar.click(sidebar.HEIGHT)
    yield from desk.write("1.8")
    yield from desk.until(
        "all legs follow", lambda: [round(it.height, 3) for it in table.linelift.parts[1:]] == [1.8] * 4
    )
    yield from desk.photograph("parts")

    yield from sidebar.click(sidebar.EDGE_LENGTH)
    yield from desk.click(desk.on_screen(table, [(0, -table.dimensions.y / 2, table.dimensions.z)])[0])
    yield from desk.write("1.2")
    yield from desk.press("Return", drawings.ON_A_LEG)
    yield from desk.until("its top has that length", lambda: abs(table.dimensions.x - 1.2) < 1e-4, 10)


def colour_a_roof() -> Any:
    yield from _draw(drawings.HOUSE)
    yield from sidebar.click(sidebar.FILL)
    yield from desk.stroke(drawings.ROOF)
    yield from desk.photograph("fill")
    yield from sidebar.click(sidebar.SKETCH_TO_SOLID)
    yield from desk.until("the house is a solid", meshes)
    mesh = meshes()[0].data
    coloured = [face for face in mesh.polygons if mesh.materials[face.material_index]]
    assert coloured and all(face.normal.z > 0.1 for face in coloured)
    yield from desk.photograph("coloured")
