"""The stationarity equation  gradient = normals @ multipliers  with the equality constraints solved out."""

from functools import cached_property

import numpy as np
from scipy import sparse

from elastic import claims
from elastic.algebra.subspaces import null_space, svd, truncated_svd
from elastic.arrays import Floats, Ints, Mask, largest
from elastic.records import Multipliers
from elastic.stationarity.elimination import Elimination
from elastic.stationarity.fitting import FREE, PLUS, Fit, fit
from elastic.stationarity.linearisation import Activity, Linearisation
from elastic.stationarity.strongly_active import settle
from elastic.tolerances import HOLDS, NEGLIGIBLE
from elastic.undecided import afford, require_room
from elastic.work import Budget

_DYNAMIC_RANGE = 1e5  # no entry of the equation is held more tightly than this times its block's loosest


class Reduced:
    """One column of `normals` for each active bound, then for each active row that was not solved out.

    Normals point into the feasible set. `signs` are those of strong stationarity, and `pairs` holds the
    two columns of each biactive pair. Entry j of the equation is measured against `spread`[j], the size
    of the terms that went into it; `weighted` and `target` are the normals and the gradient in those units.
    """

    def __init__(self, linear: Linearisation, activity: Activity, budget: Budget) -> None:
        self.linear, self.budget = linear, budget
        self.activity = activity = settle(linear, activity, budget)
        layout = linear.problem.layout
        self.moving = np.flatnonzero(~activity.fixed)
        self.bounds = np.flatnonzero((activity.bound_side != 0) & ~activity.fixed)
        self._jacobian = sparse.csr_array(linear.jacobian[:, self.moving])
        self._jacobian.eliminate_zeros()
        equations = np.flatnonzero(activity.equations)
        on_bounds = np.searchsorted(self.moving, self.bounds)
        self.elimination = Elimination(self._jacobian[equations], self._state(equations), on_bounds, budget)
        self._solved = equations[self.elimination.rows]
        self.rows = np.setdiff1d(np.flatnonzero(activity.row_side), self._solved, assume_unique=True)

        self._sides = np.concatenate([activity.bound_side[self.bounds], activity.row_side[self.rows]])
        forms = sparse.vstack(
            [sparse.eye_array(self.moving.size, format="csr")[on_bounds], self._jacobian[self.rows]]
        )
        self._forms = sparse.csr_array(forms)
        normals = self.elimination.restrict_rows(self._forms) * self._sides
        self._length = np.maximum(1.0, np.linalg.norm(normals, axis=0))
        self.normals = normals / self._length
        self.normals[np.abs(self.normals) < 1e-3 * NEGLIGIBLE] = 0.0
        self.normals[:, np.linalg.norm(self.normals, axis=0) <= NEGLIGIBLE] = 0.0
        self.gradient = self.elimination.restrict(linear.gradient[self.moving])
        self.signs = np.append(
            np.full(self.bounds.size, PLUS), np.where(activity.equations[self.rows], FREE, PLUS)
        )
        self.pairs = np.searchsorted(
            self.bounds, activity.biactive[:, None] + [layout.y.start, layout.w.start]
        )

        afford(budget, *self.normals.shape)
        left, self.singular_values, right = svd(self.normals)
        self.rank = int(np.count_nonzero(self.singular_values > NEGLIGIBLE))
        firm = self.singular_values > 1e-6
        estimate = right[firm].T @ (left[:, firm].T @ self.gradient / self.singular_values[firm])
        self._row_space = right[: self.rank]
        self.spread = self._spread(estimate)
        weighted = self.normals / self.spread[:, None]
        lengths = np.linalg.norm(weighted, axis=0)
        self._weight = np.where(lengths > 0, lengths, 1 / (largest(self.spread) or 1.0))
        self.weighted, self.target = weighted / self._weight, self.gradient / self.spread

    def _state(self, equations: Ints) -> tuple[Ints, Ints] | None:
        """F and the state variables of one branch, which A3 makes a nonsingular block."""
        problem = self.linear.problem
        shut = problem.layout.w.start + self.activity.biactive
        rows = np.flatnonzero(equations >= problem.layout.n_g)
        columns = np.flatnonzero((self.moving >= problem.layout.n_x) & ~np.isin(self.moving, shut))
        return (rows, columns) if problem.declares_design and rows.size == columns.size > 0 else None

    def _spread(self, estimate: Floats) -> Floats:
        """Shake every term of the full equation by its own size, and see how far the reduced one moves."""
        linear, rows = self.linear, np.abs(self._row_multipliers(estimate, self.linear.gradient))
        terms = np.abs(linear.gradient) + linear.gradient_drift
        terms = (terms + (abs(linear.jacobian) + linear.jacobian_drift).T @ rows)[self.moving]
        shakes = terms[:, None] * np.random.default_rng(0).standard_normal((terms.size, 6))
        shakes[self.elimination.kept] = 0.0
        spread = terms[self.elimination.kept] + np.abs(self.elimination.restrict(shakes)).mean(axis=1)
        kept = self.moving[self.elimination.kept]
        floor = linear.block_maxima(spread, kept) / _DYNAMIC_RANGE
        spread = np.where(linear.delicate[kept] & (spread > 0), spread, np.maximum(spread, floor))
        return np.where(spread > 0, spread, largest(spread) or 1.0)

    def fit(self, signs: Ints) -> Fit:
        """The best multipliers with these signs, for the weighted equation."""
        if self.rank == signs.size:
            unique = self.inverse @ self.target
            unique[(signs != FREE) & (signs * unique <= 0)] = 0.0
            attempt = Fit(unique, self.target - self.weighted @ unique, signs)
            if attempt.holds:
                return attempt
        afford(self.budget, *self.weighted.shape)
        return fit(self.weighted, self.target, signs)

    @cached_property
    def inverse(self) -> Floats:
        """The pseudo-inverse of `weighted`."""
        afford(self.budget, *self.weighted.shape)
        left, values, right = svd(self.weighted)
        return right[: self.rank].T @ (left[:, : self.rank] / values[: self.rank]).T

    @cached_property
    def resolution(self) -> Floats:
        """How far each multiplier can move for a unit of residual."""
        return np.maximum(1.0, np.linalg.norm(self.inverse, axis=1))

    @cached_property
    def dependencies(self) -> Floats:
        """An orthonormal basis of the combinations of `normals` that vanish."""
        if self.rank == self.signs.size:
            return np.zeros((self.rank, 0))
        require_room(self.signs.size, self.signs.size)
        afford(self.budget, self.signs.size, self.signs.size)
        return null_space(self._row_space)

    def constraints(self, columns: Mask) -> Mask:
        """Over the bounds and rows of the model: the equations, and the constraints of these columns."""
        size, chosen = self.linear.v.size, np.append(self.activity.fixed, self.activity.equations)
        chosen[np.append(self.bounds, size + self.rows)[columns]] = True
        return chosen

    def balance(self, force: Floats, among: Mask) -> Floats:
        """The weights of the author's rows, when the equations and these columns take up a force on v."""
        scaled, weights = force * self.linear.unit, np.zeros(among.size)
        reduced = self.elimination.restrict(scaled[self.moving])
        weights[among] = np.linalg.lstsq(self.normals[:, among], reduced, NEGLIGIBLE)[0]
        return -self._row_multipliers(weights, scaled) / self.linear.row_unit

    def leaf(self, found: Fit) -> claims.Leaf:
        shut = np.zeros(self.linear.v.size, dtype=bool)
        shut[self.bounds] = found.signs[: self.bounds.size] == FREE
        return claims.Leaf(self.multipliers(found), shut)

    def part_of_gradient(self, found: Fit, columns: Ints) -> Floats:
        """What these normals contribute to `gradient`. It is zero if it is only rounding."""
        part = self.weighted[:, columns] @ found.multipliers[columns]
        return self.spread * part * (largest(part) > HOLDS)

    def _row_multipliers(self, multipliers: Floats, gradient: Floats) -> Floats:
        """For all scaled rows, in the convention of `Multipliers`, given those of `normals`."""
        signed = multipliers * self._sides / self._length
        rows = np.zeros(self.activity.row_side.size)
        rows[self.rows] = -signed[self.bounds.size :]
        rest = gradient[self.moving] - self._forms.T @ signed
        rows[self._solved] = -self.elimination.weights(rest)
        return rows

    def row_multipliers(self, found: Fit) -> Floats:
        """For the author's rows."""
        return (
            self._row_multipliers(found.multipliers / self._weight, self.linear.gradient)
            / self.linear.row_unit
        )

    def row_dependency(self, combination: Floats) -> Floats:
        """The change of the author's row multipliers that goes with a vanishing combination of `normals`."""
        return self._row_multipliers(combination, 0 * self.linear.v) / self.linear.row_unit

    def multipliers(self, found: Fit) -> Multipliers:
        """All multipliers, in the author's units."""
        linear, rows = self.linear, self.row_multipliers(found) + 0.0
        gradient, across = self._as_written
        bounds = np.where(self.activity.fixed, gradient + across @ rows, 0.0)
        signed = found.multipliers / self._weight * self._sides / self._length
        bounds[self.bounds] = signed[: self.bounds.size] / linear.unit[self.bounds] + 0.0
        bounds[(gradient == 0) & (abs(across) @ np.abs(rows) == 0)] = 0.0  # there is nothing to balance
        return Multipliers.from_vectors(linear.problem.layout, rows, bounds)

    @cached_property
    def _as_written(self) -> tuple[Floats, sparse.csc_array]:
        return self.linear.problem.gradient(self.linear.v), self.linear.problem.jacobian(self.linear.v).T

    def descent(self, branch: Ints) -> Floats | None:
        """Steepest descent in v on the branch whose shut sides are FREE. Its largest entry is ±1."""
        afford(self.budget, *self.normals.shape)
        gradient = self.gradient * (np.abs(self.target) > HOLDS)
        found = fit(self.normals, gradient / (largest(gradient) or 1.0), branch)
        tight = (branch == FREE) | (found.multipliers != 0)
        span = truncated_svd(self.normals[:, tight])[0]
        step = span @ (span.T @ found.residual) - found.residual
        direction = self.direction(self.elimination.extend(step[:, None])[:, 0], tight)
        return direction if self.linear.gradient @ (direction / self.linear.unit) < 0 else None

    def direction(self, moves: Floats, tight: Mask) -> Floats:
        """Moves of `moving` as a direction in v, whose largest entry is ±1. `tight` bounds stay exact."""
        direction = np.zeros(self.linear.v.size)
        direction[self.moving] = moves
        inward = direction[self.bounds] * self.activity.bound_side[self.bounds]
        direction[self.bounds[tight[: self.bounds.size] | (inward <= 1e-13 * largest(direction))]] = 0.0
        direction *= self.linear.unit
        return direction / (largest(direction) or 1.0) + 0.0
