"""A whole thing that stands on a face of the host, such as a table on a floor. It is read as things in a scene are."""

from dataclasses import replace

import numpy as np

from ..camera.outlook import Outlook
from ..geometry.vectors import length
from ..ink.ink import Strokes
from ..model import Progress
from ..scene.form import UP
from ..score.ranking import rank
from ..sets.stage import Stage
from ..settings import Settings
from ..sketch.finishing import finish
from ..sketch.search import search_object
from .finishing import SKIN, Tool
from .frames import Frame
from .host import Host


def thing_on(host: Host, frame: Frame, ink: Strokes, segments: int, progress: Progress) -> Tool | None:
    """The tool that adds a whole thing, resting on the frame's face. None unless a solid explains all the ink."""
    outlook, settings = Outlook(host.camera, frame.camera_pose.turn[:, UP]), Settings(kind="solid", segments=segments)
    ink = replace(ink, outlook=outlook)
    ranked = rank(search_object(ink, settings, progress))
    readings = finish(ranked, ink, settings).readings if ranked and ranked[0].complete else []
    if not readings or not (reading := Stage(outlook, frame.level).rested(readings[0], ink.samples.points)):
        return None
    skin = SKIN * float(length(np.ptp(host.points, axis=0)))
    foot = reading.vertices @ outlook.up < frame.level + skin
    polygons = sorted(reading.polygons, key=lambda polygon: not foot[list(polygon)].all())
    return Tool(reading.vertices - np.outer(foot, skin * outlook.up), polygons, "add")
