"""The other relaxations, and other starts."""

from collections.abc import Iterator
from functools import partial
from itertools import count, cycle, islice

import numpy as np

from elastic.arrays import Floats
from elastic.nlp.units import natural_units, unlimited
from elastic.problem import Problem
from elastic.records import Attempt
from elastic.search.restarts import RESTARTS, Restart, Scholtes, restart
from elastic.search.thorough.effort import Effort

_RANDOM_STARTS = 24
_ONE_AT_MOST = 0.3  # of the budget, so that a jammed restart leaves time for the others
_WIDTH = 3.0  # natural units on either side, for a variable without bounds


class Starts:
    """A list of restarts that the search works through in several sittings."""

    def __init__(self, effort: Effort) -> None:
        self.effort, self._left = effort, self._all()

    def tried(self, share: float, most: int | None = None) -> Iterator[Attempt]:
        effort = self.effort
        for _ in islice(count(), most):
            if not (seconds := effort.until(share)) or not (chosen := next(self._left, None)):
                return
            method, start, why = chosen
            find = partial(restart, method, effort.problem, start, effort.monitor)
            yield effort.attempt(method.name, why, find, min(seconds, _ONE_AT_MOST * effort.budget))

    def _all(self) -> Iterator[tuple[Restart, Floats, str]]:
        problem, conclusion = self.effort.problem, self.effort.conclusion
        used = {stage.method for stage in conclusion.timeline if isinstance(stage, Attempt)}
        for method in RESTARTS:
            if method.name not in used:
                yield (
                    method,
                    problem.start,
                    f"To look for a better point, the solve begins again {method.how}.",
                )
        if conclusion.feasible and conclusion.point:
            why = "The pairs of the best point are loosened, so that several can change sides together."
            yield Scholtes(name="loosening"), conclusion.point.vector, why
        rng = np.random.default_rng(len(conclusion.timeline))  # a later search tries other starts
        for _, method in zip(range(_RANDOM_STARTS), cycle(RESTARTS)):
            yield method, _random_start(problem, rng), f"The solve begins at a random point, {method.how}."


def _random_start(problem: Problem, rng: np.random.Generator) -> Floats:
    """On a random branch, or with the exact state of a random design where the problem offers that."""
    at, reach = problem.layout, _WIDTH * natural_units(problem)
    lower, upper = unlimited(problem.lower), unlimited(problem.upper)
    centre = np.clip(problem.start, lower, upper)
    boxed = upper - lower <= 100 * reach
    v = rng.uniform(
        np.where(boxed, lower, np.maximum(lower, centre - reach)),
        np.where(boxed, upper, np.minimum(upper, centre + reach)),
    )
    shut_w = rng.random(at.n_pairs) < 0.5
    v[at.w][shut_w] = v[at.y][~shut_w] = 0.0
    state = problem.state(v[at.x])
    return v if state is None else state
