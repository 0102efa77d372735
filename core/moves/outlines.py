"""Look up the lines of many lone parts in the ink, to rank them."""

from dataclasses import dataclass

import numpy as np

from ..camera.camera_pose import CameraPose
from ..model import Floats, Ints
from ..scene.evidence import Evidence
from ..scene.form import Form, bounds_of
from ..scene.lone_pictures import lone_pictures
from ..scene.part import shares_drawn
from ..scene.scene import Scene

UNREFLECTED = np.array([[(1.0, 1.0, 1.0), (0.0, 0.0, 0.0)]])  # the signs and shifts that leave a part where it is

_SEGMENTS = 16  # sides to a circle
_SAMPLES = 56  # along the lines of one part
_ON_SURFACE = 0.012  # diameters of relief, within which a line lies on the scene's surface
_BEFORE_ALL = 2.0  # a relief. These parts have no depth yet, so only what is nearer than this surely hides them
_SURELY_SHOWN = 0.5  # the share of the lines behind a cut's mouth that need ink
_CROWDED = 1.1  # samples that one stretch of ink explains in full. More must share it


@dataclass(frozen=True, eq=False)
class Outlines:
    """`s` samples of the lines of each of `b` parts."""

    spots: Floats  # (b, s, 3): x, y and relief
    tangents: Floats  # (b, s, 2)
    lengths: Floats  # (b, s): that each stands for; none where it is hidden
    inked: Floats  # (b, s), from 0 to 1
    rows: Ints  # (b, s): of the nearest ink
    explained: Floats  # (b, s): as `inked`, but shared among samples that lie on the same ink


def outlines(
    form: Form, rings: Floats, camera_pose: CameraPose, evidence: Evidence, cut: bool, reflections: Floats = UNREFLECTED
) -> Outlines:
    """The lines that would show of parts with these rings (b, r, 2, 3). Of a cut, that may be any of them.

    Each part is first multiplied by the signs, and moved by the shifts, of its `reflections` (b or 1, 2, 3).
    """
    seen = camera_pose.project(form.vertices(rings, _SEGMENTS) * reflections[:, :1] + reflections[:, 1:])
    convex = cut or not form.section.traced
    lines = lone_pictures(form.grid(_SEGMENTS), seen, _SAMPLES, reflections[:, 0].prod(axis=1), convex, through=cut)
    inked, rows = evidence.inked(lines.spots[..., :2], lines.tangents)
    shown = lines.shown | cut
    if evidence.occluders:
        shown &= evidence.occluders.reliefs(lines.spots) < _BEFORE_ALL
    inked *= shown
    lengths = lines.spacing * shares_drawn(form, rings)[:, None]
    spacing = lines.spacing / evidence.spacing
    # The ink's samples follow each other along a stroke, so near rows are one stretch of it.
    stretches = (rows / spacing.clip(1)).astype(int) + len(evidence.samples.lengths) * np.arange(len(rings))[:, None]
    claims = np.bincount(stretches.ravel(), inked.ravel())[stretches] * spacing.clip(0, 1) * lengths / lines.spacing
    explained = inked / (claims / _CROWDED).clip(1)
    return Outlines(lines.spots, lines.tangents, lengths * shown, inked, rows, explained)


def gains_to(
    scene: Scene, form: Form, rings: Floats, cut: bool, per_undrawn: float, reflections: Floats = UNREFLECTED
) -> Floats:
    """(b,): the ink that each part would explain in a scene, less its lines that would show and have none."""
    camera_pose = scene.camera_pose
    lines = outlines(form, rings, camera_pose, scene.evidence, cut, reflections)
    reliefs = scene.surface(lines.spots)
    heights = lines.spots[..., 2] - reliefs
    if cut:
        entries = camera_pose.camera.lift(lines.spots[..., :2].reshape(-1, 2), reliefs.ravel()) @ camera_pose.turn
        entries = entries.reshape(lines.spots.shape) * reflections[:, :1] + reflections[:, 1:]
        bounds = bounds_of(rings)[:, None]
        outside = np.maximum(bounds[:, :, 0] - entries, entries - bounds[:, :, 1]).max(axis=2)
        shown = (outside < _ON_SURFACE) & (heights < _ON_SURFACE)
        needed = shown * _SURELY_SHOWN
    else:
        # A line that lies on the surface may be a seam between flush faces.
        shown, needed = heights > -_ON_SURFACE, heights > _ON_SURFACE
    explained = shown * lines.explained * scene.unexplained[lines.rows]
    return ((explained - per_undrawn * needed * (1 - lines.inked)) * lines.lengths).sum(axis=1)
