"""Splits a model, at a point, into parts that no active constraint, pair or second derivative connects.

The linearised problem is then a product of small ones, and no dense matrix is larger than its part.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from elastic import claims
from elastic.arrays import Floats, Ints, Mask
from elastic.layout import Layout, Pattern
from elastic.problem import Problem
from elastic.stationarity.linearisation import Activity, Linearisation
from elastic.written import Written

BUNDLE = 200  # variables and rows: about where the dense work of a part overtakes the cost of setting it up


@dataclass(frozen=True, eq=False)
class Part:
    """Some variables and rows. `nearby` counts the constraints that are nearly active too."""

    columns: Ints  # positions in the whole model
    rows: Ints
    linear: Linearisation
    activity: Activity
    nearby: Activity

    @classmethod
    def whole(cls, linear: Linearisation, activity: Activity, nearby: Activity) -> "Part":
        return cls(np.arange(linear.v.size), np.arange(linear.values.size), linear, activity, nearby)

    def only(self, blocks: Sequence[Ints]) -> "Part":
        """The part of a whole model that is made of these of its `independent_blocks`."""
        members, size = np.sort(np.concatenate(blocks)), self.columns.size
        if members.size == np.count_nonzero(self.in_play):
            return self
        columns, rows = members[members < size], members[members >= size] - size
        problem = _Restricted(self.linear, columns, rows)
        pairs = columns[problem.layout.y] - self.linear.problem.layout.y.start
        activities = (each.only(columns, rows, pairs) for each in (self.activity, self.nearby))
        return Part(columns, rows, self.linear.only(columns, rows, problem), *activities)

    @cached_property
    def here(self) -> claims.FirstOrder:
        """The checker's own view of the point."""
        return claims.FirstOrder(self.linear.problem, self.linear.v, self.activity.biactive.tolist())

    @cached_property
    def in_play(self) -> Mask:
        """Over the variables and then the rows: all but the rows that are far from their limits."""
        return np.append(np.ones(self.columns.size, dtype=bool), self.nearby.row_side != 0)


def independent_blocks(whole: Part) -> list[Ints]:
    """Each block's variables, and its rows counted on from the last variable."""
    linear, at = whole.linear, whole.linear.problem.layout
    moves, active = ~(whole.activity.fixed & whole.nearby.fixed), whole.in_play[at.size :]
    # A row joins the variables in which it is only curved too, since that counts with its multiplier.
    first, second = (abs(linear.jacobian) + linear.jacobian_drift).tocoo(), linear.problem.hessian_pattern
    used = active[first.row] & moves[first.col] & (first.data != 0)
    any_multipliers = active * np.random.default_rng(0).uniform(1, 2, at.rows)
    curved = linear.problem.hessian_values(linear.v, 1.0, any_multipliers) != 0
    curved &= moves[second.rows] & moves[second.cols]
    ends = (
        np.concatenate([at.size + first.row[used], second.rows[curved], whole.columns[at.y]]),
        np.concatenate([first.col[used], second.cols[curved], whole.columns[at.w]]),
    )
    graph = sparse.coo_array((np.ones(ends[0].size), ends), shape=(at.size + at.rows,) * 2)
    members = np.flatnonzero(whole.in_play)
    labels = connected_components(graph, directed=False)[1][members]
    order = np.argsort(labels, kind="stable")
    return np.split(members[order], np.flatnonzero(np.diff(labels[order])) + 1)


def bundles(blocks: list[Ints]) -> list[list[Ints]]:
    """The blocks in groups of at most `BUNDLE` members, the small ones first. A larger block stays alone."""
    groups, room = list[list[Ints]](), 0
    for block in sorted(blocks, key=len):
        if block.size > room:
            groups.append([])
            room = BUNDLE
        groups[-1].append(block)
        room -= block.size
    return groups


class _Restricted(Problem):
    """Some variables and rows of a problem, with the other variables held where they are."""

    def __init__(self, linear: Linearisation, columns: Ints, rows: Ints) -> None:
        whole, origin, self.is_slack = linear.problem, linear.v, linear.is_slack[columns]
        self._whole, self._origin, self._columns, self._rows = whole, origin, columns, rows
        at = whole.layout
        n_x, sides_end = np.searchsorted(columns, [at.y.start, at.z.start]).tolist()
        n_g = int(np.searchsorted(rows, at.n_g))
        self.layout = Layout(n_x, (sides_end - n_x) // 2, columns.size - sides_end, n_g, rows.size - n_g)
        self.name, self.declares_design, self.start = whole.name, whole.declares_design, origin[columns]
        self.lower, self.upper = whole.lower[columns], whole.upper[columns]
        self.g_lower, self.g_upper = whole.g_lower[rows[:n_g]], whole.g_upper[rows[:n_g]]
        column_place, row_place = _places(columns, at.size), _places(rows, at.rows)
        self._first, self.jacobian_pattern = _within(whole.jacobian_pattern, row_place, column_place)
        self._second, self.hessian_pattern = _within(whole.hessian_pattern, column_place, column_place)

    @cached_property
    def written(self) -> Written:
        return replace(self._whole.written, at=lambda v: self._whole.written.at(self._embedded(v)))

    def _embedded(self, v: Floats) -> Floats:
        whole = self._origin.copy()
        whole[self._columns] = v
        return whole

    def objective(self, v: Floats) -> float:
        return self._whole.objective(self._embedded(v))

    def gradient(self, v: Floats) -> Floats:
        return self._whole.gradient(self._embedded(v))[self._columns]

    def constraints(self, v: Floats) -> Floats:
        return self._whole.constraints(self._embedded(v))[self._rows]

    def jacobian_values(self, v: Floats) -> Floats:
        return self._whole.jacobian_values(self._embedded(v))[self._first]

    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        on_all = np.zeros(self._whole.layout.rows)
        on_all[self._rows] = multipliers
        return self._whole.hessian_values(self._embedded(v), weight, on_all)[self._second]


def _places(chosen: Ints, count: int) -> Ints:
    """Where each position lies among the chosen ones, or −1."""
    places = np.full(count, -1)
    places[chosen] = np.arange(chosen.size)
    return places


def _within(pattern: Pattern, row_place: Ints, column_place: Ints) -> tuple[Ints, Pattern]:
    rows, columns = row_place[pattern.rows], column_place[pattern.cols]
    kept = np.flatnonzero((rows >= 0) & (columns >= 0))
    return kept, Pattern(rows[kept], columns[kept])
