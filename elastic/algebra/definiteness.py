"""A sparse proof that a quadratic form is positive on a null space."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from elastic.arrays import largest
from elastic.tolerances import HOLDS
from elastic.undecided import MAX_DENSE


def positive_under(form: sparse.csr_array, equations: sparse.csr_array, *, semi: bool = False) -> bool:
    """True proves that the form is positive where the equations hold. With `semi`, it may ignore variables.

    An equation is solved for a variable of its own, which keeps the form sparse and well scaled. The first
    try does so only for variables that the form ignores, and drops the other equations.
    """
    equations = sparse.csr_array(equations, copy=True)
    equations.eliminate_zeros()
    entries, size = equations.tocoo(), form.shape[0]
    flat, unit = abs(form).sum(axis=0) == 0, sparse.eye_array(size, format="csr")
    private = np.flatnonzero(np.bincount(entries.col, minlength=size)[entries.col] == 1)
    private = private[np.argsort(form.diagonal()[entries.col[private]] != 0, kind="stable")]
    for quick in (True, False):
        usable = private[flat[entries.col[private]]] if quick else private
        rows, first = np.unique(entries.row[usable], return_index=True)
        solved, pivots = entries.col[usable[first]], entries.data[usable[first]]
        kept = np.setdiff1d(np.arange(size), solved)
        basis = (unit - unit[:, solved] @ sparse.diags_array(1 / pivots) @ equations[rows])[:, kept]
        rest = equations[rows[:0] if quick else np.setdiff1d(np.arange(equations.shape[0]), rows)][:, kept]
        if np.sum(np.diff(basis.indptr)[~flat].astype(float) ** 2) > MAX_DENSE:
            continue
        sizes = abs(basis).T @ abs(form) @ abs(basis)
        used = np.flatnonzero(sizes.sum(axis=0) + abs(rest).sum(axis=0) + (not semi))
        diagonal = sizes.diagonal()[used]
        scale = sparse.diags_array(np.where(diagonal > 0, diagonal, largest(diagonal) or 1.0) ** -0.5)
        basis, rest = basis[:, used] @ scale, rest[:, used] @ scale
        if not used.size or positive_on_null_space(basis.T @ form @ basis, rest, HOLDS):
            return True
    return False


def positive_on_null_space(form: sparse.csr_array, rows: sparse.csr_array, margin: float = 0.0) -> bool:
    """True proves dᵀ form d > margin·dᵀd wherever rows @ d = 0. False proves nothing.

    It is enough that adding some multiple of ‖rows @ d‖² makes the form positive definite.
    """
    rows = unit_rows(rows)
    if np.sum(np.diff(rows.indptr).astype(float) ** 2) > MAX_DENSE:
        return False
    squares = rows.T @ rows
    for weight in (1e8, 1e3) if rows.nnz else (0.0,):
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
