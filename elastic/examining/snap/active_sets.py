"""The ways to read a nearly feasible point: which of the constraints that it nearly touches are active."""

from collections.abc import Callable, Iterator

import numpy as np

from elastic import claims
from elastic.arrays import Floats, Ints, largest
from elastic.examining.snap.neighbourhood import Neighbourhood, Solution
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify_within
from elastic.tolerances import DISTINCT, EXACT, NEGLIGIBLE, ROUNDING
from elastic.work import Budget

ABOUT_AS_NEAR = 3.0  # the ratio of two distances up to which both readings are reported
MOST_READINGS = 4
_MAX_CORRECTIONS = 20
_VARIATIONS = (8, 60)  # single changes tried on the best reading: many for a small model, few for a large
_WORK = 5.0  # for one certificate


def nearest_stationary(around: Neighbourhood) -> list[Floats]:
    """The nearest point with weak multipliers that was found, and then those that are about as near."""
    if around.infeasibility > around.reach:
        return []
    found: list[tuple[float, Ints, Floats]] = []
    tried: set[bytes] = set()

    def read(side: Ints) -> None:
        if (key := side.tobytes()) not in tried:
            tried.add(key)
            if reached := _corrected(around, side, around.stationary_on):
                found.append((around.distance(reached[1]), *reached))
                found.sort(key=lambda entry: entry[0])

    def horizon() -> float:
        return min(around.reach, ABOUT_AS_NEAR * found[0][0]) if found else around.reach

    for threshold in _thresholds(around):
        if threshold <= 10 * horizon():
            read(_within(around, threshold))
    read(_by_multipliers(around, horizon()))
    budget = len(tried) + int(np.clip(30_000 // around.unit.size, *_VARIATIONS))
    varied = None
    while len(tried) < budget and (best := found[0][1] if found else _within(around, 0.0)) is not varied:
        varied = best
        for side in _variations(around, best, horizon()):
            if len(tried) < budget:
                read(side)
        if not found:
            break

    points: list[Floats] = []
    for distance, _, v in found:
        distinct = all(largest((v - other) / around.size) > DISTINCT for other in points)
        if distinct and distance <= ABOUT_AS_NEAR * found[0][0]:
            points.append(v)
    # Newton's method also comes to rest where a slope has only underflowed, or is lost beside larger ones.
    checked = ((v, _certified(around, v)) for v in _one_of_each_kind(around, points)[:MOST_READINGS])
    return [v for v, found in checked if found.stationarity != "none" and not found.inexact]


def nearest_feasible(around: Neighbourhood) -> Floats | None:
    """What the point misses by no more than its own error counts as active, if that can be."""
    for threshold in (min(ABOUT_AS_NEAR * around.infeasibility, around.reach), 0.0):
        if reached := _corrected(around, _within(around, threshold), around.feasible_on):
            return reached[1]
    return None


def _thresholds(around: Neighbourhood) -> list[float]:
    """A decade apart, up to the reach."""
    return [0.0, *(around.reach * 10.0**-power for power in range(9, -1, -1))]


def _within(around: Neighbourhood, threshold: float) -> Ints:
    """Every constraint this near is active, and so is the smaller side of every pair."""
    other = around.room[around.partner]
    first = np.arange(other.size) < around.partner
    smaller = around.paired & ((around.room < other) | ((around.room == other) & first))
    return np.where((around.room <= threshold) | around.equality | smaller, around.nearer, 0)


def _by_multipliers(around: Neighbourhood, threshold: float) -> Ints:
    """Genuine gaps can be smaller than the errors elsewhere. A gap is told by its multiplier being less."""
    side = _within(around, threshold)
    idle = np.abs(around.fitted_pushes(side)) < around.room
    return np.where(idle, _within(around, 0.0), side)


def _variations(around: Neighbourhood, side: Ints, horizon: float) -> Iterator[Ints]:
    """Each reading that differs in one constraint or pair which the point leaves in doubt."""
    room = np.where(around.paired, np.maximum(around.room, around.room[around.partner]), around.room)
    doubtful = np.flatnonzero((room <= horizon) & ~around.equality)
    for k in doubtful[np.argsort(room[doubtful], kind="stable")]:
        other = around.partner[k]
        if other < 0:
            yield _with(side, [k], [0 if side[k] else around.nearer[k]])
        elif k < other:
            yield from (_with(side, [k, other], state) for state in ([1, 1], [1, 0], [0, 1]))


def _with(side: Ints, positions: list[int], values: list[int]) -> Ints:
    side = side.copy()
    side[positions] = values
    return side


def _corrected(
    around: Neighbourhood, side: Ints, solve: Callable[[Ints], Solution]
) -> tuple[Ints, Floats] | None:
    """Solve on the active constraints, and change them where the solution contradicts them."""
    side, flipped, seen = side.copy(), np.zeros(side.size, dtype=bool), set[bytes]()
    while (key := side.tobytes()) not in seen and len(seen) < _MAX_CORRECTIONS:
        seen.add(key)
        solution = solve(side)
        above, below = around.rooms(solution.v)
        room = np.minimum(above, below)
        crossed = (side == 0) & (room < -EXACT) & (around.room <= around.reach)
        if crossed.any():
            gap = np.maximum(around.room, 0.0)
            when = np.where(crossed, gap / (gap - room), np.inf)
            first = np.flatnonzero(crossed if solution.converged else when <= 2 * when.min())
            side[first] = np.where(above < below, 1, -1)[first]
            # A side that turns negative was the wrong one to leave open. If the other is too, it is a corner.
            turned = first[around.paired[first] & ~flipped[first]]
            side[around.partner[turned]], flipped[around.partner[turned]] = 0, True
            continue
        if (
            not solution.converged
            or not room.min() >= -EXACT
            or largest(around.moves(solution.v)) > around.reach
        ):
            return None
        if not claims.feasible(around.problem, v := _on_bounds(around, solution.v)):
            return None
        wrong = np.where(around.equality | around.paired, 0.0, -side * solution.pushes)
        # Without MPCC-LICQ, multipliers of the right sign may exist beside those that Newton found.
        if wrong.max() <= NEGLIGIBLE or _certified(around, v).holds("W"):
            return side, v
        side[wrong >= 0.5 * wrong.max()] = 0
    return None


def _on_bounds(around: Neighbourhood, v: Floats) -> Floats:
    """Without the rounding that is left on a bound which is active with a zero multiplier."""
    lower, upper, rounding = around.problem.lower, around.problem.upper, ROUNDING * 10 * around.size
    return np.where(v - lower <= rounding, lower, np.where(upper - v <= rounding, upper, v))


def _certified(around: Neighbourhood, v: Floats) -> Certificate:
    return certify_within(around.problem, v, Budget(_WORK))


def _one_of_each_kind(around: Neighbourhood, points: list[Floats]) -> list[Floats]:
    """Points of one continuum that touch the same constraints are one reading."""
    kinds: dict[bytes, Floats] = {}
    for v in points:
        kinds.setdefault((np.minimum(*around.rooms(v)) <= NEGLIGIBLE).tobytes(), v)
    return list(kinds.values())
