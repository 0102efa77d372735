"""Results are found in unit space and handed back in the caller's."""

from dataclasses import replace

from ..geometry.vectors import UnitSpace
from ..model import Result


def to_input_space(result: Result, space: UnitSpace) -> Result:
    return Result(
        result.status,
        [replace(reading, vertices=space.leave(reading.vertices)) for reading in result.readings],
        [replace(message, places=space.leave(message.places)) for message in result.messages],
    )
