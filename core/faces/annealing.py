"""Liu and Tang's simulated annealing over sets of faces."""

from math import exp, log

from ..model import Progress
from ..settings import Settings
from .potential_faces import FaceSet, FaceSpace

_REPORTS = 10  # of progress, in one search


def anneal(space: FaceSpace, settings: Settings, progress: Progress) -> list[FaceSet]:
    """Every set that was as fit as the best so far."""
    current = space.extended(())
    records = [current]
    steps = max(int(log(settings.end_temperature / settings.start_temperature) / log(settings.cooling)), 0) + 1
    for step in range(steps):
        if step % max(steps // _REPORTS, 1) == 0:
            progress(0.1 + 0.3 * step / steps, "Annealing face sets")
        temperature = settings.start_temperature * settings.cooling**step
        for _ in range(settings.trials):
            trial = neighbour(space, current)
            if space.random.random() < exp(min(trial.fitness - current.fitness, 0) / temperature):
                current = trial
            if trial.fitness >= records[-1].fitness and trial.members != records[-1].members:
                records.append(trial)
    return records


def neighbour(space: FaceSpace, current: FaceSet) -> FaceSet:
    """Force in a random face through an edge that has room, drop what conflicts with it, and extend the rest."""
    edge = space.random.choice(space.open_edges(current) or range(len(space.ends)))
    face = space.random_face(edge)
    return current if face is None else space.extended([face, *current.faces])
