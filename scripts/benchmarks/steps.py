"""Draw on Solid: how often a drawn part changes its host's volume by the right amount, within 15%."""

from collections import defaultdict
from functools import partial

import numpy as np
from generators import steps
from linelift.core.onsolid.finishing import StepChoices
from linelift.core.onsolid.search import solve_on_solid

from .measuring import table, timed

_FIRST_SEED = 1000


def run() -> None:
    right, seconds = defaultdict(list), []
    for seed, case in enumerate(steps.every_case(), _FIRST_SEED):
        step = steps.step(*case, seed)
        found, taken = timed(partial(solve_on_solid, step.scene, StepChoices()))
        right[case[0], case[1], case[3]].append(step.is_met_by(found.tools))
        seconds.append(taken)
    columns = [(cut, freehand) for cut in (False, True) for freehand in (False, True)]
    cells = {key: f"{sum(each)} of {len(each)}" for key, each in right.items()}
    rows = [[shape, *(cells[shape, *each] for each in columns)] for shape in steps.SHAPES]
    table("Part", "Added, ruled", "Added, freehand", "Cut, ruled", "Cut, freehand", rows=rows)
    print(f"\nIn all {np.mean(list(right.values())):.1%}, in a median of {np.median(seconds):.1f} s.")
