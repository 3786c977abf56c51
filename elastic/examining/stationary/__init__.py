"""`stationary_points`: every stationary point of a small problem, the maxima and the traps among them."""

from dataclasses import replace

import numpy as np

from elastic import claims
from elastic.errors import InputError
from elastic.examining.stationary.exact import ROUNDED, solve_exactly
from elastic.examining.stationary.nature import entries
from elastic.examining.stationary.patterns import Patterns
from elastic.examining.stationary.rational import as_quadratic
from elastic.examining.stationary.record import StationaryPoint, StationaryPoints
from elastic.examining.stationary.search import search
from elastic.problem import Problem
from elastic.undecided import Undecided, budget_for, check

__all__ = ["StationaryPoint", "StationaryPoints", "stationary_points"]

# What takes some seconds. Eight pairs have 6,561 patterns, and six have 729.
MAX_VARIABLES, MAX_ROWS = 30, 60
MAX_EXACT_PATTERNS, MAX_SEARCHED_PATTERNS = 20_000, 1_000
_FOR_SMALL = "Stationary points are listed for small problems only"


@np.errstate(all="ignore")
def stationary_points(problem: Problem, *, time_limit: float | None = None) -> StationaryPoints:
    """The weakly stationary points, each with its certificate, from every pattern of active constraints.

    A quadratic objective with linear constraints is solved exactly, and its list is `complete`. Any other
    problem is searched from many starts, which may miss some points.

    Parameters
    ----------
    problem : Problem
        A small model: at most 30 variables and 60 constraints.
    time_limit : float, optional
        Seconds after which the list is returned as it stands. Without it, a fixed amount of work is done.

    Returns
    -------
    StationaryPoints
        The points, with the best objective first.

    Raises
    ------
    InputError
        If the problem has too many variables, constraints or patterns of active constraints.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + w^2; y complements w")
    >>> [(point.label, point.nature) for point in elastic.stationary_points(problem).points]
    [('S', 'a local minimum'), ('M', 'a trap, not a local minimum')]
    """
    budget = budget_for(time_limit)
    _require(len(problem.variable_index), MAX_VARIABLES, "variables")
    _require(problem.layout.rows, MAX_ROWS, "constraints")
    patterns = Patterns(problem)
    if quadratic := as_quadratic(problem, patterns):
        _require(len(patterns), MAX_EXACT_PATTERNS, "activity patterns")
        outcome = solve_exactly(problem, quadratic, patterns, budget)
        if outcome.doubt == ROUNDED and len(patterns) <= MAX_SEARCHED_PATTERNS:
            outcome.found = search(problem, patterns, budget).found  # which is blind to the last digits
    else:
        _require(len(patterns), MAX_SEARCHED_PATTERNS, "activity patterns", " for a nonlinear problem")
        outcome = search(problem, patterns, budget)
    points: list[StationaryPoint] = []
    try:
        for found in sorted(outcome.found, key=lambda found: (problem.objective(found.v), *found.v)):
            check(budget)
            points += entries(problem, found, budget)
        check(budget)
        if not outcome.doubt:
            best = claims.best_of_all(problem, [point.vector for point in points], budget)
            points = [replace(point, is_global=it) for point, it in zip(points, best, strict=True)]
            points.sort(key=lambda point: not point.is_global)  # rounding can level the objectives
    except Undecided as reason:
        outcome.doubt = str(reason)
    return StationaryPoints(points=tuple(points), patterns=len(patterns), reason=outcome.doubt)


def _require(count: int, most: int, what: str, when: str = "") -> None:
    if count > most:
        has = f"{count:,}" if count < 1e12 else "over 10¹²"
        raise InputError(f"{_FOR_SMALL}. This one has {has} {what}, and the limit{when} is {most:,}.")
