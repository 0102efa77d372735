"""The faces that a part may stand on. Each is the top of a fixed slab, in a world whose axes are square to it."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..camera.camera_pose import CameraPose
from ..geometry.polygons import contains
from ..geometry.rasters import ZBuffer
from ..geometry.vectors import cross, length, unit
from ..model import Floats
from ..scene.form import UP, Form, prism_rings
from ..scene.part import Part
from .host import Host

ACROSS = Form().across  # the order of the two coordinates of a spot on a face

_MOST_FACES = 3  # under the ink, that are tried
_LEAST_SHARE = 0.06  # of the ink on the face that has the most: a face with less is not tried
_ALIGNED = np.cos(np.radians(1))  # a cosine, above which a side runs along a direction
# Cosines of the steepest and the gentlest face on which a part may stand upright instead.
_SLOPES = np.cos(np.radians([65, 8]))
_GRAZING = 0.08  # a cosine: a face that is seen more nearly edge-on is not tried
_SLAB_REACH = 1.5  # diameters from the ink. The rest of a large face has no bearing on it
_TO_THE_EYE = 0.4  # of the distance to the eye, which caps `_SLAB_REACH` in perspective
_THINNEST_SLAB = 0.02  # diameters: the least thickness of a slab, and the least rise of what can hide a part
_FOOT = np.array(list(product((0.2, 0.5, 0.8), repeat=2)))  # (9, 2): where overhang is tested, as shares of the bounds


@dataclass(frozen=True, eq=False)
class Frame:
    """One face of the host, with the axes in which a part stands on it along y."""

    camera_pose: CameraPose
    level: float  # the face is the plane y = level + slope * z
    slope: float  # zero unless y is the host's own upright
    border: Floats  # (m, 2, 2): its sides
    slab: Part
    occluders: ZBuffer  # the rest of the host, where it rises above that plane

    def heights(self, spots: Floats) -> Floats:
        """(...): the face's y at spots (..., 2) on it."""
        return self.level + self.slope * spots[..., 0]

    def meet(self, paper: Floats, height: float = 0.0) -> Floats:
        """The spots (k, 2) above which, at that height, spots (k, 2) on the paper are seen."""
        starts, rays = self.camera_pose.lift(paper), self.camera_pose.camera.rays(paper) @ self.camera_pose.turn
        normal = np.array([0, 1, -self.slope])
        steps = (self.level + height - starts @ normal) / (rays @ normal).clip(1e-3)
        return (starts + steps[:, None] * rays)[:, ACROSS]

    def overhang(self, part: Part) -> float:
        """About the share of a part's foot that is off the face."""
        low, high = part.bounds[:, ACROSS]
        return float(1 - contains(self.border, low + _FOOT * (high - low)).mean())


def frames_under(host: Host, ink: Floats) -> list[Frame]:
    """The frames of the faces under spots (n, 2) of ink. The face that has the most of them comes first."""
    hit = host.surface.under(ink)
    facets = np.where(hit >= 0, host.facets[hit], -1)
    counts, found = np.bincount(facets[hit >= 0], minlength=1), []
    for facet in np.argsort(-counts, kind="stable")[:_MOST_FACES]:
        if not counts[facet] or counts[facet] < _LEAST_SHARE * counts.max():
            break
        spots = ink[facets == facet]
        middle = host.camera.lift(spots, host.surface.reliefs(spots)).mean(axis=0)
        normal = unit(host.areas[host.facets == facet].sum(axis=0))
        facing = normal @ unit(host.camera.rays(spots.mean(axis=0)[None])[0])
        if abs(facing) > _GRAZING:
            normal *= np.sign(facing)
            found.append(
                _frame(host, facet, middle, normal, normal, _border_direction(host.border(facet), host.axes, normal))
            )
            if _SLOPES[0] < normal @ host.axes[2] < _SLOPES[1]:
                found.append(_frame(host, facet, middle, normal, host.axes[2], unit(cross(normal, host.axes[2]))))
    return found


def _frame(host: Host, facet: int, middle: Floats, normal: Floats, up: Floats, across: Floats) -> Frame:
    """The frame of a facet. The `middle` of its ink and the directions are (3,), in the viewer's coordinates."""
    turn = np.column_stack([across, up, cross(across, up)])
    points, border = host.points @ turn, host.border(facet) @ turn
    slope = round(float(-(normal @ turn[:, 2]) / (normal @ up)), 12)
    heights = points[:, UP] - slope * points[:, 2]
    level = float(heights[host.triangles[host.facets == facet]].mean())

    patch = points[host.triangles[host.patches == host.patches[host.facets == facet][0]]].reshape(-1, 3)
    reach = min(_SLAB_REACH, _TO_THE_EYE / max(host.camera.convergence, 1e-9))
    bounds = np.array([patch.min(axis=0), patch.max(axis=0)]).clip(middle @ turn - reach, middle @ turn + reach)
    if slope:
        bounds[:, UP] = np.sort(level + slope * bounds[:, 2])
    else:
        bounds[:, UP] = np.clip(points[:, UP].min(), level - reach, level - _THINNEST_SLAB), level
    rings = prism_rings(bounds, UP)
    if slope:
        rings[1, :, 2] = bounds[int(slope > 0), 2]
    above = heights[host.triangles].max(axis=1) > level + _THINNEST_SLAB
    camera_pose, slab = CameraPose.known(turn, host.camera), Part(Form(), rings, fixed=True)
    return Frame(camera_pose, level, slope, border[..., ACROSS], slab, host.z_buffer(above))


def _border_direction(border: Floats, own_axes: Floats, up: Floats) -> Floats:
    """The direction square to `up` that most of the border runs along or across. The host's own axes win a tie."""
    steps = np.diff(border, axis=1)[:, 0]
    steps -= np.outer(steps @ up, up)
    longest = steps[np.argsort(-length(steps), kind="stable")[:8]]
    options = unit(np.vstack([own_axes[np.abs(own_axes @ up) < 1e-4], longest]))
    options = unit(options - np.outer(options @ up, up))
    aligned = np.maximum(np.abs(options @ unit(steps).T), np.abs(cross(options, up) @ unit(steps).T)) > _ALIGNED
    shares = aligned @ length(steps) / length(steps).sum()
    shares[: len(options) - len(longest)] += 0.25  # the host's own axes come first among the options
    return options[shares.argmax()]
