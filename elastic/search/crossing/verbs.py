"""`cross`: does this pair matter? The paper leaves the question open after Theorem 3.3."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from elastic import claims
from elastic.arrays import Floats, largest
from elastic.errors import InputError, is_number
from elastic.examining.snap import snap
from elastic.formatting import number
from elastic.nlp.monitor import Callback, Monitor, iteration_work
from elastic.problem import Hold, Problem
from elastic.records import Exact, Finish, Multipliers, Run, Snapshot
from elastic.search.crossing.held import in_corner, is_lower, solve_held
from elastic.search.crossing.record import Crossing, Landing, Station
from elastic.search.crossing.walk import Solver, Unbounded, Walk, span
from elastic.stationarity.certification import certify_within
from elastic.stationarity.points import PointLike, as_vector, last_point
from elastic.status import Status
from elastic.tolerances import NEARLY
from elastic.undecided import Undecided

STATIONS = 4  # on each arm: enough to show a profile's shape
MAX_STATIONS = 200
_WORK, _ITERATIONS = 60.0, 5000  # a crossing may spend whichever of the two is more


def cross(
    problem: Problem,
    point: PointLike,
    k: int | str,
    *,
    stations: int = STATIONS,
    time_limit: float | None = None,
    callback: Callback | None = None,
) -> Crossing:
    """Drive pair k of a feasible point into its corner and out along its other arm, optimising the rest.

    Parameters
    ----------
    problem : Problem
        The problem that the point belongs to.
    point : Result, point or mapping
        Where to begin: a result's answer, an entry of its timeline, or values by name.
    k : int or str
        The pair's position, from 0, or its name.
    stations : int
        About how many points the profile has on each arm.
    time_limit : float, optional
        Seconds, after which the outcome is "unknown". Without it, a fixed amount of work is the limit.
    callback : function, optional
        It gets every inner iterate, and stops the crossing by returning False.

    Returns
    -------
    Crossing
        Whether the other arm is better, and what it costs to get there.

    Raises
    ------
    InputError
        If the point is not feasible, or there is no such pair.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w - 1)^2; y complements w")
    >>> crossing = elastic.cross(problem, {"y": 0, "w": 1}, 0)
    >>> crossing.outcome, round(crossing.gain, 6)
    ('better', 3.0)
    """
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a problem, not {type(problem).__name__}. Get one from elastic.load.")
    if isinstance(stations, bool) or not isinstance(stations, int) or not 0 <= stations <= MAX_STATIONS:
        raise InputError(f"stations must be a whole number from 0 to {MAX_STATIONS}, not {stations!r}.")
    if time_limit is not None and not (is_number(time_limit) and time_limit > 0):
        raise InputError(f"time_limit must be a positive number of seconds or None, not {time_limit!r}.")
    pair, monitor = problem.pair_position(k), Monitor(problem, time_limit, callback)
    work = max(_WORK, _ITERATIONS * iteration_work(problem), time_limit or 0.0)
    with threadpool_limits(limits=1, user_api="blas"), monitor.sharing(work):
        crossing = cross_with(
            problem, _start(problem, point), pair, monitor, stations=stations, classify=True
        )
    return replace(crossing, stage=len(point.timeline) - 1) if isinstance(point, Run) else crossing


def cross_with(
    problem: Problem, start: Exact, k: int, monitor: Monitor, *, stations: int = 0, classify: bool = False
) -> Crossing:
    """The same within a solve. By default it takes the fewest solves: one to the corner, and one beyond."""

    def offered(hold: Hold, v: Floats, rows: Floats) -> Exact | Status:
        return problem.solve_held(hold, v, rows, monitor) or Status.FAILED

    def general(hold: Hold, v: Floats, rows: Floats) -> Exact | Status:
        return solve_held(problem, hold, v, rows, monitor)

    began = monitor.seconds
    solvers: list[Solver] = [offered, general]
    with np.errstate(all="ignore"):
        for solver in solvers:
            crossing = _Trip(Walk(problem, k, solver, monitor, stations), start, classify).run()
            if crossing.outcome != "unknown" or monitor.interruption:
                break
    return replace(crossing, seconds=monitor.seconds - began)


class _Trip:
    """Collects what one walk finds, so that an unknown outcome still shows how far it came."""

    def __init__(self, walk: Walk, start: Exact, classify: bool) -> None:
        self.walk, self.problem, self.start, self.classify = walk, walk.problem, start, classify
        self.origin, self.way = walk.height(start), [start]
        self.found: dict[str, Any] = {}

    def run(self) -> Crossing:
        problem, k = self.problem, self.walk.pair
        try:
            self._judge(self._from_the_corner() if in_corner(problem, self.start.v)[k] else self._round())
        except Undecided as reason:
            self.found.update(outcome="unknown", reason=str(reason))
        except Unbounded:
            self.found.update(outcome="better", objective=-problem.sense * math.inf)
        return Crossing(
            pair=k,
            name=problem.pair_names[k],
            origin=problem.sense * self.origin + 0.0,
            stops=self.walk.stops,
            profile=tuple(map(self._station, self.way)),
            **self.found,
        )

    def _round(self) -> list[Exact]:
        """Walk in and out. Gives the points of the other arm."""
        walk, start = self.walk, self.start
        on_y = walk.side(start, True) > walk.side(start, False)
        try:
            self.way += walk.way_in(start, on_y)
        except Unbounded:
            raise Undecided("the objective improves without limit on the pair's own arm already") from None
        corner = self.way[-1]
        if walk.side(corner, on_y) > 0:
            self.found["barrier"] = math.inf
            return [landed] if (landed := walk.leap(start, not on_y)) else []
        top = max(self.way, key=walk.height)
        barrier = walk.height(top) - self.origin if is_lower(self.problem, start, top) else 0.0
        self.found["barrier"] = barrier
        self._examine(corner)
        out = walk.way_out(corner, not on_y, barrier, span(self.problem, start.v, walk.pair, not on_y))
        self.way += out
        return [corner, *out]

    def _from_the_corner(self) -> list[Exact]:
        """A biactive pair has no arm of its own, so both are searched."""
        walk, start = self.walk, self.start
        self.found["barrier"] = 0.0
        self._examine(start)
        on_w, on_y = (
            walk.way_out(start, arm, 0.0, span(self.problem, start.v, walk.pair, arm))
            for arm in (False, True)
        )
        self.way = [*reversed(on_w), start, *on_y]
        return self.way

    def _examine(self, corner: Exact) -> None:
        if not self.classify:
            return
        sides = self.problem.layout.split(corner.v)
        exact = Finish(  # so that the certificate trusts its small gaps
            **sides,
            objective=0.0,
            multipliers=corner.multipliers,
            iterations=0,
            evaluations=0,
            seconds=0.0,
            repairs=0,
        )
        verdict = certify_within(self.problem, exact, self.walk.for_a_certificate())
        self.found["corner"] = verdict.stationarity
        if eta := verdict.multipliers:
            self.found["corner_multipliers"] = (
                float(eta.eta_y[self.walk.pair]),
                float(eta.eta_w[self.walk.pair]),
            )

    def _judge(self, far_side: list[Exact]) -> None:
        self.found["outcome"] = "unreachable" if self.found["barrier"] == math.inf else "worse"
        if not far_side:
            return
        best = min(far_side, key=self.walk.height)
        self.found["objective"] = self.problem.sense * self.walk.height(best) + 0.0
        if claims.better(self.problem, best.v, self.start.v):
            self.found.update(outcome="better", landing=Landing(v=best.v, multipliers=best.multipliers))
        elif is_lower(self.problem, best, self.start):
            raise Undecided("the point that looks better could not be made feasible to full precision")

    def _station(self, found: Exact) -> Station:
        problem, walk = self.problem, self.walk
        return Station(
            y=walk.side(found, True),
            w=walk.side(found, False),
            objective=problem.sense * walk.height(found) + 0.0,
            values=found.v[problem.layout.x] if problem.reports_design else found.v,
        )


def _start(problem: Problem, point: PointLike) -> Exact:
    at, v, given = problem.layout, as_vector(problem, point), last_point(point)
    with np.errstate(all="ignore"):
        if not np.isfinite(problem.objective(v)):
            raise InputError("No crossing can begin here: the objective cannot be evaluated at this point.")
    v = v if claims.feasible(problem, v) else _made_feasible(problem, v)
    if isinstance(given, Snapshot):
        return Exact(v, given.multipliers)
    return Exact(v, Multipliers.from_vectors(at, np.zeros(at.rows), np.zeros(at.size)))


def _made_feasible(problem: Problem, v: Floats) -> Floats:
    """A start that is slightly infeasible would make every feasible point look better or worse than it is."""
    with suppress(InputError):
        x = np.clip(v, problem.lower, problem.upper)[problem.layout.x]
        state = problem.state(x, v) if problem.has_unique_state else None
        near = snap(problem, v, within=NEARLY).vector if state is None else state
        if largest(near - v) <= NEARLY * max(largest(v), 1.0) and claims.feasible(problem, near):
            return near
    raise InputError(
        "A crossing begins at a feasible point, and this one is infeasible by "
        f"{number(problem.violation(v), 2)}. Take the answer of a solve, or snap the point first."
    )
