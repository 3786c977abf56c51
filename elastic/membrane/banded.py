"""Cholesky factors of band matrices, with a solve for many right-hand sides at once."""

import numpy as np
from scipy import linalg
from scipy.linalg.blas import dtrmm, dtrsm

from elastic.arrays import Floats


class Banded:
    """`band` is in LAPACK's lower storage, and the order is a multiple of the bandwidth."""

    def __init__(self, band: Floats) -> None:
        self._factor = linalg.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)

    def solve(self, right: Floats) -> Floats:
        if right.ndim == 1:
            return linalg.cho_solve_banded((self._factor, True), right, check_finite=False)
        return self._solve_columns(right)

    def _solve_columns(self, right: Floats) -> Floats:
        """LAPACK takes the columns one by one. The factor is block bidiagonal with triangular blocks, each
        of them contiguous in the band's storage, so matrix products can take all the columns together."""
        width, order = self._factor.shape[0] - 1, self._factor.shape[1]
        flat = self._factor.ravel(order="F")

        def block(row: int, column: int) -> Floats:
            first = (row + column * width) * width
            return flat[first : first + width * width].reshape((width, width), order="F")

        solution = np.array(right, order="C")
        parts = [part.T for part in np.split(solution, order // width)]  # transposed, so BLAS works in place
        for k, part in enumerate(parts):
            if k:
                part -= dtrmm(1.0, block(k, k - 1), parts[k - 1], side=1, trans_a=1)
            part[:] = dtrsm(1.0, block(k, k), part, side=1, lower=1, trans_a=1, overwrite_b=1)
        for k, part in reversed(list(enumerate(parts))):
            if k + 1 < len(parts):
                part -= dtrmm(1.0, block(k + 1, k), parts[k + 1], side=1)
            part[:] = dtrsm(1.0, block(k, k), part, side=1, lower=1, overwrite_b=1)
        return solution
