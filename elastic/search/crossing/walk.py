"""The walk along one pair's L: in along its own arm, and out along the other."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from elastic.arrays import Floats, largest
from elastic.layout import MANY_PAIRS
from elastic.nlp.monitor import Monitor
from elastic.problem import Hold, Problem
from elastic.records import Exact
from elastic.search.crossing.held import is_lower, noise
from elastic.search.crossing.stops import stops
from elastic.status import Status
from elastic.tolerances import NEGLIGIBLE
from elastic.undecided import WORK, Undecided, check
from elastic.work import Budget

Solver = Callable[[Hold, Floats, Floats], Exact | Status]  # from a point and a guess of the multipliers

_SHORT_OF_A_STOP = 0.9  # towards the stop the multipliers grow without bound, and the solves get slow
_CLOSER_LOOKS = 2  # each halves the stations' spacing beside a hilltop
_MAX_VALLEYS = 4
_FURTHEST = 20  # spans, for an arm that is nearly level
_PAST_THE_BEST = 1.5  # how far the profile goes along the other arm, so that its valley shows


class Unbounded(Exception):
    """The objective improves without limit on the arm that is being searched."""


class Walk:
    """Each point that it finds is feasible, and stationary with the pair held where it is."""

    def __init__(self, problem: Problem, pair: int, solver: Solver, monitor: Monitor, stations: int) -> None:
        self.problem, self.pair, self.monitor, self.stations = problem, pair, monitor, stations
        self._solver = solver
        self.stops: tuple[str, ...] = ()

    def side(self, found: Exact, on_y: bool) -> float:
        at = self.problem.layout
        return float(found.v[at.y if on_y else at.w][self.pair])

    def height(self, found: Exact) -> float:
        return self.problem.objective(found.v)

    def way_in(self, start: Exact, on_y: bool) -> list[Exact]:
        """The points after `start` on its own arm. The last is the corner, unless `stops` says what is."""
        way, gap = [start], self.side(start, on_y)
        for level in np.linspace(gap, 0.0, max(self.stations, 1) + 1)[1:]:
            hold = Hold(self.pair, on_y, float(level), "at")
            found, arrived = self._reach(hold, way[-1])
            if not arrived:
                self.stops = stops(self.problem, hold, found, self.for_a_certificate())
                return way[1:] + self._up_to(self.side(found, on_y), way, on_y)
            way.append(found)
        return self._over_the_hill(way, on_y)[1:]

    def way_out(self, corner: Exact, on_y: bool, rise: float, span: float) -> list[Exact]:
        """The points after the corner on one arm, the best that was found among them.

        Where the arm leads uphill, they go on until it has risen by about `rise`, or else for `span`.
        """
        slope = float((corner.multipliers.eta_y if on_y else corner.multipliers.eta_w)[self.pair])
        uphill = min(rise / slope, _FURTHEST * span) if rise > 0 and slope > noise(corner) else span
        best = self._released(corner, on_y)
        for _ in range(_MAX_VALLEYS):
            way = self._around(best, on_y, uphill)
            falling = len(way) > 1 and self.height(way[-1]) < self.height(way[-2])
            promising = [way[-1]] * falling + [found for found in way if self._is_lower(found, best)][:1]
            further = min([best, *(self._released(found, on_y) for found in promising)], key=self.height)
            if not self._is_lower(further, best):
                return [found for found in way if found is not corner]
            best = further  # behind a hill
        return [best]

    def _around(self, best: Exact, on_y: bool, uphill: float) -> list[Exact]:
        """Stations on either side of a valley's floor. Walking from it keeps them in that valley."""
        floor = self.side(best, on_y)
        end = _PAST_THE_BEST * floor if floor > NEGLIGIBLE else uphill
        levels = [
            level for level in np.linspace(0.0, end, self.stations + 1)[1:] if not math.isclose(level, floor)
        ]
        before = self._along([level for level in reversed(levels) if level < floor], best, on_y)
        return [
            *reversed(before),
            best,
            *self._along([level for level in levels if level > floor], best, on_y),
        ]

    def leap(self, start: Exact, on_y: bool) -> Exact | None:
        """A point of an arm that the corner does not lead to. The feasible set may be in pieces."""
        found = self._solve(Hold(self.pair, on_y, 0.0, "above"), start)
        return found if isinstance(found, Exact) else None

    def _released(self, start: Exact, on_y: bool) -> Exact:
        """The best point of the arm that is reached downhill from `start`."""
        found = self._solve(Hold(self.pair, on_y, 0.0, "above"), start)
        if not isinstance(found, Exact):
            raise Undecided("the solve on the other arm did not converge")
        return found if self._is_lower(found, start) else start

    def _is_lower(self, found: Exact, other: Exact) -> bool:
        return is_lower(self.problem, found, other)

    def _over_the_hill(self, way: list[Exact], on_y: bool) -> list[Exact]:
        """Where the corner is not the highest point of the way in, more stations close in on the top."""
        for _ in range(_CLOSER_LOOKS if self.stations else 0):
            top = int(np.argmax([self.height(found) for found in way]))
            if top == len(way) - 1:
                break
            for k in (top, top - 1)[: 1 + bool(top)]:
                middle = (self.side(way[k], on_y) + self.side(way[k + 1], on_y)) / 2
                way[k + 1 : k + 1] = self._along([middle], way[k], on_y)
        return way

    def _up_to(self, stop: float, way: list[Exact], on_y: bool) -> list[Exact]:
        """The stretch between the last station and the stop."""
        last, count = self.side(way[-1], on_y), max(self.stations + 1 - len(way), 0)
        if math.isclose(last, stop, rel_tol=1e-6):
            return []
        shares = np.linspace(0.0, _SHORT_OF_A_STOP, count + 1)[1:]
        return self._along(list(last + shares * (stop - last)), way[-1], on_y)

    def _along(self, levels: list[float], start: Exact, on_y: bool) -> list[Exact]:
        """As many of these stations as can be had. No finding rests on their being there."""
        way = [start]
        for level in levels:
            try:
                found, arrived = self._reach(Hold(self.pair, on_y, float(level), "at"), way[-1])
            except Undecided:
                break
            if not arrived:
                break
            way.append(found)
        return way[1:]

    def _reach(self, hold: Hold, start: Exact) -> tuple[Exact, bool]:
        """The best point at the hold's level and True, or else the nearest to that level and False."""
        found = self._solve(hold, start)
        if isinstance(found, Exact):
            return found, True
        # The branch ends before the level. Driving the side there changes the other pairs as it must.
        side = self.side(start, hold.on_y)
        nearest = self._solve(replace(hold, mode="down" if hold.level < side else "up"), start)
        if not isinstance(nearest, Exact):
            raise Undecided("the solve that moves the pair along its arm did not converge")
        if abs(self.side(nearest, hold.on_y) - hold.level) > 1e-9 * max(side, hold.level):
            return nearest, False
        found = self._solve(hold, replace(start, v=nearest.v))
        if not isinstance(found, Exact):
            raise Undecided("a solve with the pair held on its arm did not converge")
        return found, True

    def _solve(self, hold: Hold, start: Exact) -> Exact | Status:
        rows = start.multipliers.rows
        found = self._solver(hold, start.v, np.zeros(rows.size) if hold.drive else rows)
        if self.monitor.interruption:
            check(self.monitor.budget)
            raise Undecided("it was stopped")
        if found is Status.UNBOUNDED:
            raise Unbounded
        if isinstance(found, Exact) and not hold.drive and not math.isfinite(self.height(found)):
            raise Undecided("the objective cannot be evaluated all along the pair's L")
        return found

    def for_a_certificate(self) -> Budget:
        """A hard corner must leave work for the rest of the walk."""
        budget = self.monitor.budget
        return budget.share(min(budget.work_left / 4, WORK))


def span(problem: Problem, v: Floats, pair: int, on_y: bool) -> float:
    """A length for the arm `on_y` that compares with the pair's distance from its corner."""
    y, w = v[problem.layout.y], v[problem.layout.w]
    mine, other = (y, w) if on_y else (w, y)
    if y.size < MANY_PAIRS or not (largest(mine) and largest(other)):
        return float(other[pair]) if other[pair] > NEGLIGIBLE else 1.0
    return largest(mine) * max(float(other[pair]) / largest(other), 0.05)
