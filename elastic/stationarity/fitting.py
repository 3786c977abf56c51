"""The one computation under every first-order verdict: write a gradient as a signed sum of normals.

By Farkas' lemma, either that can be done or the residual of the best attempt is a way down.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize

from elastic.algebra.subspaces import truncated_svd
from elastic.arrays import Floats, Ints, largest
from elastic.tolerances import FAILS, HOLDS, NEGLIGIBLE
from elastic.undecided import Undecided

# What a multiplier may be.
ZERO, PLUS, MINUS, FREE = 0, 1, -1, 2


@dataclass(frozen=True, eq=False)
class Fit:
    multipliers: Floats
    residual: Floats
    signs: Ints

    @cached_property
    def error(self) -> float:
        return largest(self.residual)

    @property
    def holds(self) -> bool:
        return self.error <= HOLDS

    @property
    def fails(self) -> bool:
        """Huge multipliers leave a residual by rounding alone, which proves nothing."""
        return self.error > max(FAILS, 1e-13 * largest(self.multipliers))


def fit(normals: Floats, gradient: Floats, signs: Ints) -> Fit:
    """Least squares for  normals @ multipliers = gradient  under `signs`. Columns have length ≤ 1."""
    free, signed = signs == FREE, np.abs(signs) == 1
    span, values, back = truncated_svd(normals[:, free])
    columns = normals[:, signed] * signs[signed]
    columns = columns - span @ (span.T @ columns)
    columns[:, (columns * columns).sum(axis=0) <= NEGLIGIBLE**2] = 0.0
    multipliers = np.zeros(signs.size)
    multipliers[signed] = signs[signed] * _nonnegative(columns, gradient - span @ (span.T @ gradient))
    multipliers[free] = back.T @ (span.T @ (gradient - normals @ multipliers) / values)
    return Fit(multipliers, gradient - normals @ multipliers, signs)


def _nonnegative(columns: Floats, target: Floats) -> Floats:
    size = float(target @ target) ** 0.5
    if not columns.size or size <= 1e-4 * HOLDS:
        return np.zeros(columns.shape[1])
    steps = 30 * sum(columns.shape)
    try:
        weights = optimize.nnls(columns, target / size, maxiter=steps)[0]
        if weights.max() > 1e5:
            # Columns that cancel but for rounding can fit anything. A small price on weight keeps them out.
            priced = np.vstack([columns, np.full(columns.shape[1], NEGLIGIBLE)])
            used = optimize.nnls(priced, np.append(target / size, -1.0), maxiter=steps)[0] > 0
            weights = np.zeros(weights.size)
            weights[used] = np.linalg.lstsq(columns[:, used], target / size, NEGLIGIBLE)[0]
    except RuntimeError:
        raise Undecided("the search for multipliers did not converge") from None
    return size * np.maximum(weights, 0.0)
