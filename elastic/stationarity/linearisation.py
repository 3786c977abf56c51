"""First derivatives at a point, in units that do not depend on how the author scaled the model."""

import copy
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Ints, Mask, largest
from elastic.claims import terms
from elastic.layout import MANY_PAIRS
from elastic.problem import Problem
from elastic.stationarity.units import balanced_units
from elastic.tolerances import CLEAR, EXACT, HOLDS, NEGLIGIBLE, PROBE
from elastic.undecided import Undecided

_LOOSEST = 1e3  # a unit is an estimate, so it may widen the tolerances on distance by no more than this


@dataclass(frozen=True, eq=False)
class Activity:
    """Which constraints hold with equality. A side is +1 on a lower limit, −1 on an upper one, else 0."""

    bound_side: Ints
    row_side: Ints
    fixed: (
        Mask  # variables that cannot move: equal bounds, or the zero side of a pair whose other side is not
    )
    equations: Mask  # rows whose two limits coincide
    biactive: Ints

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.bound_side) + np.count_nonzero(self.row_side))

    def only(self, columns: Ints, rows: Ints, pairs: Ints) -> "Activity":
        sides = self.bound_side[columns], self.row_side[rows]
        biactive = np.flatnonzero(np.isin(pairs, self.biactive))
        return Activity(*sides, self.fixed[columns], self.equations[rows], biactive)


class Linearisation:
    """A direction d here moves v by `unit`·d, and row i of `jacobian` is the author's over `row_unit`[i].

    The drift of a derivative is how fast it changes with the point. It gives a scale to one that is zero.
    It is measured over a share of `span`, and distances are measured in `size`.
    """

    def __init__(self, problem: Problem, v: Floats) -> None:
        self.problem, self.v = problem, v
        self.values = problem.constraints(v)
        gradient, jacobian = problem.gradient(v), problem.jacobian(v)
        if not all(np.isfinite(part).all() for part in (self.values, gradient, jacobian.data)):
            raise Undecided("the model or its derivatives cannot be evaluated at this point")
        self.unit = balanced_units(problem)
        self.span = np.maximum(self.unit, np.abs(v))
        self.size = np.maximum(np.clip(self.unit, 1.0, _LOOSEST), np.abs(v))
        if ((v != 0) & (np.abs(v) < CLEAR)).any():
            shrunk = terms.shrunk_sizes(problem, v, terms.lasting_slopes(problem, v))
            for scale in (self.unit, self.span, self.size):
                np.minimum(scale, shrunk, out=scale)
        self.block = np.zeros(v.size, dtype=np.intp)
        self.cannot_open = np.zeros(v.size, dtype=bool)  # sides that no branch opens
        self.delicate = np.zeros(v.size, dtype=bool)  # held to their own terms, however small beside others
        gradient_drift, drift = terms.drift(problem, v, self.span)
        jacobian.data[np.abs(jacobian.data) <= NEGLIGIBLE * drift.data] = 0.0

        self.is_slack = np.zeros(v.size, dtype=bool)
        self._measure_slacks(jacobian, drift)
        self.row_size = _first_positive(_row_max(jacobian, self.size), _row_max(drift, self.size))
        self.row_unit = _first_positive(_row_max(jacobian, self.unit), _row_max(drift, self.unit))

        rows, columns = sparse.diags_array(1 / self.row_unit), sparse.diags_array(self.unit)
        self.gradient, self.gradient_drift = gradient * self.unit, gradient_drift * self.unit
        self.jacobian = sparse.csr_array(rows @ jacobian @ columns)
        self.jacobian_drift = sparse.csr_array(rows @ drift @ columns)

    def only(self, columns: Ints, rows: Ints, problem: Problem) -> "Linearisation":
        """The same numbers and units, for the `problem` that has only these variables and rows."""
        part = copy.copy(self)
        for name in (
            "v",
            "size",
            "span",
            "unit",
            "is_slack",
            "block",
            "delicate",
            "cannot_open",
            "gradient",
            "gradient_drift",
        ):
            setattr(part, name, getattr(self, name)[columns])
        for name in ("values", "row_size", "row_unit"):
            setattr(part, name, getattr(self, name)[rows])
        part.jacobian, part.jacobian_drift = (
            self.jacobian[rows][:, columns],
            self.jacobian_drift[rows][:, columns],
        )
        part.problem = problem
        return part

    def label(self, blocks: list[Ints]) -> None:
        """Note which variables belong together, so that no block's scale is imposed on another."""
        for number, members in enumerate(blocks):
            self.block[members[members < self.v.size]] = number

    def block_maxima(self, values: Floats, columns: Ints) -> Floats:
        """For each of these variables, the largest of the values in its block."""
        labels = np.unique(self.block[columns], return_inverse=True)[1]
        peaks = np.zeros(columns.size)
        np.maximum.at(peaks, labels, values)
        return peaks[labels]

    def _measure_slacks(self, jacobian: sparse.csr_array, drift: sparse.csr_array) -> None:
        """A slack that stands for an expression takes that expression's scale."""
        named = ~self.problem.is_slack
        if named.all():
            return
        entries = jacobian.tocoo()
        unnamed = ~named[entries.col] & (entries.data != 0)
        alone = np.bincount(entries.row[unnamed], minlength=jacobian.shape[0]) <= 2
        defining = unnamed & (alone & (self.problem.row_lower == self.problem.row_upper))[entries.row]
        rows, slacks, weights = entries.row[defining], entries.col[defining], np.abs(entries.data[defining])
        constant = _first_positive(np.abs(self.v[slacks]))
        for scale in (self.unit, self.span, self.size):
            slope, bend = (_row_max(part, scale * named)[rows] / weights for part in (jacobian, drift))
            scale[slacks] = _first_positive(np.maximum(slope, PROBE * bend), constant)
        self.is_slack[slacks] = True

    def _distances(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Scaled room above each lower and below each upper bound, then the same for the rows."""
        problem = self.problem
        return (
            (self.v - problem.lower) / self.size,
            (problem.upper - self.v) / self.size,
            (self.values - problem.row_lower) / self.row_size,
            (problem.row_upper - self.values) / self.row_size,
        )

    @property
    def infeasibility(self) -> float:
        """To first order, how far the point is from the constraint that it violates most."""
        distances, at = self._distances(), self.problem.layout
        overlap = np.minimum(distances[0][at.y], distances[0][at.w])
        return max(largest(overlap), largest(np.minimum(np.concatenate(distances), 0.0)))

    def activity(self, reach: float = 0.0) -> Activity:
        """The active constraints, and with a `reach` also those within that distance."""
        above, below, row_above, row_below = self._distances()
        y, w = self.problem.layout.y, self.problem.layout.w
        within = np.full(self.v.size, reach)
        if self.problem.layout.n_pairs >= MANY_PAIRS:  # on a fine grid, every force is small
            for side in (y, w):
                within[side] *= np.clip(largest(above[side]), 1e-4, 1.0)
        near = np.maximum(within, np.where(self.is_slack, NEGLIGIBLE, EXACT))
        low, high = above <= near, below <= near
        row_low, row_high = (room <= max(reach, HOLDS) for room in (row_above, row_below))

        low[y] |= above[y] <= above[w]
        low[w] |= above[w] <= above[y]
        fixed = low & high
        fixed[y], fixed[w] = ~low[w], ~low[y]
        return Activity(
            bound_side=np.where(low, 1, -high.astype(int)),
            row_side=np.where(row_low, 1, -row_high.astype(int)),
            fixed=fixed,
            equations=row_low & row_high,
            biactive=np.flatnonzero(low[y] & low[w]),
        )


def _row_max(matrix: sparse.csr_array, column_scale: Floats) -> Floats:
    peaks = np.zeros(matrix.shape[0])
    filled = np.diff(matrix.indptr) > 0
    peaks[filled] = np.maximum.reduceat(
        np.abs(matrix.data) * column_scale[matrix.indices], matrix.indptr[:-1][filled]
    )
    return peaks


def _first_positive(choice: Floats, *others: Floats) -> Floats:
    """Entry by entry, the first choice that is positive, or 1."""
    return np.where(choice > 0, choice, _first_positive(*others) if others else 1.0)
