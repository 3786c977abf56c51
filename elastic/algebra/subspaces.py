"""Ranks and null spaces of dense matrices whose rows or columns have length 1 at most."""

import numpy as np
from scipy import linalg

from elastic.arrays import Floats
from elastic.tolerances import NEGLIGIBLE


def svd(matrix: Floats, full: bool = False) -> tuple[Floats, Floats, Floats]:
    try:
        return np.linalg.svd(matrix, full_matrices=full)
    except np.linalg.LinAlgError:  # the fast driver fails now and then
        return linalg.svd(matrix, full_matrices=full, lapack_driver="gesvd")


def truncated_svd(matrix: Floats) -> tuple[Floats, Floats, Floats]:
    if not matrix.size:
        return matrix[:, :0], np.zeros(0), matrix[:0]
    left, values, right = svd(matrix)
    keep = values > NEGLIGIBLE
    return left[:, keep], values[keep], right[keep]


def null_space(rows: Floats, zero: float = NEGLIGIBLE) -> Floats:
    """An orthonormal basis. Singular values up to `zero` count as none."""
    _, values, right = svd(rows, full=rows.shape[0] < rows.shape[1])
    return right[np.count_nonzero(values > zero) :].T
