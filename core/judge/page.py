"""One result for a page, from the results of its objects."""

import numpy as np

from ..model import Face, Floats, Loop, Message, Reading, Result
from ..wording import counted

_MOST_READINGS = 8


def judge_page(results: list[tuple[Result, Floats]]) -> Result:
    """`results` pairs each object's result with its centre. Each alternative changes one object."""
    solved = [result for result, _ in results if result.readings]
    if not solved:
        return max((result for result, _ in results), key=lambda result: len(result.messages[0].places))
    messages = [message for result in solved for message in result.messages]
    if unread := [np.r_[centre, 0] for result, centre in results if not result.readings]:
        text = f"Set aside {counted(len(unread), 'separate mark')} that gave no solid"
        messages.append(Message("info", "stray-marks", text, np.array(unread)))
    best = [result.readings[0] for result in solved]
    others = [(rank, place, each) for place, result in enumerate(solved) for rank, each in enumerate(result.readings[1:])]
    others = sorted(others, key=lambda other: other[:2])[: _MOST_READINGS - 1]
    readings = [_together(best)] + [_together([*best[:place], each, *best[place + 1 :]]) for _, place, each in others]
    return Result("doubtful" if any(result.status == "doubtful" for result in solved) else "ok", readings, messages)


def _together(objects: list[Reading]) -> Reading:
    sizes = [len(each.vertices) for each in objects]
    firsts = np.cumsum([0, *sizes]).tolist()
    first_faces = np.cumsum([0, *(len(each.faces) for each in objects)])

    def shifted(loops: list[Loop] | tuple[Loop, ...], first: int) -> tuple[Loop, ...]:
        return tuple(tuple(vertex + first for vertex in loop) for loop in loops)

    return Reading(
        vertices=np.vstack([each.vertices for each in objects]),
        polygons=[polygon for each, first in zip(objects, firsts) for polygon in shifted(each.polygons, first)],
        faces=[Face(shifted(face.loops, first), face.surface) for each, first in zip(objects, firsts) for face in each.faces],
        polygon_faces=np.concatenate([each.polygon_faces + first for each, first in zip(objects, first_faces)]),
        loose_edges=np.vstack([each.loose_edges + first for each, first in zip(objects, firsts)]),
        sources=np.concatenate([each.sources for each in objects]),
        vertex_objects=np.repeat(np.arange(len(objects)), sizes),
        closed=all(each.closed for each in objects),
    )
