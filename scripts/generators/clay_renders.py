"""Render a reading as a clay model: lit, with its edges drawn and its shadow on the floor. In the world, z is up."""

import numpy as np
from linelift.core import Reading
from linelift.core.geometry.rasters import ZBuffer
from linelift.core.geometry.triangulation import triangles_of
from linelift.core.geometry.vectors import axes_about, cross, dot, unit
from linelift.core.model import Flags, Floats, Ints
from scipy.ndimage import binary_dilation, gaussian_filter
from scipy.spatial.transform import Rotation

_FILLED = 0.78  # the share of the picture's side that the solid spans
_SUN = unit(np.array([-0.42, 0.8, 0.6]))  # toward the light, in the viewer's coordinates
_SHADOW_PIXELS = 2000  # along each side of the shadow map
_SHADOW_SPAN = 1.5  # the side of the shadow map, in sides of the picture
_SHADOW_BIAS = 0.006  # sides of the picture; keeps a surface from shading itself
_PENUMBRA = 0.016  # sides of the picture: the blur of the shadow on the floor
_FLOOR_SHADOW = 0.14  # the share of the floor's light that the shadow takes
_EDGE_WIDTH = 0.004  # sides of the picture
_DEPTH_JUMP = 0.03  # sides of the picture; neighbouring pixels that are further apart lie across a silhouette
_SMOOTH = np.cos(np.radians(35))  # triangles of one face that bend by less share their normals
_COOL_SHADE = np.array([0.68, 0.66, 0.72])  # red, green and blue of the light that reaches every face
_FILL = np.array([-0.1, 0.05, 0.06])  # its dot product with a normal is further light, which tells shaded faces apart
_WARM_SUN = np.array([0.36, 0.38, 0.32])  # further light on a face that looks at the sun
_EDGE_TONE = 0.3  # an edge's colour, as a share of the clay's


def view_from(yaw: float, pitch: float) -> Floats:
    """The turn (3, 3) from the world to a viewer, who is `yaw` degrees right of the front and `pitch` above it."""
    return Rotation.from_euler("zx", [-yaw, pitch - 90], degrees=True).as_matrix()


def render(reading: Reading, turn: Floats, up: Floats, clay: Floats, floor: Floats, pixels: int) -> Floats:
    """A square picture (pixels, pixels, 3), top row first and not antialiased. Colours (3,) run from 0 to 255.

    `turn` (3, 3) takes the reading to the viewer's coordinates, in which the floor's normal is `up` (3,).
    """
    points = reading.vertices @ turn.T
    points = (points - (points.min(axis=0) + points.max(axis=0)) / 2) * _FILLED / np.ptp(points[:, :2], axis=0).max()
    triangles, polygons = triangles_of(reading.vertices, reading.polygons)
    corners, faces = points[triangles], reading.polygon_faces[polygons]

    steps = (np.arange(pixels) - (pixels - 1) / 2) / pixels
    spots = np.stack(np.meshgrid(steps, -steps), axis=-1)
    z_buffer = ZBuffer(corners, 1 / pixels, pixels)
    shown = z_buffer.under(spots)
    solid = shown >= 0
    floor_depths = ((points @ up).min() - spots @ up[:2]) / up[2]
    seen = np.dstack([spots, np.where(solid, z_buffer.reliefs(spots), floor_depths)])

    normals = _normals_at(seen[solid], shown[solid], corners, _corner_normals(points, triangles, faces))
    shadowed = _in_shadow(seen, corners)
    sunlight = (normals @ _SUN).clip(0) * ~shadowed[solid]
    light = _COOL_SHADE + (normals @ _FILL)[:, None] + _WARM_SUN * sunlight[:, None]

    on_the_floor = _in_shadow(np.dstack([spots, floor_depths]), corners)
    picture = floor * (1 - _FLOOR_SHADOW * gaussian_filter(1.0 * on_the_floor, _PENUMBRA * pixels))[..., None]
    picture[solid] = clay * light
    picture[_edges(np.where(solid, faces[shown], -1), np.where(solid, seen[..., 2], 0))] = _EDGE_TONE * clay
    return picture.clip(0, 255)


def _corner_normals(points: Floats, triangles: Ints, faces: Ints) -> Floats:
    """(t, 3, 3): at each corner of triangles (t, 3), the mean normal of those round it in the same face (t,)."""
    corners = points[triangles]
    areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    fans = np.unique(faces[:, None] * len(points) + triangles, return_inverse=True)[1].reshape(-1, 3)
    sums = np.zeros((fans.max() + 1, 3))
    np.add.at(sums, fans, areas[:, None])
    smooth, flat = unit(sums[fans]), unit(areas)[:, None]
    return np.where(dot(smooth, flat)[..., None] > _SMOOTH, smooth, flat)


def _normals_at(spots: Floats, owners: Ints, corners: Floats, normals: Floats) -> Floats:
    """(s, 3): the normals (t, 3, 3) of corners (t, 3, 3), interpolated at spots (s, 3) on the triangles `owners`."""
    spokes = corners[owners] - spots[:, None]
    weights = np.linalg.norm(cross(spokes[:, [1, 2, 0]], spokes[:, [2, 0, 1]]), axis=-1)
    return unit(np.einsum("sc,sci->si", weights, normals[owners]))


def _in_shadow(spots: Floats, corners: Floats) -> Flags:
    """(...): which spots (..., 3) the triangles (t, 3, 3) hide from the sun."""
    to_sun = axes_about(_SUN).T
    shadow_map = ZBuffer(corners @ to_sun, _SHADOW_SPAN / _SHADOW_PIXELS, _SHADOW_PIXELS)
    from_sun = spots @ to_sun
    return shadow_map.reliefs(from_sun) > from_sun[..., 2] + _SHADOW_BIAS


def _edges(faces: Ints, depths: Floats) -> Flags:
    """(h, w): the pixels of lines, wherever the face (h, w) that shows changes or its depth (h, w) jumps."""
    found = np.zeros(faces.shape, bool)
    for axis in (0, 1):
        found |= faces != np.roll(faces, 1, axis)
        found |= np.abs(depths - np.roll(depths, 1, axis)) > _DEPTH_JUMP
    return binary_dilation(found, iterations=max(round(_EDGE_WIDTH * len(faces) / 2 - 0.5), 1))
