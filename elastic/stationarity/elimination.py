"""Solve sparse linear equations for as many variables as is safe, and leave a small dense problem."""

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching, structural_rank
from scipy.sparse.linalg import SuperLU, splu

from elastic.arrays import Floats, Ints, largest
from elastic.tolerances import CLEAR
from elastic.undecided import check, require_room
from elastic.work import Budget

_REPAIRS = 30
_CHUNK = 32  # right-hand sides at a time, which bounds the memory of a solve


class Elimination:
    """The directions d with equations[rows] d = 0, in terms of their entries `kept`.

    Equations that would make the basis singular stay out of `rows`, for the caller to treat.
    `natural` is a square block to try first. Columns in `avoid` enter the basis only where they must.
    """

    def __init__(
        self, equations: sparse.csr_array, natural: tuple[Ints, Ints] | None, avoid: Ints, budget: Budget
    ) -> None:
        self.size = equations.shape[1]
        self.rows, self.basic, self._lu = _basis(equations, natural, avoid, budget)
        self.kept = np.setdiff1d(np.arange(self.size), self.basic, assume_unique=True)
        self._coupling = sparse.csr_array(equations[self.rows][:, self.kept])

    def weights(self, forms: Floats) -> Floats:
        """The combination of the eliminated equations that agrees with each column on the basis."""
        return self._lu.solve(forms[self.basic], "T") if self._lu else forms[self.basic]

    def basic_for(self, changes: Floats) -> Floats:
        """The move of the basis alone that changes the eliminated equations by so much."""
        return self._lu.solve(changes) if self._lu else changes

    def restrict(self, forms: Floats) -> Floats:
        """Linear forms in d, one to a column, as forms in the kept entries."""
        return forms[self.kept] - self._coupling.T @ self.weights(forms)

    def restrict_rows(self, forms: sparse.csr_array) -> Floats:
        """The same for the rows of a sparse matrix. Only those that touch the basis cost a solve."""
        require_room(forms.shape[0], self.kept.size)
        restricted = forms[:, self.kept].toarray().T
        touching = np.flatnonzero(np.diff(forms[:, self.basic].indptr))
        for first in range(0, touching.size, _CHUNK):
            some = touching[first : first + _CHUNK]
            restricted[:, some] = self.restrict(forms[some].toarray().T)
        return restricted

    def extend(self, entries: Floats) -> Floats:
        """The whole directions for columns of kept entries."""
        directions = np.zeros((self.size, entries.shape[1]))
        directions[self.kept] = entries
        for first in range(0, entries.shape[1] if self._lu else 0, _CHUNK):
            some = slice(first, first + _CHUNK)
            assert self._lu
            directions[self.basic, some] = -self._lu.solve(self._coupling @ entries[:, some])
        return directions


def _basis(
    equations: sparse.csr_array, natural: tuple[Ints, Ints] | None, avoid: Ints, budget: Budget
) -> tuple[Ints, Ints, SuperLU | None]:
    check(budget)
    if natural:
        with suppress(RuntimeError):  # singular even in structure
            lu = _factorise(sparse.csc_array(equations[natural[0]][:, natural[1]]))[0]
            if lu:
                return *natural, lu
    rows, columns = np.arange(equations.shape[0]), np.arange(equations.shape[1])
    for _ in range(_REPAIRS):
        check(budget)
        matched_rows, matched_columns = _matching(equations[rows][:, columns], np.isin(columns, avoid))
        rows, columns = rows[matched_rows], columns[matched_columns]
        if not rows.size:
            break
        try:
            lu, bad_rows, bad_columns = _factorise(sparse.csc_array(equations[rows][:, columns]))
        except RuntimeError:
            break
        if lu:
            return rows, columns, lu
        rows, columns = np.delete(rows, bad_rows), np.delete(columns, bad_columns)
    return rows[:0], columns[:0], None


def _matching(block: sparse.csr_array, avoided: np.ndarray) -> tuple[Ints, Ints]:
    """A column for as many rows as possible, with the largest product of the entries chosen."""
    if not block.nnz:
        return np.zeros(0, dtype=np.intp), np.zeros(0, dtype=np.intp)
    costs = block.copy()
    costs.data[np.abs(costs.data) < CLEAR] = 0.0
    costs.eliminate_zeros()
    if block.shape[0] == block.shape[1] == structural_rank(costs):  # there is nothing to choose
        return np.arange(block.shape[0]), np.arange(block.shape[1])
    costs.data = np.round(10 - 4 * np.log2(np.abs(costs.data))) + 8 * avoided[costs.indices]
    unmatched = 1e4 * sparse.eye_array(block.shape[0])
    rows, columns = min_weight_full_bipartite_matching(sparse.hstack([costs, unmatched], format="csr"))
    real = columns < block.shape[1]
    return rows[real], columns[real]


def _factorise(block: sparse.csc_array) -> tuple[SuperLU | None, Ints, Ints]:
    """The LU factors, or else the rows and columns to take out if the block is nearly singular."""
    rng = np.random.default_rng(0)
    try:
        lu = splu(block)
    except RuntimeError:  # exactly singular: shake it, to see where
        block.data *= 1 + 1e-12 * rng.standard_normal(block.nnz)
        lu = splu(block)
    right = lu.solve(rng.standard_normal(block.shape[0]))
    left = lu.solve(right / largest(right), "T")
    if largest(left) < 1 / CLEAR:
        return lu, np.zeros(0, dtype=np.intp), np.zeros(0, dtype=np.intp)
    small = np.abs(lu.U.diagonal()) < CLEAR
    if small.sum() > 1:
        return None, np.flatnonzero(small[lu.perm_r]), np.flatnonzero(small[lu.perm_c])
    return None, np.argmax(np.abs(left), keepdims=True), np.argmax(np.abs(right), keepdims=True)
