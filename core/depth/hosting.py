"""Place a drawing's separate pieces on each other: through holes, pockets and bosses.

A piece takes its depth from a face that holds one of its loops. Everything here is in (x, y, relief).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..geometry.graphs import canonical
from ..geometry.loops import Loops
from ..geometry.piercing import loops_containing, piercings
from ..geometry.vectors import dot, length, unit
from ..model import Face, Figure, Flags, Floats, Ints, Loop, View
from .linear import direction_rows, figure_rows, solve_robustly

# Penalties are in the score's unit. A second loop that lands on a face by chance is rare, so that reading wins.
_POCKET_PENALTY = 0.1  # for a piece that goes into the material
_BOSS_PENALTY = 0.2  # for a piece that stands out of it
_SLANT_PENALTY = 0.3  # more, if the piece is not square to its host
_CROSSING_PENALTY = 1.0  # if an edge goes through a face
_STRAY_PENALTY = 1.5  # for a piece that no face holds
_ROOM_PENALTY = 0.02  # times the root of the host's area on paper
_SUPPORT_GAIN = 0.1  # for each hole that the network is sure of

_BEAM = 6  # arrangements that are kept after each piece
_MISREAD_SHARE = 0.25  # share of a sketched piece's soft conditions that may be let go


@dataclass(frozen=True, eq=False)
class Arrangement:
    relief: Floats
    placed: Flags  # for each piece
    hosts: dict[int, int]  # for each loop that is a hole, the loop around it
    penalty: float = 0.0
    guessed: tuple[int, ...] = ()  # pieces whose place is little more than a guess


def _support(figure: Figure) -> Floats:
    """(loops, loops): how sure the network is that two loops bound one face."""
    numbers = {canonical(loop): number for number, loop in enumerate(figure.loops)}
    support = np.zeros((len(figure.loops),) * 2)
    for proposal in figure.drawing.proposals:
        members = [numbers[loop] for loop in map(canonical, proposal.face.loops) if loop in numbers]
        support[np.ix_(members, members)] += proposal.support
    return support.clip(max=1)


class Hosting:
    """Finds which face holds each separate piece. `pieces` labels the figure's points; a loop lies within one."""

    def __init__(self, figure: Figure, pieces: Ints) -> None:
        self.figure, self.pieces, self.points = figure, pieces, figure.drawing.points
        self.noise = figure.drawing.noise
        self.flat = Loops(figure.loops)
        self.loop_pieces = pieces[self.flat.vertices[self.flat.starts]]
        self.covers = loops_containing(self.points, self.flat, self.points)  # (points, loops)
        self.covers[self.flat.vertices, self.flat.owners] = False
        self.nests = np.logical_and.reduceat(self.covers[self.flat.vertices], self.flat.starts)  # (guest, host)
        self.sizes = np.abs(self.flat.areas(np.pad(self.points, ((0, 0), (0, 1))))[:, 2])
        homogeneous = np.column_stack([self.points, np.ones(len(self.points))])
        self.plane_extrapolator = cache(
            lambda loop: homogeneous @ np.linalg.pinv(homogeneous[list(figure.loops[loop])])
        )
        self.support = _support(figure)

    def arrangements(self, view: View, main: int, relief: Floats) -> list[Arrangement]:
        """Ways to place every piece, given the main one's relief, the likeliest first."""
        self.view = view
        if self.pieces.any():
            self.system = figure_rows(self.figure, view)
        start = Arrangement(relief, np.arange(self.pieces.max() + 1) == main, {})
        beam = [replace(start, hosts=self.landings(start, main))]
        for _ in range(len(start.placed) - 1):
            beam = sorted((each for old in beam for each in self.extend(old)), key=lambda each: round(each.penalty, 9))
            beam = [each for each in beam[:_BEAM] if each.penalty < beam[0].penalty + _CROSSING_PENALTY / 2]
        return beam

    def faces(self, arrangement: Arrangement) -> list[Face]:
        loops = self.figure.loops
        areas = self.flat.areas(np.column_stack([self.points, arrangement.relief]))
        found: dict[int, list[Loop]] = {i: [loop] for i, loop in enumerate(loops) if i not in arrangement.hosts}
        for guest, host in arrangement.hosts.items():
            found[host].append(loops[guest][::-1] if areas[guest] @ areas[host] > 0 else loops[guest])
        return [Face(tuple(face)) for face in found.values()]

    def extend(self, old: Arrangement) -> list[Arrangement]:
        """Place one more piece: a sure one if there is any, else the largest that has a host."""
        waiting = sorted(
            np.flatnonzero(~old.placed).tolist(),
            key=lambda piece: -np.ptp(self.points[self.pieces == piece], axis=0).sum().round(9),
        )
        fallback: list[Arrangement] = []
        for piece in waiting:
            options = sorted(self.options(old, piece), key=lambda each: each.penalty)
            if options and options[0].penalty < old.penalty + _POCKET_PENALTY / 2:
                return options
            if options and (not fallback or fallback[0].penalty > old.penalty + _CROSSING_PENALTY > options[0].penalty):
                fallback = options
        return fallback or [self.set_apart(old, waiting[0])]

    def options(self, old: Arrangement, piece: int) -> Iterator[Arrangement]:
        own, settled = self.loop_pieces == piece, old.placed[self.loop_pieces]
        settled[list(old.hosts)] = False
        members = self.pieces == piece
        rows, wanted, firmness = self.piece_system(members)
        seen: list[Floats] = []
        pairs = self.nests & (np.outer(own, settled) | np.outer(settled, own))
        for guest, host in np.argwhere(pairs).tolist():
            mouth, base = (guest, host) if own[guest] else (host, guest)
            relief = self.seat(old.relief, members, (rows, wanted, firmness), mouth, base)
            if relief is None or any(np.abs(relief - other).max() < 20 * self.noise for other in seen):
                continue
            seen.append(relief)
            new = Arrangement(relief, old.placed | (np.arange(len(old.placed)) == piece), {**old.hosts, guest: host})
            new = replace(new, hosts=self.landings(new, piece))
            penalty = self.penalty(old, new, piece, mouth, base)
            guessed = (*old.guessed, piece) if penalty > _SLANT_PENALTY else old.guessed
            penalty -= _SUPPORT_GAIN * sum(self.support[each] for each in new.hosts.items() - old.hosts.items())
            yield replace(new, penalty=old.penalty + penalty, guessed=guessed)

    def piece_system(self, members: Flags) -> tuple[Floats, Floats, Floats]:
        rows, wanted, firmness = self.system
        own = ~rows[:, ~members].any(axis=1)
        return rows[own][:, members], wanted[own], firmness[own]

    def plane(self, relief: Floats, loop: int) -> Floats:
        """The relief of a loop's plane at every point."""
        return self.plane_extrapolator(loop) @ relief[list(self.figure.loops[loop])]

    def normal(self, relief: Floats, loop: int) -> Floats:
        corners = self.view.camera.lift(self.points, relief)
        return unit(Loops([self.figure.loops[loop]]).areas(corners)[0])

    def stems(self, mouth: int) -> Ints:
        """The edges that leave a loop."""
        edges = self.figure.drawing.edges
        return edges[np.isin(edges, self.figure.loops[mouth]).sum(axis=1) == 1]

    def seat(
        self, relief: Floats, members: Flags, system: tuple[Floats, Floats, Floats], mouth: int, base: int
    ) -> Floats | None:
        """The relief with the piece's loop `mouth` in the plane of `base`; None where the piece resists that."""
        rows, wanted, firmness = system
        rim, stems = list(self.figure.loops[mouth]), self.stems(mouth)
        pins = np.eye(len(members))[rim][:, members] * 0.5
        # Where nothing else says, the piece runs square to its host.
        normals = np.tile(self.normal(relief, base), (len(stems), 1))
        square, rises = direction_rows(self.points, stems, self.view.camera, normals)
        hint = max(1e-3, 5 * self.noise)
        matrix = np.vstack([rows, pins, square[:, members]])
        goals = np.r_[wanted, 0.5 * self.plane(relief, base)[rim], rises]
        weights, judged = np.r_[firmness, np.ones(len(pins)), np.full(len(rises), hint)], len(rows) + len(pins)
        # In a sketch, a short slanted edge may pass for one along an axis. A few such may be let go.
        for _ in range(1 if self.figure.drawing.exact else 1 + int(_MISREAD_SHARE * (firmness < 1).sum())):
            solution = np.linalg.lstsq(matrix * weights[:, None], goals * weights, rcond=None)[0]
            misses = np.abs((matrix @ solution - goals) * weights)[:judged]
            if misses.max() <= 4 * self.noise:
                break
            weights[(misses * (weights[:judged] < 1)).argmax()] = 0
        else:
            return None
        seated = relief.copy()
        seated[members] = solution
        height = np.abs(seated - self.plane(relief, base))[members].max()
        return seated if height > max(4 * self.noise, 1e-3) else None

    def landings(self, arrangement: Arrangement, piece: int) -> dict[int, int]:
        """The hosts, with every loop added that the piece's place puts within another's face."""
        hosts, relief = dict(arrangement.hosts), arrangement.relief
        own, placed = self.loop_pieces == piece, arrangement.placed[self.loop_pieces]
        pairs = np.argwhere(self.nests & (np.outer(own, placed) | np.outer(placed, own)))
        for guest, host in pairs[np.argsort(self.sizes[pairs[:, 1]], kind="stable")].tolist():
            if guest not in hosts and host not in hosts and guest not in hosts.values():
                gaps = (relief - self.plane(relief, host))[list(self.figure.loops[guest])]
                if np.abs(gaps).mean() < (100 if self.figure.drawing.exact else 6) * self.noise:
                    hosts[guest] = host
        # A loop within a hole is no hole. It bounds an island, such as the floor of a tube that stands on a plate.
        holes = np.array(list(hosts), int)
        around = np.array(list(hosts.values()), int)
        islands = holes[(self.nests[np.ix_(holes, holes)] & (around[:, None] == around)).any(axis=1)]
        return {guest: host for guest, host in hosts.items() if guest not in islands}

    def penalty(self, old: Arrangement, new: Arrangement, piece: int, mouth: int, base: int) -> float:
        corners = self.view.camera.lift(self.points, new.relief)
        edges, stems = self.figure.drawing.edges, self.stems(mouth)
        edges, tolerance = edges[new.placed[self.pieces[edges[:, 0]]]], max(1e-4, 8 * self.noise)
        # An edge that passes through a hole pierces both the hole's loop and the one around it.
        outlines = [each for each in np.flatnonzero(new.placed[self.loop_pieces]) if each not in new.hosts]
        crossed, spared = (
            len(piercings(corners, edges, Loops([self.figure.loops[each] for each in some]), tolerance)) if some else 0
            for some in (outlines, list(new.hosts))
        )
        penalty = _CROSSING_PENALTY * (crossed > spared)
        if len(new.hosts) > len(old.hosts) + 1:
            return penalty - 0.01 * (len(new.hosts) - len(old.hosts))
        lean = np.abs(dot(unit(corners[stems[:, 1]] - corners[stems[:, 0]]), self.normal(new.relief, base))).mean()
        penalty += _SLANT_PENALTY * (lean < 1 - max(1e-5, 3 * self.noise))
        # A point of the piece is in the material if an odd number of faces lie before it.
        probe = np.setdiff1d(stems, self.figure.loops[mouth])[0]
        before = [
            i
            for i in np.flatnonzero(self.covers[probe] & old.placed[self.loop_pieces]).tolist()
            if self.plane(new.relief, i)[probe] > new.relief[probe]
        ]
        # A mouth is less likely to fall within a small face by chance.
        penalty += _ROOM_PENALTY * np.sqrt(self.sizes[base])
        return penalty + (_POCKET_PENALTY if len(before) % 2 else _BOSS_PENALTY)

    def set_apart(self, old: Arrangement, piece: int) -> Arrangement:
        """The arrangement with a piece that no face holds placed behind the rest, as a body of its own."""
        members, relief = self.pieces == piece, old.relief.copy()
        own = solve_robustly(*self.piece_system(members), self.noise)[0]
        relief[members] = (
            own - own.max() + old.relief[old.placed[self.pieces]].min() - 0.05 * length(np.ptp(self.points, axis=0))
        )
        placed = old.placed | (np.arange(len(old.placed)) == piece)
        return Arrangement(relief, placed, old.hosts, old.penalty + _STRAY_PENALTY, (*old.guessed, piece))
