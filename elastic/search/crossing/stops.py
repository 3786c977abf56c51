"""What keeps a pair from its corner, read from the point at which its open side is least."""

import numpy as np

from elastic.arrays import Floats
from elastic.formatting import number
from elastic.problem import Hold, Problem
from elastic.records import Exact
from elastic.search.crossing.held import Held, in_corner, noise
from elastic.stationarity.certification import certify_within
from elastic.undecided import Undecided
from elastic.work import Budget

_FEW_EQUATIONS = 4  # more than these are the model's physics, and naming them tells nothing


def stops(problem: Problem, hold: Hold, least: Exact, budget: Budget) -> tuple[str, ...]:
    """The constraints with a multiplier there. Raises `Undecided` unless the side can go no lower nearby."""
    found, cornered, floor = least.multipliers, in_corner(problem, least.v), noise(least)
    if np.any(cornered & (np.minimum(found.eta_y, found.eta_w) < -floor)):
        lowest = Held(problem, Hold(hold.pair, hold.on_y, 0.0, "down"))
        verdict = certify_within(lowest, least.v, budget)
        if not verdict.b_stationary:
            raise Undecided("the way to the corner stalled at a degenerate point, and may go on from there")

    at, rows, names = problem.layout, found.rows, problem.row_names
    pushing = [k for k in np.flatnonzero(np.abs(rows) > floor).tolist() if names[k]]
    is_equation = problem.row_lower == problem.row_upper
    limits = [_limit(problem, k, rows[k] > 0) for k in pushing if not is_equation[k]]
    equations = [f"“{names[k]}”" for k in pushing if is_equation[k]]
    bounds = found.bounds
    bounds[at.y] = bounds[at.w] = 0.0
    corners = np.flatnonzero(cornered & (np.minimum(found.eta_y, found.eta_w) > floor)).tolist()
    return (
        *_bounds(problem, np.where(np.abs(bounds) > floor, bounds, 0.0)),
        *limits,
        *(f"the corner of {problem.pair_names[k]}" for k in corners),
        *(equations if len(equations) <= _FEW_EQUATIONS else ()),
    )


def _bounds(problem: Problem, pushes: Floats) -> list[str]:
    """The hardest pushed first."""
    names = {k: name for name, k in problem.variable_index.items() if pushes[k]}
    return [
        f"{names[k]} ≥ {number(problem.lower[k], 6)}"
        if pushes[k] > 0
        else f"{names[k]} ≤ {number(problem.upper[k], 6)}"
        for k in sorted(names, key=lambda k: -abs(pushes[k]))
    ]


def _limit(problem: Problem, row: int, upper: bool) -> str:
    name = f"“{problem.row_names[row]}”"
    two_sided = np.isfinite([problem.g_lower[row], problem.g_upper[row]]).all()
    return f"the {'upper' if upper else 'lower'} limit of {name}" if two_sided else name
