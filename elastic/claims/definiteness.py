"""A sparse proof that a quadratic form is positive on a null space."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from elastic.arrays import largest

MAX_ENTRIES = 16_000_000  # of any one matrix: 128 MB


def positive_on_null_space(form: sparse.csr_array, rows: sparse.csr_array, margin: float = 0.0) -> bool:
    """True proves dᵀ form d > margin·dᵀd wherever rows @ d = 0. False proves nothing.

    It is enough that adding some multiple of ‖rows @ d‖² makes the form positive definite.
    """
    rows = unit_rows(rows)
    if np.sum(np.diff(rows.indptr).astype(float) ** 2) > MAX_ENTRIES:
        return False
    squares = rows.T @ rows
    for weight in (1e8, 1e3):
        shift = margin + 1e-13 * (1 + weight * largest(squares.data))  # more than the factors' rounding
        matrix = sparse.csc_array(form + weight * squares - shift * sparse.eye_array(form.shape[0]))
        try:
            lu = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        except RuntimeError:
            continue
        if np.array_equal(lu.perm_r, lu.perm_c) and lu.U.diagonal().min() > 0:
            return True
    return False


def unit_rows(matrix: sparse.csr_array) -> sparse.csr_array:
    lengths = np.sqrt(matrix.power(2).sum(axis=1))
    return sparse.csr_array(sparse.diags_array(1 / np.where(lengths > 0, lengths, 1.0)) @ matrix)
