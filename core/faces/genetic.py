"""Liu and Tang's genetic search. A chromosome is a list of faces, of any length."""

from itertools import accumulate
from operator import attrgetter

from ..model import Progress
from ..settings import Settings
from .potential_faces import FaceSet, FaceSpace


def evolve(space: FaceSpace, settings: Settings, progress: Progress) -> list[FaceSet]:
    """The last generation, fittest first."""
    size, random = settings.population, space.random
    population = _fittest_first([space.extended(()) for _ in range(size)])
    linear_ranking = list(accumulate(range(size, 0, -1)))
    for generation in range(settings.generations):
        progress(0.1 + 0.3 * generation / settings.generations, "Breeding face sets")
        offspring: list[FaceSet] = []
        while len(offspring) < size:
            pair = random.choices(population, cum_weights=linear_ranking, k=2)
            pair = [mutated(space, each, settings.mutation_rate) for each in pair]
            if random.random() < settings.crossover_rate:
                offspring += crossover(space, *pair)
            else:
                offspring += [space.extended(each.faces) for each in pair]
        population = _fittest_first(population[: size // 2] + _fittest_first(offspring)[: size - size // 2])
    return population


def crossover(space: FaceSpace, one: FaceSet, other: FaceSet) -> list[FaceSet]:
    """The best two of four children: each head with the other's tail, repaired in favour of either part."""
    cuts = [space.random.randint(0, len(parent.faces)) for parent in (one, other)]
    halves = (one.faces[: cuts[0]], other.faces[cuts[1] :]), (other.faces[: cuts[1]], one.faces[cuts[0] :])
    return _fittest_first([space.extended(child) for head, tail in halves for child in (head + tail, tail + head)])[:2]


def mutated(space: FaceSpace, chromosome: FaceSet, rate: float) -> FaceSet:
    """The chromosome with each face deleted at that rate. The local search fills the room after crossover."""
    kept = [face for face in chromosome.faces if space.random.random() >= rate]
    return chromosome if len(kept) == len(chromosome.faces) else space.repaired(kept)


def _fittest_first(population: list[FaceSet]) -> list[FaceSet]:
    return sorted(population, key=attrgetter("fitness"), reverse=True)
