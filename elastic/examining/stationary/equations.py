"""The stationarity equations of one pattern: their solutions, and whether one is isolated."""

import numpy as np

from elastic.arrays import Floats, largest
from elastic.examining.stationary.patterns import Option, Patterns
from elastic.nlp.newton import Newton
from elastic.nlp.scaling import Scaled
from elastic.problem import Problem
from elastic.tolerances import DISTINCT, FAR, NEARLY, ROUNDING

_ROUNDS = 12
_CREEPING = 25  # steps
_QUICK = 8  # steps that only a simple root is reached in
_SINGULAR = 1e-13
_BESIDE = 1e-5
_FLAT = 1e-7  # a singular value below this may belong to a continuum


class Equations:
    """∇f = Σ multiplier · gradient, over the held entries of (v, constraints), each at its level."""

    def __init__(self, problem: Problem, patterns: Patterns, held: Option, scale: Floats) -> None:
        self.problem, self.patterns, self.scale = problem, patterns, scale
        size = problem.layout.size
        rows = [one for one in held if one.index >= size]
        self._rows = np.array([one.index - size for one in rows], dtype=np.intp)
        self._levels = np.array([one.level for one in rows])
        self.has_signs = any(one.sign for one in held)
        self._held = np.full(size + problem.layout.rows, np.nan)
        self._held[[one.index for one in held]] = [one.level for one in held]
        self._free, at = np.flatnonzero(np.isnan(self._held[:size])), problem.jacobian_pattern
        self._in_rows = np.isin(np.arange(size), at.cols[np.isin(at.rows, self._rows)])

    @property
    def freedom(self) -> int:
        return self._free.size

    def size(self, v: Floats) -> Floats:
        return np.maximum(self.scale, np.abs(v))

    def _jacobian(self, v: Floats) -> Floats:
        at, jacobian = self.problem.jacobian_pattern, np.zeros((self.problem.layout.rows, v.size))
        np.add.at(jacobian, (at.rows, at.cols), self.problem.jacobian_values(v))
        return jacobian[self._rows][:, self._free]

    def _system(
        self,
        v: Floats,
    ) -> tuple[Floats, Floats] | None:
        """The matrix and the residual in balanced units."""
        problem, free, n = self.problem, self._free, self._free.size
        gradient, jacobian = problem.gradient(v)[free], self._jacobian(v)
        if not (np.isfinite(gradient).all() and np.isfinite(jacobian).all()):
            return None
        size = self.size(v)[free]
        lengths = _or_one(np.abs(jacobian * size).max(axis=1, initial=0.0))
        multipliers = np.linalg.lstsq((jacobian * size).T / lengths, gradient * size)[0] / lengths
        weights, at = np.zeros(problem.layout.rows), problem.hessian_pattern
        weights[self._rows] = -multipliers
        half = np.zeros((v.size, v.size))
        np.add.at(half, (at.rows, at.cols), problem.hessian_values(v, 1.0, weights))
        half = half[free][:, free]
        matrix = np.zeros((n + self._rows.size,) * 2)
        matrix[:n, :n], matrix[:n, n:], matrix[n:, :n] = (
            half + half.T - np.diag(half.diagonal()),
            -jacobian.T,
            jacobian,
        )
        residual = np.concatenate(
            [gradient - multipliers @ jacobian, problem.constraints(v)[self._rows] - self._levels]
        )
        if not (np.isfinite(matrix).all() and np.isfinite(residual).all()):
            return None
        force = max(largest(gradient * size), largest(matrix[:n, :n] * size * size[:, None])) or 1.0
        unit = np.concatenate([size, force / lengths])
        matrix *= unit
        peaks = _or_one(np.maximum(np.abs(matrix).max(axis=1, initial=0.0), np.abs(residual)))
        return matrix / peaks[:, None], residual / peaks

    def solve(self, start: Floats, *, nearest: bool = False) -> Floats | None:
        """A solution within the limits, or None. Its feasibility and signs are left to the certificate.

        Newton's method is local, so it starts afresh, in new units, for as long as it moves the point.
        For the `nearest` solution it is damped, so that it does not drift along a continuum.
        """
        v, before = np.where(np.isnan(self._held[: start.size]), start, self._held[: start.size]), np.inf
        for done in range(_ROUNDS):
            scaled = Scaled(self.problem, self._units(v), np.ones(self.problem.layout.rows), 1.0)
            levels = self._held / np.append(scaled.unit, scaled.row_unit)
            newton = Newton(scaled, scaled.inward(v), damped=nearest)
            found = newton.solve(levels, newton.fitted_duals(newton.origin, levels))
            there = scaled.outward(found.v)
            if found.steps > _CREEPING and largest(there) > 2 * largest(self.size(v)):
                return None  # it is on its way to infinity, as on exp(−x)
            if done >= _ROUNDS // 4 and not found.converged:
                return None
            v, length = there, largest((there - v) / self.size(v))
            quadratic = found.converged and found.steps <= _QUICK and length <= 1
            if quadratic or length <= ROUNDING or before <= length <= NEARLY or not largest(v) < FAR**2:
                return v if found.converged and self._within_limits(v) else None
            before = length
        return None

    def _units(self, v: Floats) -> Floats:
        """A variable on which f is nearly flat gets a longer unit, or the others would hide it."""
        problem, size, at = self.problem, self.size(v), self.problem.hessian_pattern
        bends = (
            np.abs(problem.hessian_values(v, 1.0, np.zeros(problem.layout.rows)))
            * size[at.rows]
            * size[at.cols]
        )
        bends = 1.0 * np.bincount(at.rows, bends, v.size) + np.bincount(at.cols, bends, v.size)
        alone = np.isnan(self._held[: v.size]) & (bends > 0) & ~self._in_rows
        stretch = np.where(alone, np.sqrt(largest(bends) / bends), 1.0)
        return np.exp2(np.round(np.log2(size * np.nan_to_num(stretch, nan=1.0, posinf=1.0))))

    def _within_limits(self, v: Floats) -> bool:
        values = np.concatenate([v, self.problem.constraints(v)])
        room = DISTINCT * np.concatenate([self.size(v), abs(self.problem.jacobian(v)) @ self.size(v)])
        return bool(np.all((values >= self.patterns.lower - room) & (values <= self.patterns.upper + room)))

    def is_degenerate(self, v: Floats) -> bool:
        """Beside a simple root, one step of Newton's method leads nearly all the way back."""
        away, n = np.cos(np.arange(self._free.size)) * _BESIDE, self._free.size
        beside = v.copy()
        beside[self._free] += away * self.size(v)[self._free]
        if (system := self._system(beside)) is None:
            return False
        step = -np.linalg.lstsq(system[0], system[1], rcond=_SINGULAR)[0]
        return largest(away + step[:n]) > _BESIDE / 20

    def flat_directions(self, v: Floats) -> Floats:
        """Rows along which the equations go on holding, to first order. Each is one size of v long."""
        system, n = self._system(v), self._free.size
        if system is None or not n:
            return np.zeros((0, v.size))
        _, values, vectors = np.linalg.svd(system[0])
        _, shares, moves = np.linalg.svd(vectors[values <= _FLAT, :n], full_matrices=False)
        directions = np.zeros((np.count_nonzero(shares > _FLAT**0.5), v.size))
        directions[:, self._free] = moves[: len(directions)]
        return directions * self.size(v)


def _or_one(values: Floats) -> Floats:
    return np.where(values > 0, values, 1.0)
