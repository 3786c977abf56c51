"""Locally infeasible: the violation is large against its row's terms, and no small move reduces it."""

import numpy as np
from scipy import optimize, sparse

from elastic.arrays import Floats, Mask
from elastic.claims import terms
from elastic.problem import Problem
from elastic.tolerances import CLEAR, FAR, NEARBY, NEARLY, TINY

_SIMPLEX_STEPS = 20_000
_PROBES = 8  # random moves, which tell a hilltop of the violation from a valley
_STRIDE = 0.03  # their relative length, at which a curvature shows


def locally_infeasible(problem: Problem, v: Floats) -> bool:
    """Whether v is a stationary point of the violation, under any weighting of the rows, with a large one.

    Each pair counts as the row y·w ≤ 0. This is a local finding: feasible points may exist elsewhere.
    """
    with np.errstate(all="ignore"):
        v = np.clip(v, problem.lower, problem.upper)
        excess, jacobian = _excess(problem, v), _jacobian(problem, v)
        if not (np.isfinite(excess).all() and np.isfinite(jacobian.data).all()) or np.abs(v).max() >= FAR:
            return False
        slopes = terms.lasting_slopes(problem, v)
        own = ~problem.is_slack
        size = slopes @ (terms.span(v) * own) + np.abs(problem.constraints(v))
        opening = v / np.where(own, 1.0, terms.column_least(slopes, size))
        overlap = np.minimum(opening[problem.layout.y], opening[problem.layout.w])
        large = np.append(excess[: size.size] / size, overlap) > NEARLY
        if not large.any() or _falls_nearby(problem, v, excess, large):
            return False
        return _least_share(problem, v, jacobian, excess, large) >= 1 - NEARBY


def _excess(problem: Problem, v: Floats) -> Floats:
    return np.append(terms.row_excess(problem, v), v[problem.layout.y] * v[problem.layout.w])


def _jacobian(problem: Problem, v: Floats) -> sparse.csr_array:
    at, unit = problem.layout, sparse.eye_array(v.size, format="csr")
    products = sparse.diags_array(v[at.w]) @ unit[at.y] + sparse.diags_array(v[at.y]) @ unit[at.w]
    return sparse.vstack([problem.jacobian(v), products], format="csr")


def _falls_nearby(problem: Problem, v: Floats, excess: Floats, large: Mask) -> bool:
    """Whether a move reduces every large violation, among the variables that no other row involves."""
    at, busy = problem.jacobian_pattern, np.zeros(v.size, dtype=bool)
    busy[at.cols[~large[at.rows] & (problem.row_lower == problem.row_upper)[at.rows]]] = True
    for seed in range(_PROBES):
        moved = v + _STRIDE * terms.span(v) * terms.shake(v.size, seed) * ~busy * (v != problem.lower)
        after = _excess(problem, np.clip(moved, problem.lower, problem.upper))
        if (after <= excess * np.where(large, 1 - CLEAR, 1.0)).all():
            return True
    return False


def _least_share(
    problem: Problem, v: Floats, jacobian: sparse.csr_array, excess: Floats, large: Mask
) -> float:
    """The least t such that, to first order, a move leaves t times each large violation and adds to no other.

    A variable may move by its own size, or further if its slopes stay the same for longer.
    """
    beside = np.clip(v + NEARBY * terms.span(v) * terms.shake(v.size), problem.lower, problem.upper)
    inverse = abs(jacobian)
    inverse.data = 1 / inverse.data
    change = abs(_jacobian(problem, beside) - jacobian).multiply(inverse)
    lasting = NEARBY * terms.column_least(sparse.csr_array(change), np.ones(excess.size))
    reach = terms.span(v) * np.where(lasting < 1 / CLEAR, np.maximum(lasting, 1.0), np.inf)

    pairs = excess[problem.layout.rows :]
    values = np.append(problem.constraints(v), pairs)
    lower, upper = np.append(problem.row_lower, pairs - np.inf), np.append(problem.row_upper, 0 * pairs)
    matrix = sparse.hstack([jacobian @ sparse.diags_array(terms.span(v)), (large * excess)[:, None]], "csr")
    scale = np.maximum(abs(matrix).max(axis=1).toarray(), TINY)
    slopes, share = sparse.diags_array(1 / scale) @ matrix[:, :-1], -(large * excess / scale)[:, None]
    room = np.concatenate([upper - values, values - lower]) + np.tile(~large * excess, 2)
    room /= np.tile(scale, 2)
    limited = room < FAR
    moves = np.column_stack([np.maximum(problem.lower - v, -reach), np.minimum(problem.upper - v, reach)])
    answer = optimize.linprog(
        np.append(np.zeros(v.size), 1.0),
        A_ub=sparse.block_array([[slopes, share], [-slopes, share]], format="csr")[limited],
        b_ub=room[limited],
        bounds=np.vstack([moves / terms.span(v)[:, None], [0.0, 2.0]]),
        options={"maxiter": _SIMPLEX_STEPS},
    )
    return float(answer.x[-1]) if answer.success else 0.0
