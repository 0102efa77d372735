"""The plain data that the stages hand to each other, and that callers get back."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .tolerances import EXACT_NOISE

if TYPE_CHECKING:
    from .scene.part import Parts

Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[Any]
Loop: TypeAlias = tuple[int, ...]
Surface: TypeAlias = Literal["plane", "cylinder", "cone", "other"]
Status: TypeAlias = Literal["ok", "doubtful", "failed"]
Progress: TypeAlias = Callable[[float, str], None]

NEAR_PLANE = 0.05  # of the way from the eye to the paper. A nearer point is projected as if it were there


def sides(loop: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Each vertex of a closed loop with the next one."""
    return zip(loop, (*loop[1:], loop[0]))


def with_detour(loop: Loop, side: tuple[int, int], detour: Loop) -> Loop:
    """A closed loop with further vertices within one of its sides, if it has that side."""
    vertices: list[int] = []
    for own in sides(loop):
        vertices.append(own[0])
        if own == side:
            vertices += detour
    return tuple(vertices)


@dataclass(frozen=True, slots=True)
class Face:
    """A face as the input's lines bound it. Seen from outside, it lies left of each of its loops."""

    loops: tuple[Loop, ...]
    surface: Surface = "plane"

    def sides(self) -> list[tuple[int, int]]:
        return [side for loop in self.loops for side in sides(loop)]

    def vertices(self) -> list[int]:
        return [vertex for loop in self.loops for vertex in loop]


@dataclass(frozen=True, slots=True)
class Proposal:
    """A face that the network sees in a drawing. Its loops come in no order, and may run either way."""

    face: Face
    support: float  # from 0 to 1


@dataclass(frozen=True, eq=False)
class Message:
    """Something the user should know. `places` (k, 3) are in the input's coordinates."""

    level: Literal["info", "warning", "error"]
    code: str
    text: str
    places: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    ink: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))  # the segments that it says were set aside


@dataclass(frozen=True, eq=False)
class HintedLines:
    """Polylines (k, 2) that are one part of some kind, a detail, or what was drawn on one "layer"."""

    kind: str
    lines: list[Floats]


@dataclass(frozen=True, eq=False)
class Paint:
    """A colour on the paper: that of a stroke, or of the area that it encloses."""

    line: Floats  # (k, 2)
    colour: Floats  # (3,): linear red, green and blue
    filled: bool


@dataclass(frozen=True, eq=False)
class Linework:
    """The lines that a file or a picture shows."""

    strokes: list[Floats]  # each (k, 2), or (k, 3) from a file that has depth
    hidden: list[bool]
    weights: list[float]  # how bold each is. Only their ratios count
    notes: tuple[Message, ...] = ()  # on what was left out
    hints: tuple[HintedLines, ...] = ()
    paints: tuple[Paint, ...] = ()  # from the bottom up
    sheet: Floats | None = None  # (2, 4, 2): where a photograph has the corners of its paper, and where they lie flat

    def only(self, kept: Flags) -> "Linework":
        strokes, hidden = list(compress(self.strokes, kept)), list(compress(self.hidden, kept))
        return replace(self, strokes=strokes, hidden=hidden, weights=list(compress(self.weights, kept)))


@dataclass(frozen=True, eq=False)
class Camera:
    """Sees the point at depth z behind or before `p` at `p + z * (shear - convergence * p)`.

    That covers orthographic (both zero), oblique (shear alone) and perspective views. Solvers work with
    "relief", `z / (1 - convergence * z)`, because planes in space stay planes in (x, y, relief).
    """

    shear: Floats = field(default_factory=lambda: np.zeros(2))
    convergence: float = 0.0
    # (3, 3): the homography from the drawing to a photograph that shows it at a slant. Only a finished reading has
    # one, and only `project` and `matrix` apply it.
    warp: Floats | None = None

    @property
    def projection(self) -> Literal["orthographic", "oblique", "perspective"]:
        return "perspective" if self.convergence else "oblique" if self.shear.any() else "orthographic"

    @property
    def matrix(self) -> Floats:
        """(3, 4): takes a point (x, y, z, 1) to (u, v, w), which the drawing has at (u / w, v / w)."""
        flat = np.array([(1, 0, -self.shear[0], 0), (0, 1, -self.shear[1], 0), (0, 0, -self.convergence, 1)]) + 0.0
        return flat if self.warp is None else self.warp @ flat

    def rays(self, points: Floats) -> Floats:
        """(n, 3): the line of sight through each of the points (n, 2) on paper, as its step for a unit of depth."""
        return np.column_stack([self.shear - self.convergence * points, np.ones(len(points))])

    def lift(self, points: Floats, relief: Floats) -> Floats:
        """(n, 3): the points in space that are seen at points (n, 2) on paper, and have that relief (n,)."""
        depth = relief / np.maximum(1 + self.convergence * relief, NEAR_PLANE)
        return np.column_stack([points, np.zeros(len(points))]) + depth[:, None] * self.rays(points)

    def project(self, points: Floats) -> Floats:
        """Points (..., 3) as x and y on paper, and relief."""
        seen, depth = points.astype(float), points[..., 2]
        if self.shear.any():
            seen[..., 0] -= depth * self.shear[..., 0]
            seen[..., 1] -= depth * self.shear[..., 1]
        if np.any(self.convergence):
            seen /= np.maximum(1 - self.convergence * points[..., 2:], NEAR_PLANE)
        if self.warp is not None:
            images = seen[..., :2] @ self.warp[:, :2].T + self.warp[:, 2]
            seen[..., :2] = images[..., :2] / images[..., 2:]
        return seen

    def vanishing(self, directions: Floats) -> Floats:
        """Where lines along each direction meet, as homogeneous rows (x, y, relief, weight)."""
        rise = directions[:, 2:]
        return np.hstack([directions[:, :2] - rise * self.shear, rise, -self.convergence * rise])

    def mirrored(self) -> "Camera":
        """The camera that sees the depth-reversed solid as the same drawing."""
        return Camera(-self.shear, -self.convergence, self.warp)


@dataclass(frozen=True, eq=False)
class Recipe:
    """The parts that one thing of a reading is made of."""

    parts: "Parts"  # about a unit in size
    pose: Floats  # (4, 4): from there to the reading
    object: int = 0  # the first of the reading's objects that it makes
    # (3, 3): the directions of its width, depth and height among the parts. Empty until `with_recipes` finds them.
    axes: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    details: tuple[tuple[Floats, float], ...] = ()  # outlines (k, 3) on its faces, each with the depth of its recess


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to read the input: a mesh of simple polygons, counter-clockwise seen from outside."""

    vertices: Floats
    polygons: list[Loop]
    faces: list[Face]
    polygon_faces: Ints  # the face that each polygon is part of
    loose_edges: Ints  # (k, 2): lines that are no polygon's side
    sources: Ints  # the input point behind each vertex, or -1 for a new one
    vertex_objects: Ints  # which of a page's separate objects each vertex belongs to, from 0
    closed: bool  # every side joins two polygons that run against each other
    inferred_faces: Ints = field(default_factory=lambda: np.zeros(0, int))  # those of which no drawn line shows a part
    on_paper: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # where a drawing has each vertex
    cameras: tuple[Camera, ...] = ()  # through which each of a drawing's objects is seen; none for a wireframe
    # For each object, a number that the separate parts of one thing share. Empty where each stands alone.
    assemblies: Ints = field(default_factory=lambda: np.zeros(0, int))
    detail_faces: Ints = field(default_factory=lambda: np.zeros(0, int))  # those made of figures drawn on a face
    up: Floats = field(default_factory=lambda: np.zeros(0))  # (3,) where its objects are a set on one floor; else empty
    square_on: bool = False  # it was read from outlines or views, so its own axes are the viewer's
    recipes: tuple[Recipe, ...] = ()  # of those things whose parts are known
    # (faces, 3): linear red, green and blue, or NaN for none. Empty where no face has a colour.
    face_colours: Floats = field(default_factory=lambda: np.zeros((0, 3)))

    @property
    def camera(self) -> Camera | None:
        """The camera of the first object, or None for a wireframe."""
        return self.cameras[0] if self.cameras else None


@dataclass(frozen=True, eq=False)
class Result:
    """Readings, best first. There are none exactly when the status is "failed"."""

    status: Status
    readings: list[Reading]
    messages: list[Message]


def failure(code: str, text: str) -> Result:
    return Result("failed", [], [Message("error", code, text)])


@dataclass(frozen=True, eq=False)
class Wireframe:
    """Points (n, 3) and edges (m, 2), centred and scaled to a diameter near one."""

    points: Floats
    edges: Ints
    sources: Ints  # the input point behind each point, or -1
    noise: float = 0.0  # how far the points may be off, judging by the gaps that were closed

    @property
    def by_hand(self) -> bool:
        """True if it was made of strokes that had to be bent to meet."""
        return bool(self.noise and (self.sources < 0).all())


@dataclass(frozen=True, eq=False)
class LineStyles:
    """How a drawing's edges were drawn, at `k` spots. There are none where all lines were drawn alike."""

    edges: Ints = field(default_factory=lambda: np.zeros(0, int))  # (k,): the edge that each spot is on
    along: Floats = field(default_factory=lambda: np.zeros(0))  # (k,): from 0 at its start to 1 at its end
    hidden: Flags = field(default_factory=lambda: np.zeros(0, bool))  # (k,)

    def __len__(self) -> int:
        return len(self.edges)

    def __getitem__(self, rows: Flags) -> "LineStyles":
        return LineStyles(self.edges[rows], self.along[rows], self.hidden[rows])


@dataclass(frozen=True, eq=False)
class Arcs:
    """The `k` chords of a drawing's curves and rulings of its cones. A circle may also be tilted the other way."""

    ends: Ints = field(default_factory=lambda: np.zeros((0, 2), int))  # (k, 2): junctions
    heights: Floats = field(default_factory=lambda: np.zeros(0))  # (k,): of the second over the first, along the normal
    normals: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # (k, 3): of the circle; zero for another curve

    def __len__(self) -> int:
        return len(self.ends)

    def __getitem__(self, rows: Flags) -> "Arcs":
        return Arcs(self.ends[rows], self.heights[rows], self.normals[rows])


@dataclass(frozen=True, eq=False)
class Drawing:
    """Junctions (n, 2) and straight edges (m, 2), centred and scaled to a diameter near one."""

    points: Floats
    edges: Ints
    sources: Ints  # the input point behind each junction, or -1
    noise: float  # how far a junction typically is from where it was meant to be
    notes: tuple[Message, ...] = ()
    penalty: float = 0.0  # a negative log prior, against the plainest reading of the ink, in the score's unit
    styles: LineStyles = field(default_factory=LineStyles)
    arcs: Arcs = field(default_factory=Arcs)
    proposals: tuple[Proposal, ...] = ()  # empty unless the network was asked

    @property
    def steps(self) -> Floats:
        return self.points[self.edges[:, 1]] - self.points[self.edges[:, 0]]

    @property
    def exact(self) -> bool:
        return self.noise <= EXACT_NOISE


@dataclass(frozen=True, eq=False)
class View:
    """A guess at the camera, and at the object's three axes where it seems to have them."""

    camera: Camera
    axes: Floats  # (3, 3), or (0, 3)
    edge_axes: Ints  # the axis that each edge seems to run along, or -1
    support: int = 0  # the corners between the two axes that meet least often; a box has eight
    penalty: float = 0.0  # a negative log prior
    edge_rises: Floats = field(default_factory=lambda: np.zeros(0))  # where circles fix them, else NaN; or empty

    def of_edges(self, rows: Flags) -> "View":
        rises = self.edge_rises[rows] if len(self.edge_rises) else self.edge_rises
        return replace(self, edge_axes=self.edge_axes[rows], edge_rises=rises)

    @property
    def end_on(self) -> bool:
        """True if an axis points almost at the viewer, so that a slight slant in the object would look the same."""
        plain = not (self.camera.shear.any() or len(self.edge_rises))
        return plain and bool(np.abs(self.axes[:, 2]).max(initial=0) > 0.96)


@dataclass(frozen=True, eq=False)
class Figure:
    """A drawing's edges and loops, or those of one connected piece of it, with its parallel edges grouped."""

    drawing: Drawing
    classes: Ints  # equal for edges that look parallel
    loops: list[Loop]
    patches: tuple[Loop, ...] = ()  # further sets of points that each lie in one face, in no order
