"""The relaxations on two traps: what each one's KKT points do as t shrinks, and what Ipopt does."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from elastic.arrays import Floats
from elastic.errors import InputError
from elastic.methods import METHODS
from elastic.options import Options
from elastic.problem import Problem
from elastic.solving import solve
from elastic.teaching import landscape
from elastic.teaching.landscape import Shape
from elastic.teaching.one_pair import over_one_pair
from elastic.teaching.relaxed import KktPoint, Quadratic, Relaxed

OBJECTIVES = {"C": "(y - 1)^2 + (w - 1)^2", "M": "-y + (w - 2*y)^2"}
STARTS = {"C": (1.0, 1.0), "M": (0.3, 0.6)}
M_MINIMISER = (1 / 8, 0.0)
T_VALUES = tuple(2 ** (-k / 2) for k in range(2, 21))  # from ½ to 0.001, through the ¼ at which one splits
REACH = 1.6  # of the relaxed sets, past the edge of any picture


@dataclass(frozen=True, eq=False)
class Study:
    """One method on one trap. `sets` and `kkt_points` have an entry for each of `T_VALUES`."""

    sets: dict[float, Shape]
    kkt_points: dict[float, tuple[KktPoint, ...]]
    path: Floats  # Ipopt's start, its answer for each of those values, and then for every smaller t


@cache
def problem(trap: str) -> Problem:
    return over_one_pair(OBJECTIVES[trap], f"{trap} trap", STARTS[trap])


def quadratic(trap: str) -> Quadratic:
    slope, *beside = (problem(trap).gradient(at) for at in np.eye(3, 2, -1))
    return Quadratic(slope, np.array(beside) - slope)


def study(trap: str, method: str) -> Study:
    relaxed = {t: Relaxed(METHODS[method], t) for t in T_VALUES}
    run = solve(problem(trap), Options(method=method, t0=T_VALUES[0], t_ratio=2**0.5))
    if not run.steps:
        raise InputError(run.message)
    return Study(
        {t: each.shape(REACH) for t, each in relaxed.items()},
        {t: each.kkt_points(quadratic(trap)) for t, each in relaxed.items()},
        landscape.path(problem(trap), run.steps),
    )
