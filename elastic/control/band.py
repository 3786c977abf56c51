"""Cholesky factors of a mesh's matrices, with the nodes ordered so that the entries lie in a narrow band.

On these meshes it is several times quicker than SuperLU, and it shows whether a matrix is definite.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from elastic.arrays import Floats, Mask
from elastic.layout import Pattern


class Band:
    """For symmetric matrices with one triangle on `pattern`, ordered by the neighbours in A."""

    def __init__(self, A: sparse.csr_array, pattern: Pattern) -> None:
        self._order, self._pattern = reverse_cuthill_mckee(sparse.csr_matrix(A), symmetric_mode=True), pattern
        position = np.argsort(self._order)
        rows, columns = position[pattern.rows], position[pattern.cols]
        self._in_band = np.abs(rows - columns), np.minimum(rows, columns)

    def factorise(self, entries: Floats, free: Mask) -> Callable[[Floats], Floats]:
        """Solves for the `free` unknowns, and leaves the others zero. Raises LinAlgError if indefinite."""
        at, order = self._pattern, self._order
        band = np.zeros((self._in_band[0].max() + 1, free.size), order="F")
        band[self._in_band] = np.where(free[at.rows] & free[at.cols], entries, at.rows == at.cols)
        factor = linalg.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)

        def solve(right: Floats) -> Floats:
            solution = np.empty(free.size)
            solution[order] = linalg.cho_solve_banded(
                (factor, True), (free * right)[order], check_finite=False
            )
            return solution

        return solve
