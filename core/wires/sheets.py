"""Take back faces that a sheet does not want: a lid that doubles back over it, and plugs in a plate's holes."""

import numpy as np

from ..geometry.graphs import canonical, components, edge_keys, groups, pairs_sharing
from ..geometry.loops import Loops
from ..geometry.vectors import cross, dot, length, unit
from ..meshing.curved_face import CurvedFace
from ..meshing.shells import find_shells
from ..model import Face, Floats
from .networks import is_free

_DOMINANT = 1.5  # a lid has more than so many times the area of any other face
_FACING_ALONG = 0.3  # the cosine to the lid's normal from which a face looks the same way
_LITTLE_ALONG = 0.1  # of the lid's area: the most that may look the same way
# The cosine of the angle below which a sheet lies close over a flat lid, which is then not meant.
_ACUTE = np.cos(np.radians(50))
_PLAINLY_BENT = 0.04  # a lid's warp, as a share of its width. An artist's polygon has less


def without_lids(points: Floats, faces: list[Face], asked: bool) -> list[Face]:
    """The faces without each one that alone closes a shell, and faces against all the rest of it.

    A flat one is a solid's floor, unless the user `asked` for a sheet or free patches lie close over it.
    """
    if len(faces) < 3 or not (asked or any(face.surface == "other" for face in faces)):
        return faces
    outlines = Loops([face.loops[0] for face in faces])
    areas = outlines.areas(points)
    sizes = length(areas)
    pairs = pairs_sharing(edge_keys(outlines.sides))
    lids = set()
    for members in groups(components(len(faces), outlines.owners[pairs])):
        order = members[np.argsort(-sizes[members].round(12), kind="stable")]
        lid, rest = faces[order[0]], [faces[each] for each in order[1:]]
        if len(rest) < 2 or not _may_be_a_lid(points, lid, rest, sizes[order], asked):
            continue
        loops = Loops([face.loops[0] for face in (lid, *rest)])
        shells = find_shells(points, loops)
        outward = areas[order] * np.where(shells.flips, -1, 1)[:, None]
        along = unit(outward[1:]) @ unit(outward[0]) > _FACING_ALONG
        doubles_back = shells.closed.all() and sizes[order[1:]] @ along < _LITTLE_ALONG * sizes[order[0]]
        if doubles_back and (asked or lid.surface != "plane" or _lies_close_over(points, loops)):
            lids.add(order[0])
    return [face for number, face in enumerate(faces) if number not in lids]


def _may_be_a_lid(points: Floats, lid: Face, rest: list[Face], sizes: Floats, asked: bool) -> bool:
    """True if a shell's largest face has the size and shape of a lid. `sizes` are all the areas, the largest first."""
    if len(lid.loops) != 1 or (isinstance(lid, CurvedFace) and lid.revolution and not asked):
        return False
    dominant = sizes[0] > _DOMINANT * sizes[1]
    if lid.surface == "plane":
        return dominant and (asked or 2 * sum(is_free(points, face) for face in rest) > len(rest))
    # A sheet has corners or curves on its border. An artist's polygon has a junction at every vertex.
    lone = np.bincount([each for face in rest for each in face.vertices()], minlength=len(points))[lid.vertices()] == 1
    if lone.mean() > 1 / 2 and is_free(points, lid):
        return dominant or all(face.surface == "plane" for face in rest)
    corners = points[list(lid.loops[0])]
    _, width, warp = np.linalg.svd(corners - corners.mean(axis=0), compute_uv=False)
    return bool(len(corners) > 4 and lone.any() and warp > _PLAINLY_BENT * width)


def _lies_close_over(points: Floats, loops: Loops) -> bool:
    """True if the first of the loops, which is flat, meets the others at a sharp angle on average."""
    pairs = np.sort(pairs_sharing(edge_keys(loops.sides)), axis=1)
    pairs = pairs[loops.owners[pairs[:, 0]] == 0]
    steps = np.diff(points[loops.sides[pairs]], axis=2)[:, :, 0]
    wings = unit(cross(loops.areas(points)[loops.owners[pairs]], steps))
    return bool(np.average(dot(wings[:, 0], wings[:, 1]), weights=length(steps[:, 0])) > _ACUTE)


def without_plugs(faces: list[Face]) -> list[Face]:
    """The faces without those that fill the holes of a flat plate. What lies within a hole is a plate again."""
    hosts = {canonical(hole): face for face in faces if len(face.loops) > 1 for hole in face.loops[1:]}
    if not (hosts and any(canonical(face.loops[0]) in hosts for face in faces)):
        return faces
    outlines = Loops([loop for face in faces for loop in face.loops])
    keys, counts = np.unique(edge_keys(outlines.sides), return_counts=True)

    def depth(face: Face) -> float:
        """How many faces lie round it; NaN unless the outermost stands alone."""
        if face.surface == "plane" and (host := hosts.get(canonical(face.loops[0]))):
            return 1 + depth(host)
        return 0 if (counts[np.searchsorted(keys, edge_keys(Loops(face.loops[:1]).sides))] == 1).all() else np.nan

    return [face for face in faces if canonical(face.loops[0]) not in hosts or depth(face) % 2 != 1]
