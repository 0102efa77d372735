"""How near Wire to Solid comes to the true surface of generated curve networks and lofts."""

from functools import partial

import numpy as np
from generators import curve_networks

from .measuring import table, timed

_SEEDS = range(100, 110)  # none of those that it was developed on
_NEAR = 0.02  # of the diagonal


def _row(name: str, kinds: tuple[str, ...], by_hand: bool) -> list[object]:
    distances, seconds, sure = [], [], 0
    for true in (curve_networks.network(kind, seed, by_hand) for kind in kinds for seed in _SEEDS):
        result, taken = timed(partial(curve_networks.solved, true.curves))
        alike = bool(result.readings) and result.readings[0].closed == true.closed
        distances.append(curve_networks.distance(result.readings[0], true) if alike else np.inf)
        seconds.append(taken)
        sure += distances[-1] < _NEAR and result.status == "ok"
    near = f"{sum(each < _NEAR for each in distances)} of {len(distances)}"
    return [
        name,
        "by hand" if by_hand else "exact",
        near,
        sure,
        f"{np.median(distances):.1%}",
        f"{np.median(seconds):.2f}",
    ]


def run() -> None:
    families = {"Sheets": curve_networks.SHEETS, "Closed hulls": curve_networks.HULLS, "Lofts": curve_networks.LOFTS}
    rows = (_row(name, kinds, by_hand) for name, kinds in families.items() for by_hand in (False, True))
    table("Shapes", "Lines", "Within 2%", "And `ok`", "Median distance", "Median s", rows=rows)
