"""What the overlay shows of a sketch's result: the edges that were read, the problems and the ghost."""

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from ...core.api import upright_pose
from ...core.camera.upright import pose_over_lines
from ...core.cleanup.notes import segments_of
from ...core.geometry.graphs import as_edges, distinct_edges, find_edges
from ...core.geometry.triangulation import triangles_of
from ...core.geometry.vectors import transformed, unit
from ...core.meshing.objects import split_assemblies
from ...core.model import Floats, Ints, Reading, Result
from ...core.world.placing import Placer
from ...core.world.sketch import Sketch
from ..state.insight import Insight, problems_of

_SIDE_VIEW = np.radians(-70)  # radians about the up axis, by which the small copy of a reading is turned
_ELSEWHERE = 0.04  # share of the solid's size by which a corner must miss the rival's to be marked


def insight_into(sketch: Sketch, result: Result, number: int, ghost: bool) -> Insight:
    """What to show of the reading with that number, from 1. With `ghost`, its triangles are included."""
    paper = sketch.viewpoint.paper
    found = Insight(sketch.name, problems_of(result, paper.to_world))
    found.set_aside = [(each.code, paper.to_world(each.ink)) for each in result.messages if len(each.ink)]
    hinted = [each for hint in sketch.part_hints if hint.kind != "nothing" for each in hint.strokes]
    if lines := [sketch.lines[row] for row in hinted if len(sketch.lines[row]) > 1]:
        found.set_aside.append(("hinted", paper.to_world(np.pad(segments_of(lines), ((0, 0), (0, 0), (0, 1))))))
    if not result.readings:
        return found
    reading = result.readings[min(number, len(result.readings)) - 1]
    spots = paper.to_world(np.pad(reading.on_paper, ((0, 0), (0, 1))))
    shown = [face for each, face in enumerate(reading.faces) if each not in reading.inferred_faces]
    drawn = np.vstack([as_edges(side for face in shown for side in face.sides()), reading.loose_edges])
    edges = distinct_edges(np.vstack([as_edges(side for face in reading.faces for side in face.sides()), drawn]))
    seen = find_edges(drawn, edges) >= 0
    found.edges, found.inferred = spots[edges[seen]], spots[edges[~seen]]
    found.junctions = spots[np.bincount(edges.ravel(), minlength=len(spots)) != 2]

    if len(result.readings) > 1 and not ghost:
        rival = result.readings[1] if reading is result.readings[0] else result.readings[0]
        found.aside, found.differing = _from_the_side(reading, rival, edges, sketch)
    for part in split_assemblies(reading) if ghost else ():
        corners = transformed(Placer(sketch, result).to_world(part), part.vertices)
        found.ghost = np.vstack([found.ghost, corners[triangles_of(part.vertices, part.polygons)[0]]])
    return found


def _from_the_side(reading: Reading, rival: Reading, edges: Ints, sketch: Sketch) -> tuple[Floats, Floats]:
    """A small, turned copy of the edges below the drawing, each (k, 2, 3): where the rival agrees, and where not."""
    ours, theirs = (transformed(pose_over_lines(each), each.vertices) for each in (reading, rival))
    ours, theirs = (each - np.r_[0, 0, each[:, 2].mean()] for each in (ours, theirs))
    size, gaps = np.ptp(ours, axis=0).max(), cKDTree(theirs).query(ours)[0]
    differing = (gaps > max(_ELSEWHERE * size, 0.7 * gaps.max()))[edges].any(axis=1)
    up = pose_over_lines(reading)[:3, :3] @ upright_pose(reading)[2, :3]
    turned = Rotation.from_rotvec(_SIDE_VIEW * unit(up)).apply(ours - ours.mean(axis=0)) / 2
    turned += np.r_[ours[:, 0].mean(), ours[:, 1].min() - size / 12 - turned[:, 1].max(), 0]
    lines = sketch.viewpoint.paper.to_world(turned)[edges]
    return lines[~differing], lines[differing]
