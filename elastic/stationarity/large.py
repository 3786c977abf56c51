"""The verdicts on a large model by sparse algebra alone, where they need no search over the branches.

Under MPCC-LICQ one factorisation gives the only multipliers. Without it, each pattern of signs is one linear
programme, whose dual has the multipliers and whose primal has the way down.
"""

from typing import Any

import numpy as np
from scipy import sparse

from elastic import claims
from elastic.arrays import Floats, Ints, Mask, largest
from elastic.claims.stationarity import LADDER
from elastic.records import Multipliers
from elastic.stationarity.elimination import Elimination
from elastic.stationarity.fitting import FREE, ZERO
from elastic.stationarity.highs import linear_programme
from elastic.stationarity.parts import Part
from elastic.stationarity.verdicts import VERDICTS
from elastic.tolerances import FAILS, HOLDS, NEARLY, TINY
from elastic.undecided import Undecided, check
from elastic.work import Budget, sparse_work

LARGE = 400  # free directions or active inequalities, from which dense algebra is the slower way


def is_large(whole: Part) -> bool:
    activity = whole.activity
    held = np.count_nonzero(activity.fixed) + np.count_nonzero(activity.equations)
    return bool(max(whole.columns.size, activity.count) - held >= LARGE)


class SparseExamination:
    """Has `found` and `doubts` as an `Examination` does. Bounds and then active rows are one list.

    A push is a multiplier in scaled units, positive on a lower limit. `signs` says what each may be.
    """

    def __init__(self, whole: Part, budget: Budget) -> None:
        self.here, self.part, self.linear, self.budget = whole.here, whole, whole.linear, budget
        activity, at = whole.activity, whole.linear.problem.layout
        self.size, self.rows = at.size, np.flatnonzero(activity.row_side)
        self.normals = sparse.csr_array(self.linear.jacobian[self.rows])
        self.normals.eliminate_zeros()
        self.signs = np.append(
            np.where(activity.fixed, FREE, activity.bound_side),
            np.where(activity.equations, FREE, activity.row_side)[self.rows],
        )
        self.pairs = activity.biactive[:, None] + [at.y.start, at.w.start]
        self.clear_cut = whole.nearby.count == activity.count  # no constraint is nearly active
        self.found: dict[str, Any] = {}
        doubt = Undecided("the model is too large for the search that it needs")
        try:
            self._run()
        except Undecided as reason:
            doubt = reason.with_traceback(None)
        self.doubts = {verdict: doubt for verdict in VERDICTS if verdict not in self.found}

    def _run(self) -> None:
        check(self.budget)
        self.budget.spend(sparse_work(self.normals.nnz, 10))
        free = np.flatnonzero(self.signs[: self.size] == ZERO)
        among_free = sparse.csr_array(self.normals[:, free])
        if self.rows.size > free.size or not np.diff(among_free.indptr).all():
            self.found["licq"] = False
        elif (basis := self._basis(among_free)).rows.size == self.rows.size:
            self.found["licq"] = True
            return self._with_unique_multipliers(basis, free)
        return self._by_linear_programmes()

    def _basis(self, normals: sparse.csr_array) -> Elimination:
        """Where each row has a variable of its own, such as a control, those make the best basis."""
        entries = normals.tocoo()
        private = np.flatnonzero(np.bincount(entries.col)[entries.col] == 1)
        private = private[np.argsort(-np.abs(entries.data[private]), kind="stable")]
        rows, first = np.unique(entries.row[private], return_index=True)
        natural = (rows, entries.col[private[first]]) if rows.size == normals.shape[0] > 0 else None
        return Elimination(normals, natural, rows[:0], self.budget)

    def _with_unique_multipliers(self, basis: Elimination, free: Ints) -> None:
        linear = self.linear

        def balance(gradients: Floats) -> Floats:
            on_rows = np.zeros((self.rows.size, gradients.shape[1]))
            on_rows[basis.rows] = basis.weights(gradients[free])
            return np.vstack([gradients - self.normals.T @ on_rows, on_rows])

        pushes = balance(linear.gradient[:, None])[:, 0]
        slopes = abs(self.normals) + linear.jacobian_drift[self.rows]
        terms = np.abs(linear.gradient) + linear.gradient_drift + slopes.T @ np.abs(pushes[self.size :])
        shakes = terms[:, None] * np.random.default_rng(0).standard_normal((self.size, 6))
        spread = np.append(terms, np.zeros(self.rows.size)) + np.abs(balance(shakes)).mean(axis=1)
        spread = np.maximum(spread, HOLDS * largest(spread)) + TINY
        wrong = (self.signs == ZERO) | ((self.signs != FREE) & (self.signs * pushes < 0))
        doubtful = (np.abs(pushes) > HOLDS * spread) & (np.abs(pushes) <= FAILS * spread)
        if (wrong & doubtful).any():
            return None
        zero = np.abs(pushes) <= HOLDS * spread
        wrong, paired = wrong & ~zero, np.isin(np.arange(pushes.size), self.pairs)
        if wrong.any() and not self.clear_cut:
            return None
        if not (wrong & ~paired).any():
            pushes[zero & (self.signs != FREE)] = 0.0
            self._record(pushes)
            if not doubtful[paired].any():
                self.found["ulsc"] = not zero[paired].any()
        elif largest((pushes / spread)[wrong & ~paired]) > NEARLY:
            self.found.update(stationarity="none", ulsc=False)
        else:
            return None
        if not wrong.any():
            return self._at_a_b_point(pushes, self.signs, ~(zero | doubtful))
        rates = np.where(wrong, -pushes, 0.0)
        rates[self.pairs[np.arange(len(self.pairs)), rates[self.pairs].argmin(axis=1)]] = 0.0
        direction = rates[: self.size]
        direction[free[basis.basic]] = basis.basic_for(
            (rates[self.size :] - self.normals @ direction)[basis.rows]
        )
        return self._record_descent(direction)

    def _by_linear_programmes(self) -> None:
        strong = self._steepest(self.signs)
        if strong.size > self.size:
            self._record(strong)
            return self._at_a_b_point(strong, self.signs, self._firm(strong))
        shut = (closed := claims.cannot_open(self.here))[self.pairs]
        if not (self.clear_cut and self.pairs.size and shut.any(axis=1).all()):
            return None
        if not self.here.descends(strong * self.linear.unit, relaxed=True):
            return None
        branch = self.signs.copy()
        branch[self.pairs[shut]] = FREE
        if (leaf := self._steepest(branch)).size == self.size:
            return self._record_descent(leaf)
        evidence = claims.Leaf(self._multipliers(leaf), (branch == FREE)[: self.size] & self.here.corner)
        if not claims.covers_every_branch(self.here, [[evidence]], closed):
            return None
        self.found["licq"] = False  # or else B would imply S
        self._at_a_b_point(leaf, branch, self._firm(leaf))
        pushes = leaf
        if self._class(pushes) != "M":  # the side that may open is given no multiplier
            branch[self.pairs[~shut]] = ZERO
            pushes = self._steepest(branch)
        if pushes.size > self.size and self._class(pushes) == "M":
            self._record(pushes)
        return None

    def _steepest(self, signs: Ints) -> Floats:
        """Pushes with these signs, or else a direction of descent, which is the shorter vector."""
        gradient, on_bounds, on_rows = self.linear.gradient, signs[: self.size], signs[self.size :]
        scale = largest(gradient) + FAILS * largest(self.linear.gradient_drift) or 1.0
        equal = on_rows == FREE
        answer = linear_programme(
            self.budget,
            self.normals.nnz,
            gradient / scale,
            A_eq=self.normals[equal],
            b_eq=np.zeros(equal.sum()),
            A_ub=sparse.diags_array(-1.0 * on_rows[~equal]) @ self.normals[~equal],
            b_ub=np.zeros((~equal).sum()),
            bounds=np.column_stack([-1.0 * np.isin(on_bounds, (ZERO, -1)), np.isin(on_bounds, (ZERO, 1))]),
            options={
                "primal_feasibility_tolerance": HOLDS,
                "dual_feasibility_tolerance": HOLDS,
            },
        )
        if not answer.success:
            raise Undecided("the linear programme over the directions did not converge")
        if answer.fun < -FAILS:
            return answer.x
        rows = np.zeros(self.rows.size)
        rows[equal], rows[~equal] = answer.eqlin.marginals, -on_rows[~equal] * answer.ineqlin.marginals
        pushes = np.append(gradient - scale * (self.normals.T @ rows), scale * rows)
        terms = np.append(np.abs(gradient) + abs(self.normals).T @ np.abs(scale * rows), np.zeros(rows.size))
        return np.where((signs == FREE) | (signs * pushes > HOLDS * terms), pushes, 0.0)

    def _firm(self, pushes: Floats) -> Mask:
        scale = max(largest(pushes), largest(self.linear.gradient_drift))
        return np.abs(pushes) > FAILS * scale

    def _class(self, pushes: Floats) -> str:
        classes = set(claims.pair_classes(*pushes[self.pairs].T))
        return next((name for name in LADDER if name in classes), "S")

    def _multipliers(self, pushes: Floats) -> Multipliers:
        linear, rows = self.linear, np.zeros(self.linear.values.size)
        rows[self.rows] = -pushes[self.size :] / linear.row_unit[self.rows]
        return Multipliers.from_vectors(linear.problem.layout, rows + 0.0, pushes[: self.size] / linear.unit)

    def _record(self, pushes: Floats) -> None:
        self.found.update(stationarity=self._class(pushes), multipliers=self._multipliers(pushes))
        if self._firm(pushes)[self.pairs].all():
            self.found["ulsc"] = True

    def _record_descent(self, direction: Floats) -> None:
        direction = direction * self.linear.unit
        self.found.update(
            b_stationary=False, second_order=False, descent=direction / largest(direction) + 0.0
        )

    def _at_a_b_point(self, pushes: Floats, signs: Ints, firm: Mask) -> None:
        """The multipliers prove B, and second order if the curvature is positive on all they leave free."""
        self.found["b_stationary"], tight = True, firm | (signs == FREE)
        held = np.append(
            tight[: self.size], np.isin(np.arange(self.linear.values.size), self.rows[tight[self.size :]])
        )
        leaf = claims.Leaf(self._multipliers(pushes), signs[: self.size] == FREE)
        self.budget.spend(sparse_work(self.linear.problem.hessian_pattern.rows.size + self.normals.nnz, 10))
        if claims.curves_upwards_throughout(self.here, leaf, held, self.linear.unit):
            self.found.update(curvature="positive", second_order=True)
