"""What the methods of one search share: the clock, the reports of progress, and the order of the pairs."""

import math
from collections.abc import Callable

import numpy as np

from elastic.arrays import Ints
from elastic.finishing.conclusion import Conclusion
from elastic.finishing.guess import Guess
from elastic.nlp.units import natural_units
from elastic.records import Attempt, Progress
from elastic.search.crossing import barriers
from elastic.status import Outcome, Status

_GRACE = 0.2  # of the budget: a point that is found at the last moment may still be finished
_FOR_ESTIMATES = 0.05  # of the budget


class Effort:
    def __init__(self, conclusion: Conclusion, seconds: float) -> None:
        self.conclusion, self.problem, self.monitor = conclusion, conclusion.problem, conclusion.monitor
        self.budget, self._began = min(seconds, self.monitor.remaining), self.monitor.seconds
        self.slowest_finish = 0.0
        self._orders: dict[float, Ints] = {}  # by the f of the point

    @property
    def spent(self) -> float:
        return self.monitor.seconds - self._began

    @property
    def best(self) -> float:
        """The f that stands, which is infinite until a feasible point is known."""
        point = self.conclusion.point
        return self.problem.sense * point.objective if point and self.conclusion.feasible else math.inf

    def until(self, share: float) -> float:
        """The seconds left before this share of the budget is spent. None are, once the search must end."""
        if not self.monitor.go_on() or self.conclusion.outcome.status is Status.UNBOUNDED:
            return 0.0
        return max(share * self.budget - self.spent, 0.0)

    def by_promise(self) -> Ints:
        """The pairs of the exact point that stands: the lowest barrier first, and then the smallest gap."""
        problem, at, point = self.problem, self.problem.layout, self.conclusion.point
        assert point
        if self.best not in self._orders:
            unit = natural_units(problem)
            gap = np.maximum(point.y / unit[at.y], point.w / unit[at.w])
            nearest = np.argsort(gap, kind="stable")
            allowed = min(_FOR_ESTIMATES * self.budget, max(self.monitor.remaining, 0.0))
            heights = barriers(problem, point, nearest, time_limit=allowed)
            heights[np.isnan(heights)] = np.finfo(float).max  # before those that are known to be stuck
            self._orders[self.best] = nearest[np.argsort(heights, kind="stable")]
        return self._orders[self.best]

    def report(self, sentence: str, f: float = math.inf, bound: float = -math.inf) -> None:
        sense, f = self.problem.sense, min(f, self.best)
        self.monitor.report_progress(
            Progress(
                sentence=sentence,
                seconds=min(self.spent, self.budget),
                budget=self.budget,
                objective=sense * f + 0.0 if math.isfinite(f) else math.nan,
                bound=sense * min(bound, f) + 0.0 if math.isfinite(bound) else None,
            )
        )

    def attempt(
        self,
        method: str,
        why: str,
        find: Callable[[], Guess | Outcome],
        seconds: float,
        remark: Callable[[], str] | None = None,
    ) -> Attempt:
        """`find` has `seconds`. What it finds is finished and certified within the whole budget."""
        found_at = math.inf

        def timed() -> Guess | Outcome:
            nonlocal found_at
            with self.monitor.within(seconds):
                found = find()
            found_at = self.spent
            return found

        self.report(why)
        with self.monitor.within(self.until(1 + _GRACE)):
            attempt = self.conclusion.attempt(method, why, timed, remark=remark)
        self.slowest_finish = max(self.slowest_finish, self.spent - found_at)
        return attempt
