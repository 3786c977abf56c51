"""Notes on a constraint that repeats a side of a pair, as y ≥ 0 does beside y ⊥ w."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from elastic.claims.stationarity import LADDER
from elastic.claims.terms import DENSE
from elastic.errors import shorten
from elastic.stationarity.joining import Findings
from elastic.stationarity.parts import Part

_Normal = tuple[tuple[int, float], ...]  # each variable with its slope, the largest of which is ±1


def notes_on_repeats(whole: Part, findings: Findings, examine: Callable[[Part], Findings]) -> tuple[str, ...]:
    """What the repeats change. A small model is examined again without them."""
    if findings.found.get("licq") is not False or not (repeats := dict(_repeats(whole))):
        return ()
    problem, size, (first, pair) = whole.linear.problem, whole.columns.size, next(iter(repeats.items()))
    if first >= size:
        name = f"The constraint “{shorten(str(problem.row_names[first - size]))}”"
    else:
        name = f"The bound on {next(name for name, k in problem.variable_index.items() if k == first)}"
    more = len(repeats) - 1
    said = f"{name} repeats what the pair “{shorten(problem.pair_names[pair])}” says already"
    said += f", and so {'does one more' if more == 1 else f'do {more:,} more'}." if more else "."
    said += " That alone makes MPCC-LICQ fail."
    if size > DENSE:
        return (said,)
    keep = ~np.isin(np.arange(size + whole.rows.size), list(repeats))
    activity, nearby = (
        replace(each, bound_side=each.bound_side * keep[:size], row_side=each.row_side * keep[size:])
        for each in (whole.activity, whole.nearby)
    )
    now, without = (
        findings.found.get("stationarity"),
        examine(Part.whole(whole.linear, activity, nearby)).found,
    )
    if now in LADDER and without.get("stationarity") in LADDER and without["stationarity"] != now:
        said += f" It changes the class too, which is {without['stationarity']} without it and {now} with it."
    return (said,)


def _repeats(whole: Part) -> Iterator[tuple[int, int]]:
    """Each active inequality, by its place in (v, rows), whose normal is that of a side, with that pair."""
    linear, activity, at = whole.linear, whole.activity, whole.linear.problem.layout
    paired = np.zeros(at.size, dtype=bool)
    paired[at.y] = paired[at.w] = True
    bounds = np.flatnonzero((activity.bound_side != 0) & ~activity.fixed & ~paired)
    rows = np.flatnonzero((activity.row_side != 0) & ~activity.equations)
    if not bounds.size + rows.size:
        return
    jacobian = sparse.csr_array(linear.jacobian, copy=True)
    jacobian.eliminate_zeros()
    by_column, named = jacobian.tocsc(), linear.problem.row_names

    def normal(row: int, sign: float) -> _Normal:
        entries = slice(*jacobian.indptr[row : row + 2])
        own = ~linear.is_slack[jacobian.indices[entries]]
        values = sign * jacobian.data[entries][own]
        values = (values / np.abs(values).max(initial=0.0)).round(10)
        return tuple(zip(jacobian.indices[entries][own].tolist(), values.tolist(), strict=True))

    sides: dict[_Normal, int] = {}
    for column in np.flatnonzero(paired & (activity.bound_side != 0)).tolist():
        entries, pair = slice(*by_column.indptr[column : column + 2]), (column - at.y.start) % at.n_pairs
        if not linear.is_slack[column]:
            sides[(column, 1.0),] = pair
        for row, slope in zip(by_column.indices[entries], by_column.data[entries], strict=True):
            if linear.is_slack[column] and named[row] is None and _slacks_in(jacobian, row, whole) == 1:
                sides[normal(row, -np.sign(slope))] = pair
    normals: dict[int, _Normal] = {k: ((k, float(activity.bound_side[k])),) for k in bounds.tolist()}
    normals |= {at.size + k: normal(k, activity.row_side[k]) for k in rows.tolist()}
    yield from ((k, sides[key]) for k, key in normals.items() if key and key in sides)


def _slacks_in(jacobian: sparse.csr_array, row: int, whole: Part) -> int:
    return int(whole.linear.is_slack[jacobian.indices[slice(*jacobian.indptr[row : row + 2])]].sum())
