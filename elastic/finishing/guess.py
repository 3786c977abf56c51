"""What the finish starts from."""

import math
from dataclasses import dataclass

from elastic.arrays import Floats
from elastic.errors import InputError
from elastic.problem import Problem
from elastic.records import Multipliers, Step


@dataclass(frozen=True, eq=False)
class Guess:
    """A nearly feasible point, with the multipliers of the method that found it, if it has any."""

    v: Floats
    multipliers: Multipliers | None = None
    ceiling: float = math.inf  # an exact point with a higher f is not the one that v stands for
    exact: bool = False  # there is nothing left to finish


def guess_from(problem: Problem, step: Step) -> Guess:
    """A step's own f is flattered by its infeasibility, by a small multiple of c·ζ, and by its tolerance."""
    try:
        state = problem.state(step.x, step.vector)
    except InputError:
        state = None
    v = step.vector if state is None else state
    if step.t is not None:
        return Guess(v, step.multipliers)
    worth = problem.objective(v) + (10 * step.c * abs(step.zeta) if state is None else 0.0)
    return Guess(v, step.multipliers, worth + step.eps * (1 + abs(worth)))
