"""The solutions of the stationarity equation: the certificate's own, and those that differ by a dependency.

Ranks and fits come from the system that the certificate solves, so that the two agree.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import linalg

from elastic.algebra.subspaces import null_space
from elastic.arrays import Floats, Ints, Mask, largest
from elastic.examining.numerals import whole_numbers
from elastic.examining.working import polygon
from elastic.examining.working.equation import Equation
from elastic.examining.working.facts import Dependency, Family
from elastic.examining.working.sets import MultiplierSet, class_of
from elastic.records import Multipliers
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.linearisation import Linearisation
from elastic.stationarity.reduced import Reduced
from elastic.tolerances import HOLDS, NEGLIGIBLE, ROUNDING
from elastic.undecided import Undecided, require_room
from elastic.work import Budget

_TIDIED = 40  # the most dependencies along which a solution is simplified
_PAIRS_LAST = 1e-3  # on paper, one solves for the pairs' multipliers in terms of the others


class Solutions:
    """Vectors here stack the multipliers of all bounds and all rows, each times `scale`."""

    def __init__(
        self, linear: Linearisation, equation: Equation, certificate: Certificate, budget: Budget
    ) -> None:
        self.linear, self.equation, self.certificate, self.budget = linear, equation, certificate, budget
        self.scale = np.concatenate([linear.unit, linear.row_unit])

    @cached_property
    def system(self) -> Reduced:
        return Reduced(self.linear, self.equation.activity, self.budget)

    def as_written(self, stacked: Floats) -> Floats:
        """A multiplier for each of the author's active constraints. Columns are taken one by one."""
        sources = self.equation.sources
        return (stacked[sources].T * self.equation.factors / self.scale[sources]).T + 0.0

    @cached_property
    def _echelon(self) -> tuple[Floats, Ints]:
        """A basis of the dependencies, in which each column alone involves one constraint, its pivot."""
        if self.certificate.licq is None:
            raise Undecided(self.certificate.reasons.get("licq", "MPCC-LICQ was not tested"))
        if self.certificate.licq or not (count := self.system.dependencies.shape[1]):
            return np.zeros((self.scale.size, 0)), np.zeros(0, dtype=np.intp)
        require_room(self.scale.size, count)
        equation = self.equation
        rows = np.column_stack([self.system.row_dependency(way) for way in self.system.dependencies.T])
        bounds = (equation.jacobian.T @ rows) * (equation.activity.bound_side != 0)[:, None]
        basis = np.vstack([bounds, rows]) * self.scale[:, None]
        shown = np.linalg.qr(basis[equation.sources])[0]
        preference = np.where(equation.paired, _PAIRS_LAST, 1.0) * np.linspace(1.001, 1.0, len(shown))
        pivots = np.sort(linalg.qr(shown.T * preference, mode="r", pivoting=True)[1][:count])
        basis = np.linalg.solve(basis[equation.sources[pivots]].T, basis.T).T
        basis[np.abs(basis) <= NEGLIGIBLE * np.abs(basis).max(axis=0)] = 0.0
        return basis, pivots

    @cached_property
    def chosen(self) -> Floats | None:
        """The multipliers on which the verdict rests."""
        found = self.certificate.multipliers
        if found is None:
            return None
        tidy = self.tidy(found)
        classes = [class_of(*tidy[self.equation.sides(k)]) for k in self.certificate.biactive]
        same = min(classes, key="WCMS".index, default="S") == self.certificate.stationarity
        return tidy if same else np.concatenate([found.bounds, found.rows]) * self.scale

    def tidy(self, found: Multipliers) -> Floats:
        """With as many zeros as no change of sign allows, which is what makes the fractions small."""
        stacked = self._without_noise(np.concatenate([found.bounds, found.rows]) * self.scale)
        try:
            basis, shown = self._echelon[0], self.equation.sources
        except Undecided:
            return stacked
        for _ in range(basis.shape[1] if basis.shape[1] <= _TIDIED else 0):
            zero = shown[(stacked[shown] == 0) & basis[shown].any(axis=1)]
            freedom = null_space(basis[zero] / np.linalg.norm(basis[zero], axis=1, keepdims=True))
            if not freedom.size:
                break
            way = basis @ freedom[:, 0]
            way[zero] = way[np.abs(way) <= NEGLIGIBLE * largest(way)] = 0.0
            moving = shown[way[shown] != 0]
            steps = stacked[moving] / way[moving]
            moved = stacked - steps[np.abs(steps).argmin()] * way
            stacked = polygon.without_rounding(moved, np.abs(stacked))
        return stacked

    def _without_noise(self, stacked: Floats) -> Floats:
        """Zero for a multiplier that is lost in the rounding of every equation that it enters."""
        equation, stacked = self.equation, stacked.copy()
        terms = abs(equation.normals).multiply(np.abs(self.as_written(stacked))[:, None]).tocoo()
        sums = np.abs(equation.gradient) + equation.drift + terms.sum(axis=0)
        felt = terms.data > 1e-2 * HOLDS * sums[terms.col]
        stacked[np.delete(equation.sources, terms.row[felt])] = 0.0
        stacked[np.abs(stacked) <= ROUNDING * largest(stacked)] = 0.0
        return stacked

    def dependencies(self, near: Mask, most: int) -> tuple[Dependency, ...]:
        """The shortest dependencies, first those that involve a constraint that is `near`."""
        ways = self.as_written(self._echelon[0]).T
        found = []
        for way in sorted(ways, key=lambda way: (not way[near].any(), np.count_nonzero(way)))[:most]:
            where = np.flatnonzero(way).tolist()
            weights = (way[where] / way[where[0]]).tolist()
            constraints = tuple(map(self.equation.constraint, where))
            found.append(Dependency(tuple(whole_numbers(weights) or weights), constraints))
        return tuple(found)

    def family(self) -> Family | None:
        basis, pivots = self._echelon
        if self.chosen is None or not pivots.size:
            return None
        ways, start = self.as_written(basis), self.as_written(self.chosen)
        ways = ways / ways[pivots, np.arange(pivots.size)] + 0.0
        constants = polygon.without_rounding(
            start - ways @ start[pivots], np.abs(ways) @ np.abs(start[pivots])
        )
        interval = None
        if pivots.size == 1:
            slopes, levels = ways[self.equation.inequalities, 0], constants[self.equation.inequalities]
            low, high = (-levels[side] / slopes[side] + 0.0 for side in (slopes > 0, slopes < 0))
            interval = (max(low.tolist(), default=None), min(high.tolist(), default=None))
        others = {self.equation.symbol(i): i for i in range(len(ways)) if i not in pivots}
        return Family(
            free=tuple(map(self.equation.symbol, pivots)),
            constants={symbol: float(constants[i]) for symbol, i in others.items()},
            slopes={symbol: tuple(ways[i].tolist()) for symbol, i in others.items()},
            interval=interval,
        )

    def multiplier_set(self, blank: MultiplierSet) -> MultiplierSet:
        """The set of the pair that `blank` names, at a point that has multipliers."""
        assert self.chosen is not None
        sides = self.equation.sides(blank.pair)
        point = self.chosen[sides] / self.scale[sides] + 0.0
        blank = replace(blank, chosen=(float(point[0]), float(point[1])))
        try:
            vertices, rays = polygon.project(point, *self._linked(sides), self.budget)
        except Undecided as reason:
            return replace(blank, reason=str(reason))
        found = replace(blank, vertices=vertices, rays=rays)
        if found.biactive and not self._agrees(str(found.strongest), found.projection):
            return replace(blank, reason="it passes an axis too closely to be drawn on the right side")
        return found

    def _agrees(self, strongest: str, projection: bool) -> bool:
        lead = "WCMS".index(strongest) - "WCMS".index(self.certificate.stationarity)
        return lead >= 0 if projection else lead == 0

    def _linked(self, sides: Ints) -> tuple[Floats, Floats, Floats]:
        """The dependencies that can move these sides, and the signs that limit them."""
        assert self.chosen is not None
        basis, equation = self._echelon[0], self.equation
        limited = equation.sources[equation.inequalities]
        signs = np.sign(equation.factors[equation.inequalities])
        touches = basis[limited] != 0
        ways = basis[sides].any(axis=0)
        while (wider := ways | touches[touches[:, ways].any(axis=1)].any(axis=0)).sum() > ways.sum():
            ways = wider
        rows = touches[:, ways].any(axis=1)
        slack = np.maximum(signs * self.chosen[limited], 0.0)[rows]
        plane = basis[sides][:, ways] / self.scale[sides, None]
        return plane, slack, (signs[:, None] * basis[limited][:, ways])[rows]
