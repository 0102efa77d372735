"""The default face finder for wireframes: propose every plausible face, then choose the best cover."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse

from ..effort import running_budget, work
from ..faces.cover import CoverProblem, best_cover, rival_covers
from ..geometry.graphs import as_edges, canonical, components, degrees, find_edges, pairs_sharing, runs
from ..geometry.loops import Loops
from ..geometry.vectors import cross, dot, length, unit
from ..meshing.curved_face import CurvedFace
from ..model import Face, Flags, Floats, Ints, Loop, Progress, Wireframe
from ..tolerances import NEAR_SURFACE, ON_SURFACE
from .bent_loops import find_bent_loops
from .blends import find_blends
from .flat_cells import find_flat_cells
from .revolutions import is_curve
from .round_cells import find_round_cells
from .small_loops import find_small_loops, quad_warps

# Costs, against the 1 that a line earns for its second face. They only decide between complete covers.
_FLAT_COST = -0.01  # a face in a plane
_ROUND_COST = -0.008  # a face on a surface of revolution
_BENT_COST = 0.02  # a bent polygon, before the cost of its warp
_BLEND_COST = 0.4  # a free patch among curves
_UNSEAMED_COST = {"cylinder": 0.0, "cone": 0.15, "other": 0.15}  # any two rims on one axis bound such a face
_SEAM_LACKING_COST = 0.3  # added for a face without a seam, where other faces have theirs
_DISC_COST = 0.05  # a lone loop is more often the rim of a bore than of a lid
_WARP_COST = 2.0  # for each unit of a bent polygon's relative warp
_IDLE_LINE_COST = 0.4  # a line between two faces of one surface
_FOLD_COST = 6.0  # two faces that leave a line in the same direction

_FLAT_FOLD = np.cos(np.radians(0.5))  # the cosine within which two flat faces leave a line in the same direction
_BENT_FOLD = np.cos(np.radians(25))  # the wider one that holds where either face is bent
_NEARLY_FLAT = (2e-3, 1e-2)  # of the diameter: tolerances for the planes of a scan or of an artist's n-gons

# A relative warp is a loop's distance from its plane, over the root of its area.
_WORST_WARP = 0.8  # no more is charged, so that even the most twisted loop is worth a face
_MOST_WARP = 0.2  # with more, a bent loop of straight lines in a mesh is an open border, not a polygon
_SLIGHT_WARP = 0.008  # with less, a polygon may have any number of corners
_MOST_BENT_CORNERS = 6  # of a polygon with more than a slight warp
_MOST_GAP_TWIST = np.radians(110)  # between the halves of a quad that fills a gap between other faces

_THIN = 50  # tolerances. Where an edge is shorter, a tolerance so many times tighter is tried too
_LARGE_MESH_FACES = 64  # triangles and quads, from which a piece that they cover is taken without a search
_MOST_RIVALLED_CANDIDATES = 1000  # among more faces, no second cover is looked for, to bound the time


def find_wire_faces(wire: Wireframe, known: list[Face], progress: Progress) -> Iterator[tuple[list[Face], float]]:
    """The best faces to add to `known`, then other sets that close the solid, each with its cost."""
    points, edges = wire.points, wire.edges
    taken = _count_faces(edges, known)
    settled, taken = _settle_large_meshes(points, edges, known, taken)
    if (taken >= 2).all():
        yield settled, 0.0
        return
    search = _Search(wire, taken, known + settled, progress)
    for faces, cost in search.covers(max(ON_SURFACE, 1.5 * wire.noise)):
        yield settled + faces, cost


def _count_faces(edges: Ints, faces: list[Face]) -> Ints:
    """(m,): how many of the faces each of the edges (m, 2) has."""
    rows = find_edges(edges, Loops([loop for face in faces for loop in face.loops]).sides)
    return np.bincount(rows[rows >= 0], minlength=len(edges))


def _settle_large_meshes(points: Floats, edges: Ints, known: list[Face], taken: Ints) -> tuple[list[Face], Ints]:
    """The faces of large pieces whose triangles and quads already make a surface, which need no search.

    `taken` (m,) counts each edge's faces, and is returned with these added.
    """
    if len(edges) < _LARGE_MESH_FACES:
        return [], taken
    kinds = list(find_small_loops(points, edges))
    if known:
        existing = {canonical(loop) for face in known for loop in face.loops}
        kinds = [kind[[canonical(tuple(loop)) not in existing for loop in kind.tolist()]] for kind in kinds]
    piece = components(len(points), edges)
    rows = [find_edges(edges, np.stack([kind, np.roll(kind, -1, axis=1)], axis=-1)).ravel() for kind in kinds]
    counts = taken + np.bincount(np.concatenate(rows), minlength=len(edges))

    def per_piece(which: Flags) -> Floats:
        return np.bincount(piece[edges[:, 0]], which, len(points))

    sound = (per_piece((counts < 1) | (counts > 2)) == 0) & (per_piece(counts == 2) >= 3 * per_piece(counts == 1))
    sound &= sum(np.bincount(piece[kind[:, 0]], minlength=len(points)) for kind in kinds) >= _LARGE_MESH_FACES
    triangles, quads = (kind[sound[piece[kind[:, 0]]]] for kind in kinds)
    bent = (quad_warps(points.take(quads, axis=0)) > ON_SURFACE).tolist()
    faces = [Face((loop,)) for loop in map(tuple, triangles.tolist())]
    faces += [Face((loop,), "other" if flag else "plane") for loop, flag in zip(map(tuple, quads.tolist()), bent)]
    return faces, np.where(sound[piece[edges[:, 0]]], counts, taken)


class _Search:
    """Candidates for the edges that lack a face. A chain of edges counts as one line."""

    def __init__(self, wire: Wireframe, taken: Ints, known: list[Face], progress: Progress) -> None:
        edges, taken = wire.edges[taken < 2], taken[taken < 2]
        self.points, self.edges, self.progress = wire.points, edges, progress
        self.by_hand = wire.by_hand
        self.branching = degrees(len(wire.points), wire.edges) > 2
        self.chains = runs(edges) if 2 in degrees(len(wire.points), edges) else list(map(tuple, edges.tolist()))
        chain_of, links = np.zeros(len(edges), np.int64), Loops(self.chains)
        onward = links.following > np.arange(len(links.following))
        chain_of[find_edges(edges, links.sides[onward])] = links.owners[onward]
        lines, self.line_of = np.unique(2 * chain_of + taken, return_inverse=True)
        self.line_chains, self.taken = np.divmod(lines, 2)
        ends = set(edges.ravel().tolist()) if known else set()
        self.known = [face for face in known if not ends.isdisjoint(face.loops[0])]

    def covers(self, tightest: float) -> Iterator[tuple[list[Face], float]]:
        """The best faces at the tolerance that covers the lines best, and then their rivals, each with its cost."""
        attempts = []
        tolerances = [tightest, max(NEAR_SURFACE, 3 * tightest)]
        # Within the usual tolerance, both sides of a very thin part lie in one plane.
        if length(np.diff(self.points[self.edges], axis=1)).min() < _THIN * tightest:
            tolerances.insert(1, tightest / _THIN)
        for tolerance in tolerances:
            attempts.append(self.attempt(tolerance))
            _, problem, chosen = attempts[-1]
            if (problem.counts(chosen) == 2).all() or running_budget().spent:
                break
        candidates, problem, chosen = min(attempts, key=lambda each: round(each[1].loss(each[2])))
        rivals = rival_covers(problem, chosen) if len(candidates) <= _MOST_RIVALLED_CANDIDATES else ()
        for cover in itertools.chain([chosen], rivals):
            yield [candidates[i] for i in np.flatnonzero(cover)], problem.loss(cover)

    def attempt(self, tolerance: float) -> tuple[list[Face], CoverProblem, Flags]:
        """The candidates at one tolerance, their cover problem, and which of them its best cover has.

        Plain faces come first. Others are looked for round the lines that still lack one, and then all compete.
        """
        self.progress(0.2, "Finding flat faces")
        flat = find_flat_cells(self.points, self.edges, self.chains, tolerance)
        candidates, idle = list(flat.faces), list(flat.fillings)
        present: set[frozenset[Loop]] = set()

        def add(faces: Iterable[Face]) -> bool:
            count = len(candidates)
            for face in faces:
                work(0.1)
                if not present:
                    present.update(map(_border_key, candidates))
                if _border_key(face) not in present:
                    present.add(_border_key(face))
                    candidates.append(face)
            return len(candidates) > count

        def off_the_planes(faces: Iterable[Face]) -> Iterator[Face]:
            return (face for face in faces if not set.intersection(*(flat.planes_at[v] for v in face.vertices())))

        self.progress(0.45, "Finding round faces")
        # Looking for exact surfaces among rough strokes takes minutes, and finds none.
        round_cells = [] if self.by_hand else find_round_cells(self.points, self.chains, tolerance)
        for cells in round_cells:
            first = len(candidates)
            add(cells)
            for (i, one), (j, other) in itertools.combinations(enumerate(candidates[first:], first), 2):
                if {canonical(loop) for loop in one.loops} & {canonical(loop) for loop in other.loops}:
                    idle.append((i, j))
        add(off_the_planes(self.polygons(flat.small_loops, tolerance)))
        self.progress(0.55, "Choosing faces")
        problem = self.problem(candidates, idle)
        chosen = best_cover(problem)
        for find in (self.blends, self.bent_polygons):
            if (counts := problem.counts(chosen)).min() < 2 and add(off_the_planes(find(counts, tolerance))):
                problem = self.problem(candidates, idle)
                chosen = best_cover(problem)
        return candidates, problem, chosen

    def polygons(self, loops: list[Loop], tolerance: float) -> list[Face]:
        warps = Loops(loops).warps(self.points) if loops else ()
        return [Face((loop,), "other" if warp > tolerance else "plane") for loop, warp in zip(loops, warps)]

    def wanting(self, counts: Floats) -> list[Loop]:
        """The chains that have fewer than two faces, by the `counts` of each line's faces."""
        return [self.chains[each] for each in np.unique(self.line_chains[counts < 2])]

    def blends(self, counts: Floats, tolerance: float) -> list[Face]:
        # A chain that is a settled mesh's border is no curve, however gently it turns.
        plain = [chain for chain in self.chains if not self.branching[list(chain[1:-1])].any()]
        found = find_blends(self.points, plain, sorted(set(plain).intersection(self.wanting(counts))))
        return [face for face in found if Loops(face.walks).warps(self.points)[0] > tolerance]

    def bent_polygons(self, counts: Floats, tolerance: float) -> list[Face]:
        wanting, edges = self.wanting(counts), self.edges[((counts < 2) & (self.taken == 0))[self.line_of]]
        loops = list(filter(self.may_bend, find_bent_loops(self.points, wanting, self.chains)))
        # A quad that is twisted over is a polygon only where it fills a gap between others.
        gaps = self.edges[counts[self.line_of] == 1]
        loops += [tuple(quad) for quad in find_small_loops(self.points, gaps, _MOST_GAP_TWIST)[1].tolist()]
        planes = (find_flat_cells(self.points, edges, runs(edges), each) for each in _NEARLY_FLAT if len(edges))
        cells = [face for each in planes for face in each.faces]
        cells = [face for face in cells if _relative_warps(self.points, Loops(face.loops))[0] <= _SLIGHT_WARP]
        return self.polygons(loops, tolerance) + [Face(face.loops, "other") for face in cells]

    def may_bend(self, loop: Loop) -> bool:
        """True if a bent loop may be a face: it is one closed line, has a curve, or is a small, mildly bent polygon."""
        work(0.0003 * len(self.chains))
        members = set(loop)
        chains = [chain for chain in self.chains if members.issuperset(chain)]
        plain = [chain for chain in chains if not self.branching[list(chain[1:-1])].any()]
        if len(chains) == len(plain) == 1 or any(is_curve(self.points, chain) for chain in plain):
            return True
        return len(loop) <= _MOST_BENT_CORNERS and _relative_warps(self.points, Loops([loop]))[0] <= _MOST_WARP

    def problem(self, candidates: list[Face], idle: list[tuple[int, int]]) -> CoverProblem:
        """The cover problem of the candidates. `idle` pairs of them lie in one surface, and share a line."""
        faces, count = candidates + self.known, len(candidates)
        if not count:
            return CoverProblem(sparse.csr_matrix((len(self.taken), 0)), np.zeros(0), self.taken)
        loops = Loops([loop for face in faces for loop in face.loops])
        loop_faces = np.repeat(range(len(faces)), [len(face.loops) for face in faces])
        firsts = np.searchsorted(loop_faces, range(len(faces)))
        surfaces = np.array([face.surface for face in faces])
        owners, rows = loop_faces[loops.owners], find_edges(self.edges, loops.sides)

        used = np.column_stack(np.divmod(np.unique((self.line_of[rows] * count + owners)[owners < count]), count))
        seams = [(i, *seam) for i, face in enumerate(candidates) if isinstance(face, CurvedFace) for seam in face.seams]
        if seams:
            seam_lines = self.line_of[find_edges(self.edges, np.array(seams)[:, 1:])]
            twice = np.unique(np.column_stack([seam_lines, np.array(seams)[:, 0]]), axis=0)
            used = np.vstack([used, twice, twice])
        uses = sparse.csr_matrix((np.ones(len(used)), tuple(used.T)), (len(self.taken), count))

        costs = np.array([_face_cost(face, bool(seams)) for face in faces])
        curved = np.array([isinstance(face, CurvedFace) for face in faces])
        warps = _relative_warps(self.points, loops)[firsts].clip(max=_WORST_WARP)
        costs += _WARP_COST * warps * ((surfaces == "other") & ~curved)
        lines_used = uses.getnnz(axis=0)
        costs[:count] += _DISC_COST * (lines_used == 1)
        normals = unit(loops.areas(self.points))[firsts] * ~curved[:, None]
        steps = self.points[loops.vertices[loops.following]] - self.points[loops.vertices]
        wings = unit(cross(normals[owners], steps))[rows >= 0]
        pairs = pairs_sharing(rows[rows >= 0])
        rivals = owners[rows >= 0][pairs]
        limits = np.where((surfaces[rivals] == "plane").all(axis=1), _FLAT_FOLD, _BENT_FOLD)
        folds = np.unique(np.sort(rivals[dot(wings[pairs[:, 0]], wings[pairs[:, 1]]) > limits], axis=1), axis=0)
        # A candidate that folds onto an existing face earns nothing, and so is never taken.
        barred = np.isin(np.arange(count), folds[folds[:, 1] >= count, 0])
        costs[:count][barred] = _FOLD_COST
        uses = (uses @ sparse.diags(1.0 - barred)).tocsr()
        uses.eliminate_zeros()
        folds = folds[folds[:, 1] < count]
        clash_costs = np.repeat([_FOLD_COST, _IDLE_LINE_COST], [len(folds), len(idle)])
        return CoverProblem(uses, costs[:count], self.taken, np.vstack([folds, as_edges(idle)]), clash_costs)


def _relative_warps(points: Floats, loops: Loops) -> Floats:
    return loops.warps(points) / np.sqrt(np.maximum(length(loops.areas(points)), 1e-300))


def _face_cost(face: Face, has_seams: bool) -> float:
    if not isinstance(face, CurvedFace):
        return _FLAT_COST if face.surface == "plane" else _BENT_COST
    if not face.revolution:
        return _BLEND_COST
    if not face.unseamed:
        return _ROUND_COST
    return _UNSEAMED_COST[face.surface] + (_SEAM_LACKING_COST if has_seams else 0.0)


def _border_key(face: Face) -> frozenset[Loop]:
    seams = face.seams if isinstance(face, CurvedFace) else ()
    return frozenset([*map(canonical, face.loops), *(tuple(sorted(seam)) for seam in seams)])
