"""W, C, M and S: multipliers that satisfy the equation and the signs. Not B: a direction that descends."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from elastic.arrays import Floats, Mask, largest
from elastic.claims import terms
from elastic.claims.feasibility import row_errors
from elastic.claims.terms import DENSE
from elastic.problem import Problem
from elastic.records import Multipliers
from elastic.tolerances import EXACT, FAILS, FAR, HOLDS, NEARBY, PROBE, ROUNDING, TINY

LADDER = ("W", "C", "M", "S")
_SWEEPS = 10  # rows through which a slope of f is followed


def pair_classes(eta_y: Floats, eta_w: Floats, noise: float = 0.0) -> NDArray[np.str_]:
    """The strongest class that each pair's multipliers would have if it were biactive."""
    low, high = np.minimum(eta_y, eta_w), np.maximum(eta_y, eta_w)
    return np.select([low >= -noise, np.abs(high) <= noise, high < 0], ["S", "M", "C"], "W")


def pushes_of(multipliers: Multipliers) -> Floats:
    """Over the bounds and then the rows. A push is positive on a lower limit."""
    return np.append(multipliers.bounds, -multipliers.rows)


def underflowed(problem: Problem, v: Floats, among: Mask) -> Mask:
    """Variables of f whose slope is zero a little further out too, as that of exp(−x) is for a large x."""
    if (dead := among & (v != 0)).any():
        further = terms.beside(v) * np.where(dead, 1 + PROBE, 1.0)
        dead &= np.abs(problem.gradient(further)) < TINY
    if not dead.any() or (formulas := problem.formulas()) is None:
        return np.zeros(v.size, dtype=bool)
    return dead & np.isin(np.arange(v.size), formulas.jac_sparsity(0, 0).get_col())


class FirstOrder:
    """The first derivatives at a feasible point. Bounds and rows are one list of constraints.

    The pairs `biactive` count as being in their corner, and so do those that are exactly there.
    """

    @np.errstate(all="ignore")
    def __init__(self, problem: Problem, v: Floats, biactive: Sequence[int] = ()) -> None:
        self.problem, self.v = problem, v
        self.gradient, self.jacobian = problem.gradient(v), problem.jacobian(v)
        slack, lasting = problem.is_slack, terms.lasting_slopes(problem, v)
        self.size = np.minimum(terms.span(v), terms.shrunk_sizes(problem, v, lasting))
        self.gradient_drift, self.jacobian_drift = terms.drift(problem, v, self.size)
        self.slopes = lasting + self.jacobian_drift
        rows = problem.constraints(v)
        row_size = self.slopes @ (self.size * ~slack) + np.abs(rows)
        self.size[slack] = np.maximum(np.abs(v), terms.column_least(lasting, row_size))[slack]
        self.size[~np.isfinite(self.size) | (self.size == 0)] = 1.0
        values, self.scale = np.append(v, rows), np.append(self.size, self.slopes @ self.size + np.abs(rows))
        self._above = values - np.append(problem.lower, problem.row_lower)
        self._below = np.append(problem.upper, problem.row_upper) - values

        at, (low, high) = problem.layout, self.on_limits(FAILS)
        self.corner = np.zeros(v.size, dtype=bool)  # the sides of biactive pairs
        self.corner[at.y] = self.corner[at.w] = np.isin(np.arange(at.n_pairs), biactive) | (
            np.maximum(v[at.y], v[at.w]) <= 0
        )
        high[at.y], high[at.w] = low[at.y], low[at.w]
        self._may_push = low, high
        self.equation = low & high & ~np.append(self.corner, np.zeros(at.rows, dtype=bool))
        self.magnitudes = abs(self.jacobian)
        self._across = self.jacobian.T, self.magnitudes.T, self.jacobian_drift.T

    @cached_property
    def normals(self) -> sparse.csr_array:
        return sparse.vstack([sparse.eye_array(self.v.size, format="csr"), self.jacobian], format="csr")

    def on_limits(self, within: float) -> tuple[Mask, Mask]:
        """The constraints on their lower limits, and those on their upper ones."""
        low, high = self._above <= within * self.scale, self._below <= within * self.scale
        at, opening = self.problem.layout, self.v / self.size
        low[at.y] |= opening[at.y] <= opening[at.w]
        low[at.w] |= opening[at.w] <= opening[at.y]
        equation = self._above + self._below == 0
        return low | equation, high | equation

    def has_signs(self, multipliers: Multipliers) -> bool:
        """Whether only active limits push, and each inwards. A side that is zero may push either way."""
        pushes, (low, high) = pushes_of(multipliers), self._may_push
        return not ((pushes > 0) & ~low | (pushes < 0) & ~high).any()

    def shown_class(self, multipliers: Multipliers) -> str | None:
        """The class that these multipliers show, given that they leave nothing `unbalanced`."""
        corner = self.corner[self.problem.layout.y]
        classes = set(pair_classes(multipliers.eta_y[corner], multipliers.eta_w[corner]))
        return (
            next((name for name in LADDER if name in classes), "S") if self.has_signs(multipliers) else None
        )

    def residual(self, multipliers: Multipliers) -> Floats:
        """What is left of ∇f + Jᵀλ = μ."""
        return self.gradient + self._across[0] @ multipliers.rows - multipliers.bounds

    def terms_of(self, multipliers: Multipliers) -> tuple[Floats, Floats]:
        """For each entry of that equation, the size of its terms, and how they drift with the point."""
        weights, (_, sizes, drifts) = np.abs(multipliers.rows), self._across
        own = np.abs(self.gradient) + sizes @ weights + np.abs(multipliers.bounds)
        return own, self.gradient_drift + drifts @ weights

    @np.errstate(all="ignore")
    def unbalanced(self, multipliers: Multipliers) -> Mask:
        """The variables whose entry of that equation does not hold against the entry's own terms."""
        residual = self.residual(multipliers)
        weights, (own, drift) = np.abs(multipliers.rows), self.terms_of(multipliers)
        if (fleeting := self._fleeting(weights)).any():
            return fleeting
        allowed = FAILS * own
        if (np.abs(residual) <= allowed).all():
            return underflowed(self.problem, self.v, own < TINY)
        # A multiplier that is meant to be zero is noise, of the largest term or of an error in the point.
        lengths = np.maximum(self.scale[self.v.size :], TINY)
        noise = HOLDS * (self.slopes.T @ (1 / lengths)) * ~self._has_real_terms(weights, own, drift)
        allowed += noise * largest(np.append(weights * lengths, self.gradient * self.size))
        by_a_move = FAILS * drift + noise * largest(drift * self.size)
        wrong = ~(np.abs(residual) <= allowed + by_a_move)
        if not wrong.any() and (np.abs(residual) > allowed).any() and self.v.size <= DENSE:
            left = self._left_by_a_move(multipliers, residual, drift, allowed + by_a_move)
            wrong = left > allowed + NEARBY * np.abs(residual)
        return wrong | underflowed(self.problem, self.v, own < TINY)

    def _fleeting(self, weights: Floats) -> Mask:
        """Where two rows touch, huge multipliers balance a point that only the rows' errors put there."""
        slope, bends = (np.abs(self.gradient) + self.gradient_drift) @ self.size, self._across[2] @ weights
        if not PROBE * bends @ self.size > slope:
            return np.zeros(self.v.size, dtype=bool)
        off = np.abs(np.minimum(self._above, self._below))[self.v.size :] + row_errors(self.problem, self.v)
        move = weights[weights > 0] @ off[weights > 0] / slope
        return move * bends * self.size > PROBE * slope

    def _has_real_terms(self, weights: Floats, own: Floats, drift: Floats) -> Mask:
        """The entries that a slope of f reaches, by itself or through the multipliers that balance it."""
        pulls = sparse.csr_array(sparse.diags_array(weights) @ self.magnitudes)
        real = np.abs(self.gradient) > FAILS * drift
        for _ in range(_SWEEPS):
            carries = pulls @ np.divide(real, own, out=np.zeros(own.size), where=own > 0) > NEARBY
            if not (more := ~real & (pulls.T @ carries > FAILS * drift)).any():
                break
            real |= more
        return real

    def _left_by_a_move(self, found: Multipliers, residual: Floats, drift: Floats, scale: Floats) -> Floats:
        """Curvature excuses only what a short move removes: (10⁶(a − b))² excuses no slope along a = b.

        The move may be longer where the function is flat, as x⁴ is at 0. What is on a bound stays there.
        """
        problem, v, counts = self.problem, self.v, (found.bounds == 0) & (scale > TINY)
        hessian = np.nan_to_num(problem.hessian(v, 1.0, found.rows).toarray(), posinf=0, neginf=0)
        reach = self.size * np.clip(
            FAILS * np.nan_to_num(drift / (np.abs(hessian) @ self.size)), FAILS, NEARBY
        )
        on_bound = (v == problem.lower) | (v == problem.upper)
        reach[on_bound] = terms.SAFETY * ROUNDING * self.size[on_bound]
        shaken = [v * (1 + ROUNDING * terms.shake(v.size, seed)) for seed in range(terms.SHAKES)]
        jitter = [
            problem.gradient(u) + problem.jacobian(u).T @ found.rows - found.bounds - residual for u in shaken
        ]
        weight = np.divide(1, scale, out=np.zeros(scale.size), where=counts)[:, None]
        columns = weight * np.column_stack([hessian * reach, *jitter, residual])
        columns = np.clip(np.nan_to_num(columns), -FAR, FAR)
        normals = (
            weight * self.jacobian.toarray()[(found.rows != 0) | (problem.row_lower == problem.row_upper)].T
        )
        normals /= np.maximum(np.abs(normals).max(axis=0), TINY)
        columns -= normals @ np.linalg.lstsq(normals, columns, EXACT)[0]  # what other multipliers take up

        ways, effects, _ = np.linalg.svd(columns[:, : v.size])
        along = ways.T @ columns[:, v.size :]
        needed, rounding = along[:, -1], terms.SAFETY * np.abs(along[:, :-1]).max(axis=1)
        left = ways @ (needed * (np.abs(needed) > effects * (effects > EXACT * largest(effects)) + rounding))
        return np.abs(left) * (np.abs(left) > HOLDS * largest(weight[:, 0] * residual)) * scale * counts

    def rates(self, direction: Floats) -> Floats:
        """How fast each constraint changes along a direction. Only real entries lend a row their noise."""
        noise = HOLDS * largest(direction / self.size) * self.size
        real, rates = np.abs(direction) > noise, self.jacobian @ direction
        lent = self.slopes @ (noise * real)
        moves = (lent > 0) & (np.abs(rates) > FAILS * (self.magnitudes @ np.abs(direction)) + lent)
        return np.append(direction * real, rates * moves)

    def is_tangent(self, direction: Floats, *, relaxed: bool = False) -> bool:
        """Whether a direction is feasible to first order on a branch. `relaxed` opens corners both ways."""
        at, (low, high), rates = self.problem.layout, self.on_limits(EXACT), self.rates(direction)
        shut = low & (rates == 0)
        pairs = shut[at.y] | shut[at.w] | (relaxed & low[at.y] & low[at.w])
        return bool(pairs.all() and not (low & (rates < 0) | high & (rates > 0)).any())

    def descends(self, direction: Floats, *, relaxed: bool = False) -> bool:
        """Whether a direction shows that the point is not B-stationary, or with `relaxed` not S.

        It must descend with and without those of its entries that are only noise.
        """
        rounding = ROUNDING * (np.abs(self.gradient) + self.gradient_drift) @ np.abs(direction)
        slopes = self.gradient @ direction, self.gradient @ self.rates(direction)[: direction.size]
        return self.is_tangent(direction, relaxed=relaxed) and bool(max(slopes) < -rounding)
