"""The functions and limits of a problem, which are all that a solver needs."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, largest
from elastic.layout import Layout, Pattern


class Functions(ABC):
    """Each takes the vector v = (x, y, w, z), whose blocks lie where `layout` says."""

    layout: Layout
    lower: Floats
    upper: Floats
    g_lower: Floats
    g_upper: Floats
    start: Floats
    jacobian_pattern: Pattern
    hessian_pattern: Pattern  # lower triangle

    @abstractmethod
    def objective(self, v: Floats) -> float:
        """The value of f at v. It is always minimised, so the author's objective is `sense` times this."""

    @abstractmethod
    def gradient(self, v: Floats) -> Floats:
        """The gradient of f at v."""

    @abstractmethod
    def constraints(self, v: Floats) -> Floats:
        """The values at v of the rows of g, and then of the rows of F."""

    @abstractmethod
    def jacobian_values(self, v: Floats) -> Floats:
        """The derivative of `constraints` on `jacobian_pattern`."""

    @abstractmethod
    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        """∇²(weight·f + multipliersᵀ constraints) on `hessian_pattern`."""

    def jacobian(self, v: Floats) -> sparse.csr_array:
        """The derivative of `constraints` at v, as a sparse matrix."""
        at = self.jacobian_pattern
        shape = (self.layout.rows, self.layout.size)
        return sparse.csr_array((self.jacobian_values(v), (at.rows, at.cols)), shape=shape)

    def hessian(self, v: Floats, weight: float, multipliers: Floats) -> sparse.csr_array:
        """Both triangles of the matrix of `hessian_values`."""
        at = self.hessian_pattern
        values = self.hessian_values(v, weight, multipliers)
        kept = values != 0
        mirrored = kept & (at.rows != at.cols)
        places = np.append(at.rows[kept], at.cols[mirrored]), np.append(at.cols[kept], at.rows[mirrored])
        return sparse.csr_array((np.append(values[kept], values[mirrored]), places), (self.layout.size,) * 2)

    @property
    def row_lower(self) -> Floats:
        """The lower limit of each row of `constraints`."""
        return np.concatenate([self.g_lower, np.zeros(self.layout.n_F)])

    @property
    def row_upper(self) -> Floats:
        """The upper limit of each row of `constraints`."""
        return np.concatenate([self.g_upper, np.zeros(self.layout.n_F)])

    @np.errstate(all="ignore")
    def violation(self, v: Floats) -> float:
        """The largest unscaled violation of any bound, row or pair."""
        rows = self.constraints(v)
        parts = [
            v - np.clip(v, self.lower, self.upper),
            rows - np.clip(rows, self.row_lower, self.row_upper),
            np.minimum(v[self.layout.y], v[self.layout.w]),
        ]
        return largest(np.concatenate(parts))

    def is_defined(self, v: Floats) -> bool:
        """Whether the functions and their first two derivatives are finite at v."""
        first = (self.objective, self.gradient, self.constraints, self.jacobian_values)
        return all(np.isfinite(function(v)).all() for function in first) and bool(
            np.isfinite(self.hessian_values(v, 1.0, np.ones(self.layout.rows))).all()
        )
