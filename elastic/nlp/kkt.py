"""The linear system of one Newton step on the optimality conditions."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from elastic.arrays import Floats, Ints
from elastic.problem import Problem

_SHIFT = 1e-11  # keeps the system regular with dependent constraints or flat directions


def newton_step(
    problem: Problem, curvature: Floats, normals: Floats, unknowns: Ints, residual: Floats, damping: float
) -> Floats | None:
    """Solve with the `unknowns` rows and columns of [H Jᵀ; J 0], given by the entries on their patterns.

    `damping` is added to the diagonal of H.
    """
    size, hessian, jacobian = problem.layout.size, problem.hessian_pattern, problem.jacobian_pattern
    place = np.full(size + problem.layout.rows, -1)
    place[unknowns] = diagonal = np.arange(unknowns.size)
    rows = place[np.concatenate([hessian.rows, size + jacobian.rows])]
    columns = place[np.concatenate([hessian.cols, jacobian.cols])]
    values = np.concatenate([curvature, normals])
    kept = (rows >= 0) & (columns >= 0) & (values != 0)
    mirrored = kept & (rows != columns)
    entries = np.concatenate(
        [values[kept], values[mirrored], np.where(unknowns < size, _SHIFT + damping, -_SHIFT)]
    )
    at = (
        np.concatenate([rows[kept], columns[mirrored], diagonal]),
        np.concatenate([columns[kept], rows[mirrored], diagonal]),
    )
    if not np.isfinite(entries).all():
        return None
    try:
        return splu(sparse.csc_array((entries, at), shape=(unknowns.size,) * 2)).solve(-residual)
    except RuntimeError:  # singular
        return None
