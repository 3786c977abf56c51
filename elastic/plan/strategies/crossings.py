"""The neighbouring branches: one pair after another is driven across its corner."""

from collections import Counter

import numpy as np

from elastic.arrays import Ints
from elastic.finishing.guess import Guess
from elastic.nlp.units import natural_units
from elastic.plan.state import Incumbent, State
from elastic.plan.strategy import Strategy, allowance
from elastic.records import Exact
from elastic.search.crossing import barriers, cross_with
from elastic.status import Outcome, Reason

_ESTIMATED = 128  # pairs whose barriers are estimated, among those nearest to their corners
_WORK, _WORK_FOR_ONE = 1.0, 0.5


def by_promise(state: State) -> Ints:
    """The pairs of the best point: the lowest barrier first, and then the smallest gap."""
    assert state.best
    problem, at, point = state.problem, state.problem.layout, state.best.point
    unit = natural_units(problem)
    nearest = np.argsort(np.maximum(point.y / unit[at.y], point.w / unit[at.w]), kind="stable")
    heights = np.full(at.n_pairs, np.nan)
    heights[:_ESTIMATED] = barriers(problem, point, nearest[:_ESTIMATED], time_limit=state.monitor.time_left)
    heights[np.isnan(heights)] = np.finfo(float).max  # before those that are known to be stuck
    return nearest[np.argsort(heights, kind="stable")]


class _Crossings:
    """Each attempt ends at the first better branch or when its work is spent, and the next goes on."""

    def __init__(self) -> None:
        self._tries, self._crossed = Counter[int](), ""
        self._from: Incumbent | None = None
        self._left: list[int] = []

    def suits(self, state: State) -> bool:
        return bool(
            state.best and state.problem.layout.n_pairs and (self._left or self._from is not state.best)
        )

    def find(self, state: State) -> Guess | Outcome:
        problem, monitor, outcomes = state.problem, state.monitor, Counter[str]()
        assert state.best
        if self._from is not state.best:  # a pair that failed before is likely to fail again
            self._from, self._left = (
                state.best,
                sorted(by_promise(state).tolist(), key=self._tries.__getitem__),
            )
        start = Exact(state.best.point.vector, state.best.point.multipliers)
        while self._left and monitor.go_on():
            self._tries[k := self._left.pop(0)] += 1
            state.report(f"The pair {problem.pair_names[k]} is driven across its corner.")
            with monitor.sharing(allowance(problem, _WORK_FOR_ONE)):
                crossing = cross_with(problem, start, k, monitor)
            outcomes[crossing.outcome] += 1
            if crossing.landing:
                self._crossed = crossing.name
                return Guess(crossing.landing.v, crossing.landing.multipliers)
            if crossing.outcome == "better":
                return Reason.UNBOUNDED()
        undecided = f", and {outcomes['unknown']} of them could not be decided" * bool(outcomes["unknown"])
        tried = f"{outcomes.total()} of {problem.layout.n_pairs} were tried{undecided}"
        return Reason.GAVE_UP(how=f"No better branch was found: {tried}.")

    def remark(self, state: State) -> str:
        return f"The pair that crossed is {self._crossed}."


def crossings() -> Strategy:
    memory = _Crossings()
    plan = "the pairs are driven across their corners in turn"
    return Strategy("crossing", plan, memory.find, _WORK, memory.suits, memory.remark)
