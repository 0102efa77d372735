"""The loops of a planar embedding, by Demoucron, Malgrange and Pertuiset's path addition."""

from dataclasses import dataclass

from ..model import Loop


@dataclass
class _Fragment:
    """A part of the graph that is still to be drawn."""

    inner: set[int]
    contacts: set[int]


def planar_loops(around: dict[int, list[int]]) -> list[Loop] | None:
    """The faces of a planar embedding. None unless the graph is planar and stays connected without any one vertex."""
    first = min(around)
    start = _path(around, set(around) - {first, around[first][0]}, first, {around[first][0]})
    if start is None:
        return None
    loops = [start, start[::-1]]
    loops_at = {vertex: {0, 1} for vertex in start}
    drawn = {frozenset(side) for side in zip(start, [*start[1:], first])}
    fragments = _fragments(around, set(around) - set(start), start, drawn)
    while fragments:
        homes = [set.intersection(*(loops_at[vertex] for vertex in each.contacts)) for each in fragments]
        choice = min(range(len(homes)), key=lambda number: len(homes[number]))
        fragment = fragments.pop(choice)
        if not homes[choice] or len(fragment.contacts) < 2:
            return None
        source, *targets = sorted(fragment.contacts)
        path = _path(around, fragment.inner, source, set(targets)) or [source, *targets]
        home = min(homes[choice])
        old = loops[home]
        old = old[old.index(source) :] + old[: old.index(source)]
        split = old.index(path[-1])
        loops[home] = old[: split + 1] + path[-2:0:-1]
        loops.append(old[split:] + path[:-1])
        for vertex in old[split + 1 :]:
            loops_at[vertex].remove(home)
        for vertex in loops[-1]:
            loops_at.setdefault(vertex, {home}).add(len(loops) - 1)
        drawn.update(frozenset(side) for side in zip(path, path[1:]))
        fragments += _fragments(around, fragment.inner - set(path), path[1:-1], drawn)
    return [tuple(loop) for loop in loops]


def _path(around: dict[int, list[int]], inner: set[int], source: int, targets: set[int]) -> list[int] | None:
    """A shortest way from the source to a target through one or more inner vertices."""
    parent = {other: source for other in around[source] if other in inner}
    queue = list(parent)
    for vertex in queue:
        for other in around[vertex]:
            if other in targets:
                path = [other, vertex]
                while path[-1] != source:
                    path.append(parent[path[-1]])
                return path[::-1]
            if other in inner and other not in parent:
                parent[other] = vertex
                queue.append(other)
    return None


def _fragments(
    around: dict[int, list[int]], undrawn: set[int], fresh: list[int], drawn: set[frozenset[int]]
) -> list[_Fragment]:
    """The connected parts of the undrawn vertices, and the single undrawn edges at freshly drawn ones."""
    chords = {frozenset((a, b)) for a in fresh for b in around[a] if b not in undrawn} - drawn
    found = [_Fragment(set(), set(chord)) for chord in sorted(chords, key=sorted)]
    unseen = set(undrawn)
    while unseen:
        members, contacts = [min(unseen)], set()
        unseen.remove(members[0])
        for vertex in members:
            for other in around[vertex]:
                if other in unseen:
                    unseen.remove(other)
                    members.append(other)
                elif other not in undrawn:
                    contacts.add(other)
        found.append(_Fragment(set(members), contacts))
    return found
