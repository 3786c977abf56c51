"""Sides of biactive pairs that no feasible direction opens, by the comparison principle.

Let affine equations read y' = A w' + b, where A is an M-matrix. If the bounds only allow b ≥ 0, no w
can rise: on the set where it does y' = 0, so A w' ≤ 0 there, and w' ≤ 0. If they only allow b ≤ 0, no w can
fall, and then no y can rise where w stays at zero. On a membrane, that is a load that can only move one way.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from elastic.arrays import Ints, Mask
from elastic.claims.stationarity import FirstOrder
from elastic.tolerances import HOLDS, ROUNDING


def cannot_open(here: FirstOrder) -> Mask:
    """Over v: sides that stay at zero on every branch, near the point. At most one in a pair."""
    problem, size = here.problem, here.v.size
    if here.jacobian_drift[problem.row_lower == problem.row_upper].count_nonzero():
        return np.zeros(size, dtype=bool)  # a curved equation can open a side, as w = x² does
    low, high = (side[:size].copy() for side in here.on_limits(HOLDS))
    y, w = np.arange(size)[problem.layout.y], np.arange(size)[problem.layout.w]
    high[y], high[w] = ~low[w], ~low[y]
    equations = here.jacobian[problem.row_lower == problem.row_upper] @ sparse.diags_array(
        1.0 * ~(low & high)
    )
    equations.eliminate_zeros()
    shut = np.zeros(size, dtype=bool)
    for force, gap in ((y, w), (w, y)):
        if not shut.any():
            shut = _compared(here, equations, force[low[force]], gap[low[force]], low, high) & low & ~high
    return shut


def _compared(
    here: FirstOrder, equations: sparse.csr_array, force: Ints, gap: Ints, low: Mask, high: Mask
) -> Mask:
    size, shut = low.size, np.zeros(low.size, dtype=bool)
    columns = sparse.csc_array(here.jacobian[here.problem.row_lower == here.problem.row_upper][:, force])
    columns.eliminate_zeros()
    if not force.size or (np.diff(columns.indptr) != 1).any():
        return shut
    others = np.setdiff1d(np.arange(equations.shape[0]), columns.indices)
    # Row k now gives force[k] as a sum of the other variables.
    rows = sparse.diags_array(-1 / columns.data) @ equations[columns.indices] @ _tied(equations[others], gap)
    rows = sparse.csr_array(
        rows
        - sparse.csr_array((rows[np.arange(force.size), force], (np.arange(force.size), force)), rows.shape)
    )
    A, rest = (
        sparse.csr_array(rows[:, gap]),
        (rows @ sparse.diags_array(1.0 * ~np.isin(np.arange(size), gap))).tocoo(),
    )
    entries = A.tocoo()
    positive = entries.row[
        (entries.row != entries.col) & (entries.data > ROUNDING * A.diagonal()[entries.row])
    ]
    labels = connected_components(A, directed=False)[1]
    for sign, side in ((1, gap), (-1, force)):
        one_way = np.where(sign * rest.data > 0, low[rest.col], high[rest.col]) | (rest.data == 0)
        good = ~np.isin(labels, labels[np.append(positive, rest.row[~one_way])]) & ~shut[gap]
        if good.any() and _is_m_matrix(sparse.csc_array(A[good][:, good])):
            shut[side[good]] = True
    return shut


def _tied(equations: sparse.csr_array, gap: Ints) -> sparse.csr_array:
    """The substitution of each variable that an equation of two terms ties to a gap, as w = z − χ ties z."""
    size = equations.shape[1]
    two = equations[np.diff(equations.indptr) == 2]
    ends, slopes = two.indices.reshape(-1, 2), two.data.reshape(-1, 2)
    source, factor = np.arange(size), np.ones(size)
    for this, other in ((0, 1), (1, 0)):
        tie = np.isin(ends[:, other], gap) & ~np.isin(ends[:, this], gap)
        source[ends[tie, this]], factor[ends[tie, this]] = (
            ends[tie, other],
            -slopes[tie, other] / slopes[tie, this],
        )
    return sparse.csr_array((factor, (np.arange(size), source)), shape=(size, size))


def _is_m_matrix(A: sparse.csc_array) -> bool:
    """With no positive entry off its diagonal, A is one if it maps a positive vector to a positive one."""
    try:
        weights = splu(A).solve(np.abs(A.diagonal()))
    except RuntimeError:
        return False
    return bool((weights > 0).all() and (A @ weights > HOLDS * (abs(A) @ weights)).all())
