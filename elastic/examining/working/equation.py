"""The stationarity equation as the author would write it: by name, to scale, and without slacks."""

import re
from functools import cached_property

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Ints, Mask
from elastic.examining.numerals import numeral
from elastic.examining.working.facts import Constraint, Kind, Violation
from elastic.formatting import subscript
from elastic.problem import Problem
from elastic.stationarity.linearisation import Activity, Linearisation
from elastic.tolerances import HOLDS, ROUNDING

# The sides of such a pair are the positive and the negative part of the argument, or of the difference.
_KINK = re.compile(r"abs\(([^⊥]+)\)|(?:min|max)\(([^,⊥]+), ([^,⊥]+)\)")


class Names:
    """What the author calls each entry of v, and each limit."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.pairs, self.rows, self.written = problem.pair_names, problem.row_names, problem.written
        self.own = {k: name for name, k in problem.variable_index.items()}

    def pair_of(self, k: int) -> tuple[int, str] | None:
        """The pair of which this entry of v is a side, and that side's letter."""
        at = self.problem.layout
        if not at.y.start <= k < at.w.stop:
            return None
        return (k - at.y.start, "y") if k < at.y.stop else (k - at.w.start, "w")

    def entry(self, k: int) -> str:
        if k in self.own or not (side := self.pair_of(k)):
            return self.own.get(k, f"v{k}")
        name, right = self.pairs[side[0]], side[1] == "w"
        if kink := _KINK.fullmatch(name):
            inside = kink[1] or f"{kink[2]} - {kink[3] if kink[3].isalnum() else f'({kink[3]})'}"
            return (inside if inside.isalnum() else f"({inside})") + "⁺⁻"[right]
        halves = name.split(" ⊥ ")
        return halves[right] if len(halves) == 2 else f"{'second' if right else 'first'} side of {name}"

    def bound(self, k: int, side: int) -> str:
        lower, upper = self.problem.lower[k], self.problem.upper[k]
        relation = "=" if lower == upper else "≥" if side > 0 else "≤"
        return f"{self.entry(k)} {relation} {numeral(lower if side > 0 else upper)}"

    def limit(self, source: int, side: int) -> str:
        """The constraint behind the lower (+1) or the upper (−1) limit of an entry of (v, rows)."""
        written, size = self.written, self.problem.layout.size
        if (k := int(written.behind(np.array([source]), np.array([side]))[0])) < 0:
            return self.bound(source, side) if source < size else "the definition of a side of a pair"
        return self.constraint(k, side * written.slope[k] > 0)

    def constraint(self, k: int, lower: bool) -> str:
        written = self.written
        two_sided = -np.inf < written.lower[k] < written.upper[k] < np.inf
        return written.names[k] + f" ({'lower' if lower else 'upper'} limit)" * bool(two_sided)


def violations(problem: Problem, v: Floats, most: int) -> tuple[tuple[Violation, ...], int]:
    """The worst violations of the author's constraints, against their own terms, and how many there are."""
    names, written, at = Names(problem), problem.written, problem.layout
    found = written.at(v)
    rows, y, w = found.rows, found.y, found.w
    missed = np.clip(rows.value, written.lower, written.upper) - rows.value
    amounts = np.concatenate([np.abs(missed), -y.value, -w.value, np.minimum(y.value, w.value)])
    sizes = np.concatenate([rows.size, y.size, w.size, np.where(y.value < w.value, y.size, w.size)])
    shares = np.nan_to_num(amounts / np.maximum(sizes, 1.0))

    def name(k: int) -> str:
        if (side := k - missed.size) < 0:
            return names.constraint(k, missed[k] > 0)
        if side < 2 * at.n_pairs:
            return names.bound(at.y.start + side, 1)
        return f"{names.pairs[side - 2 * at.n_pairs]} (both sides are positive)"

    count = int(np.count_nonzero(shares > HOLDS))
    worst = np.argsort(-shares, kind="stable")[: min(count, most)].tolist()
    return tuple(Violation(name(k), float(amounts[k])) for k in worst), count


class Equation:
    """The equation  gradient = normalsᵀ multipliers  over `columns` of v, with one normal to a constraint.

    The multiplier of constraint i is factors[i] times entry sources[i] of the bounds' and the rows'
    multipliers, stacked. A direction d here moves v by `lift` @ d.
    """

    def __init__(self, linear: Linearisation, activity: Activity, plain_pair: int | None = None) -> None:
        problem = linear.problem
        self.names, self.activity, self.size = Names(problem), activity, problem.layout.size
        self.plain_pair = 0 if problem.layout.n_pairs == 1 else plain_pair  # its symbols need no number
        self.jacobian = sparse.csr_array(problem.jacobian(linear.v).multiply(linear.jacobian != 0))
        self.lift, self.columns, hidden = self._without_slacks()

        at = problem.layout
        stacked_sides = np.concatenate([activity.bound_side, activity.row_side])
        sides = np.column_stack([np.arange(at.y.start, at.y.stop), np.arange(at.w.start, at.w.stop)]).ravel()
        order = np.r_[at.size : at.size + at.rows, at.x, at.z, sides].astype(np.intp)
        self.sources: Ints = order[(stacked_sides[order] != 0) & ~hidden[order]]
        self.paired: Mask = (self.sources >= at.y.start) & (self.sources < at.w.stop)
        self.free: Mask = np.concatenate([activity.fixed, activity.equations])[self.sources]
        self.inequalities: Mask = ~self.free & ~self.paired
        inward = stacked_sides[self.sources]
        written = problem.written
        self.authors = written.behind(self.sources, inward)  # −1 for a side of a pair
        slopes = np.append(written.slope, 1.0)[self.authors]
        scales = np.where(
            np.append(written.lower == written.upper, False)[self.authors], slopes, np.abs(slopes)
        )
        self.factors = np.where(self.sources < at.size, inward, -inward) / scales

        forms = sparse.vstack([sparse.eye_array(at.size), self.jacobian], format="csr")[self.sources]
        self.normals = sparse.csr_array(sparse.diags_array(inward * scales) @ forms @ self.lift)
        self.normals.eliminate_zeros()
        self.normals.sort_indices()
        gradient = problem.gradient(linear.v)
        self.drift = abs(self.lift).T @ (linear.gradient_drift / linear.unit)
        self.gradient: Floats = self.lift.T @ gradient + 0.0
        noise = ROUNDING * (self.drift + abs(self.lift).T @ np.abs(gradient))
        self.gradient[np.abs(self.gradient) <= noise] = 0.0

    def _without_slacks(self) -> tuple[sparse.csr_array, Ints, Mask]:
        """Solves each defining row for a slack that no other one holds, until none is left."""
        size, fixed = self.size, self.activity.fixed
        slack = np.ones(size, dtype=bool)
        slack[list(self.names.own)] = False
        defining = np.array([name is None for name in self.names.rows], dtype=bool)
        solved, used = np.zeros(size, dtype=bool), np.zeros(defining.size, dtype=bool)
        lift = sparse.eye_array(size, format="csr")
        while (left := np.flatnonzero(defining & ~used)).size:
            entries = self.jacobian[left].tocoo()
            alone = slack & (np.bincount(entries.col[entries.data != 0], minlength=size) == 1)
            usable = np.flatnonzero(alone[entries.col] & (entries.data != 0))
            if not usable.size:
                break
            usable = usable[np.argsort(fixed[entries.col[usable]], kind="stable")]
            pivots = usable[np.unique(entries.row[usable], return_index=True)[1]]
            rows, columns = entries.row[pivots], entries.col[pivots]
            weights = sparse.csr_array((1 / entries.data[pivots], (columns, rows)), shape=(size, left.size))
            lift = lift - lift @ weights @ self.jacobian[left]
            solved[columns], used[left[rows]] = True, True
        dropped = slack & ~solved & fixed  # such as the negative part of a positive number
        own = np.fromiter(self.names.own, dtype=np.intp, count=len(self.names.own))
        columns = np.concatenate([own, np.flatnonzero(slack & ~solved & ~fixed)])
        return sparse.csr_array(lift[:, columns]), columns, np.concatenate([dropped, used])

    def variable(self, j: int) -> str:
        return self.names.entry(int(self.columns[j]))

    def by_name(self, values: Floats) -> dict[str, float]:
        """The entries of a direction that are not zero."""
        return {self.variable(j): float(values[j]) for j in np.flatnonzero(values).tolist()}

    def sides(self, pair: int) -> Ints:
        """Where the two sides of a pair lie in v."""
        at = self.names.problem.layout
        return np.array([at.y.start + pair, at.w.start + pair])

    def side_symbol(self, pair: int, letter: str) -> str:
        return f"η̂_{letter}{'' if pair == self.plain_pair else pair + 1}"

    @cached_property
    def _counts(self) -> dict[str, Ints]:
        return {"λ": np.cumsum(self.inequalities), "μ": np.cumsum(self.free & ~self.paired)}

    def symbol(self, i: int) -> str:
        if side := self.names.pair_of(int(self.sources[i])):
            return self.side_symbol(*side)
        letter = "μ" if self.free[i] else "λ"
        return letter + subscript(self._counts[letter][i]) * bool(self._counts[letter][-1] > 1)

    def name(self, i: int) -> str:
        k, activity = int(self.sources[i]), self.activity
        return self.names.limit(
            k, activity.bound_side[k] if k < self.size else activity.row_side[k - self.size]
        )

    def constraint(self, i: int, multipliers: Floats | None = None) -> Constraint:
        name = self.name(i)
        kind: Kind = "equation" if self.free[i] else "inequality"
        if self.paired[i]:
            kind = "shut" if self.free[i] else "biactive"
        entries = slice(*self.normals.indptr[i : i + 2])
        where, values = self.normals.indices[entries].tolist(), self.normals.data[entries].tolist()
        gradient = dict(zip(map(self.variable, where), values, strict=True))
        return Constraint(
            name, kind, self.symbol(i), gradient, None if multipliers is None else float(multipliers[i])
        )
