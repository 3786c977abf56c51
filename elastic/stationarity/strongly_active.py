"""A sparse first pass for models with many active inequalities, which keeps the dense problem small."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from elastic.arrays import largest
from elastic.stationarity.elimination import Elimination
from elastic.stationarity.linearisation import Activity, Linearisation
from elastic.work import Budget

MANY = 600
_CLEARLY_POSITIVE = 1e-4


def settle(linear: Linearisation, activity: Activity, budget: Budget) -> Activity:
    """An inequality whose multiplier is unique and clearly positive can be treated as an equation."""
    bounds = (activity.bound_side != 0) & ~activity.fixed
    rows, free = np.flatnonzero(activity.row_side), np.flatnonzero(activity.bound_side == 0)
    if bounds.sum() + rows.size - activity.equations.sum() <= MANY:
        return activity
    active = sparse.csr_array(linear.jacobian[rows])
    elimination = Elimination(sparse.csr_array(active[:, free]), None, free[:0], budget)

    # Column 0 holds the multipliers. Column 1 shows which of them the rows left over could change.
    on_rows = np.zeros((rows.size, 2))
    on_rows[:, 1] = np.random.default_rng(0).uniform(1, 2, rows.size)
    on_rows[elimination.rows] = 0.0
    gradients = np.column_stack([linear.gradient, np.zeros(linear.v.size)])
    on_rows[elimination.rows] = elimination.weights((gradients - active.T @ on_rows)[free])
    on_bounds = gradients - active.T @ on_rows

    least = _CLEARLY_POSITIVE * max(map(largest, (linear.gradient, linear.gradient_drift, on_rows[:, 0])))
    firm_bounds = bounds & (activity.bound_side * on_bounds[:, 0] > least) & (np.abs(on_bounds[:, 1]) < 1e-14)
    firm_rows = (activity.row_side[rows] * on_rows[:, 0] > least) & (np.abs(on_rows[:, 1]) < 1e-14)
    at = linear.problem.layout
    both = firm_bounds[at.y] & firm_bounds[at.w]
    firm_bounds[at.y], firm_bounds[at.w] = both, both
    equations = activity.equations.copy()
    equations[rows[firm_rows]] = True
    biactive = activity.biactive[~both[activity.biactive]]
    return replace(activity, fixed=activity.fixed | firm_bounds, equations=equations, biactive=biactive)
