"""The stationary points of any smooth problem that Newton's method finds from many starts on each pattern."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import combinations, islice

import numpy as np

from elastic.arrays import Floats, largest
from elastic.examining.stationary.candidates import Candidate, Candidates
from elastic.examining.stationary.equations import Equations
from elastic.examining.stationary.patterns import Patterns
from elastic.problem import Problem
from elastic.stationarity.certification import certify
from elastic.tolerances import DISTINCT
from elastic.undecided import Undecided, check
from elastic.work import Budget

_STARTS, _FEWEST, _MOST = 900, 4, 150  # in all, and on one pattern
_SPREADS = (1.0, 3.0, 0.3, 10.0, 3.0, 1e-3, 1.0, 1e3)  # of the starts, so that no unit is assumed
# Distances in units of the size of the variables.
_SAME = 1e-7
_BLURRED = 1e-4  # rounding scatters a triple root this far
_STRIDE, _SHORTEST = 0.05, 1e-3  # along a continuum
_STRIDES = 150  # each way
_PER_START = 2e-3  # work


@dataclass
class _Continuum:
    """f is constant along one, so those with the same value are taken together."""

    v: Floats
    objective: float
    dimension: int
    pieces: list[Floats] = field(default_factory=list)
    corners: list[Floats] = field(default_factory=list)


def search(problem: Problem, patterns: Patterns, budget: Budget) -> Candidates:
    collection, budget = _Collection(problem), budget.half()
    systems = [Equations(problem, patterns, held, collection.scale) for held in patterns]
    rounds = int(np.clip(_STARTS // len(systems), _FEWEST, _MOST))
    doubt = "only a quadratic objective with linear constraints can be solved exactly"
    try:
        for number, start in zip(range(rounds), _starts(problem), strict=False):
            for equations in systems:
                check(budget)
                budget.spend(_PER_START)
                if (equations.freedom or not number) and (v := equations.solve(start())) is not None:
                    collection.add(equations, v)
        for equations, between in islice(collection.midpoints(), _STARTS // 2):
            check(budget)
            if (v := equations.solve(between)) is not None:
                collection.add(equations, v)
    except Undecided as reason:
        doubt = str(reason)
    return Candidates(list(collection.entries()), doubt)


def _starts(problem: Problem) -> Iterator[Callable[[], Floats]]:
    rng, lower, upper = np.random.default_rng(0), problem.lower, problem.upper
    centre, names = np.clip(problem.start, lower, upper), problem.variable_index

    def scattered(spread: float) -> Floats:
        v = centre + spread * np.maximum(1.0, np.abs(centre)) * rng.standard_normal(centre.size)
        v = np.where(v < lower, 2 * lower - v, np.where(v > upper, 2 * upper - v, v))
        v = np.where(np.isfinite(upper - lower), lower + rng.random(v.size) * (upper - lower), v)
        return problem.lift({name: v[k] for name, k in names.items()})

    yield lambda: centre
    while True:
        yield from (lambda spread=spread: scattered(spread) for spread in _SPREADS)


class _Collection:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        widths = problem.upper - problem.lower
        self.scale = np.where(widths > 0, np.minimum(widths, 1.0), 1.0)
        self._seen: list[tuple[Equations, Floats]] = []
        self._points: list[tuple[Equations, Floats]] = []
        self._continua: list[_Continuum] = []

    def _is_stationary(self, v: Floats) -> bool:
        return certify(self._problem, v).multipliers is not None

    def _tidied(self, equations: Equations, v: Floats) -> Floats | None:
        """A multiple root is found only roughly, so the simplest stationary point beside it is taken."""
        v = np.clip(v, self._problem.lower, self._problem.upper)
        choices = [_rounded(v, 12, 1e-14 * self.scale), v]
        if equations.is_degenerate(v):
            choices.insert(0, _rounded(v, 3, _BLURRED * self.scale))
        return next((choice + 0.0 for choice in choices if self._is_stationary(choice)), None)

    def add(self, equations: Equations, given: Floats) -> None:
        size = equations.size(given)
        if any(by is equations and largest((given - seen) / size) <= _SAME for by, seen in self._seen):
            return
        self._seen.append((equations, given))
        if (v := self._tidied(equations, given)) is None:
            return
        part = self._with_value(v)
        if part and any(_distance(piece, v, size) <= _STRIDE / 4 for piece in part.pieces):
            self._points.append((equations, v))
            return
        ways = [way for way in equations.flat_directions(v) if self._leads_on(equations, v, way)]
        if not ways:
            self._points.append((equations, v))
            return
        # Where two curves cross, a mixture of their directions leads nowhere.
        fills = len(ways) > 1 and self._leads_on(equations, v, np.cos(np.arange(len(ways))) @ np.array(ways))
        dimension = len(ways) if fills else 1
        if part is None:
            self._continua.append(part := _Continuum(v, self._problem.objective(v), dimension))
        if dimension > part.dimension:
            part.v, part.dimension = v, dimension
        for way in [] if fills else ways:
            forth = self._trace(equations, v, way)
            back = [] if forth and forth[-1] is v else self._trace(equations, v, -way)
            part.pieces += [np.array([*back[::-1], v, *forth])] * bool(back or forth)
            if part.v is v and bool(back) != bool(forth):  # an end is not typical
                part.v = (back or forth)[len(back or forth) // 4]

    def midpoints(self) -> Iterator[tuple[Equations, Floats]]:
        """Between two points of one pattern there is often a saddle, with a narrow basin."""
        for (equations, first), (other, second) in combinations(self._points, 2):
            if equations is other and not self._with_value(first):
                yield equations, (first + second) / 2

    def _with_value(self, v: Floats) -> _Continuum | None:
        value, size = self._problem.objective(v), np.maximum(self.scale, np.abs(v))
        nearby = self._problem.objective(v + _STRIDE * size * np.cos(np.arange(v.size)))
        room = DISTINCT * max(abs(value), np.nan_to_num(abs(nearby - value), posinf=0.0))
        return next((part for part in self._continua if abs(part.objective - value) <= room), None)

    def _stride(self, equations: Equations, v: Floats, move: Floats) -> Floats | None:
        there, size = equations.solve(v + move, nearest=True), equations.size(v)
        if there is None or largest((there - v - move) / size) > largest(move / size) / 4:
            return None
        return there

    def _leads_on(self, equations: Equations, v: Floats, way: Floats) -> bool:
        strides = (
            self._stride(equations, v, share * way) for share in (_STRIDE, -_STRIDE, _SHORTEST, -_SHORTEST)
        )
        return any(there is not None and self._is_stationary(there) for there in strides)

    def _trace(self, equations: Equations, v: Floats, way: Floats) -> list[Floats]:
        """Follows a curve of stationary points until it ends or closes."""
        path, stride = [v], _STRIDE
        while stride >= _SHORTEST and len(path) <= _STRIDES:
            size = equations.size(path[-1])
            there = self._stride(equations, path[-1], stride * way / largest(way / size))
            if there is None or (equations.has_signs and not self._is_stationary(there)):
                stride /= 2
                continue
            way, stride = there - path[-1], min(_STRIDE, 2 * stride)
            path.append(there)
            if len(path) > 8 and largest((there - v) / size) < largest(way / size):
                return [*path[1:], v]
        return path[1:]

    def entries(self) -> Iterator[Candidate]:
        alone: list[Floats] = []
        degenerate: list[bool] = []
        for equations, v in self._points:
            part, size = self._with_value(v), equations.size(v)
            on_it = part and (
                part.dimension > 1 or any(_distance(p, v, size) <= _STRIDE / 4 for p in part.pieces)
            )
            kept = part.corners if part and on_it else alone
            if not any(self._same(v, other, size) for other in kept):
                kept.append(v)
                degenerate += [equations.is_degenerate(v)] * (kept is alone)
        yield from (Candidate(v, degenerate=flat) for v, flat in zip(alone, degenerate, strict=True))
        for part in self._continua:
            samples = tuple(v for piece in part.pieces for v in piece[:: max(1, len(piece) // 4)])
            yield Candidate(part.v, part.dimension, tuple(part.corners), samples, tuple(part.pieces))

    def _same(self, v: Floats, other: Floats, size: Floats) -> bool:
        apart = largest((v - other) / size)
        return apart <= _SAME or (apart <= _BLURRED and self._is_stationary(0.618 * v + 0.382 * other))


def _distance(polyline: Floats, v: Floats, size: Floats) -> float:
    starts, sides = (polyline[:-1] - v) / size, np.diff(polyline, axis=0) / size
    along = np.clip(-np.sum(starts * sides, axis=1) / np.sum(sides**2, axis=1), 0.0, 1.0)
    return float(np.linalg.norm(starts + along[:, None] * sides, axis=1).min(initial=np.inf))


def _rounded(v: Floats, digits: int, within: Floats) -> Floats:
    """Each entry that is this near to zero or to a short decimal becomes that."""
    short = np.where(np.abs(v) <= within, 0.0, [float(f"{value:.{digits}g}") for value in v])
    return np.where(np.abs(short - v) <= within * np.maximum(1.0, np.abs(v)), short, v)
