"""The design: the frame's variables, their limits, and where they move the mesh."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Ints
from elastic.membrane.grid import Grid


@dataclass(frozen=True, eq=False)
class Curve:
    """One design variable for each of some rows of the grid."""

    letter: str
    rows: Ints
    lower: float
    upper: float
    start: float
    max_slope: float


class Frame:
    """The nodes lie at s = offset + shift @ x, and g_lower ≤ g @ x ≤ g_upper."""

    def __init__(self, grid: Grid, moves_target: bool) -> None:
        n = grid.n
        every, middle = np.arange(n + 1), np.arange(n // 4, 3 * n // 4 + 1)
        if moves_target:
            self.curves = [
                Curve("a", every, 0.7, 1.2, 1.0, 3.0),
                Curve("l", middle, 0.15, 0.65, 0.25, 2.5),
                Curve("u", middle, 0.15, 0.65, 0.5, 2.5),
            ]
        else:
            self.curves = [Curve("a", every, 0.6, 1.0, 1.0, 3.0)]
        self.n = n
        self.names = [f"{curve.letter}{j}" for curve in self.curves for j in curve.rows]
        self.lower, self.upper, self.start = (
            np.concatenate([np.full(curve.rows.size, getattr(curve, name)) for curve in self.curves])
            for name in ("lower", "upper", "start")
        )
        self.offset, self.shift = _three_curves(grid) if moves_target else _right_half(grid)
        self._add_constraints()

    def _add_constraints(self) -> None:
        column = {name: k for k, name in enumerate(self.names)}
        differences = [
            (f"{curve.letter}{j}", f"{curve.letter}{j - 1}", -limit, limit)
            for curve in self.curves
            for limit in [curve.max_slope / self.n]
            for j in curve.rows[1:]
        ]
        differences += [(name, f"l{name[1:]}", 0.05, np.inf) for name in self.names if name[0] == "u"]
        plus, minus, lower, upper = zip(*differences, strict=True)
        unit = sparse.eye_array(len(self.names), format="csr")
        self.g = unit[[column[name] for name in plus]] - unit[[column[name] for name in minus]]
        self.g_lower, self.g_upper = np.array(lower), np.array(upper)
        self.g_names = [f"{first} − {second}" for first, second in zip(plus, minus, strict=True)]

    def interpolate(self, coarse: "Frame", x: Floats) -> Floats:
        """The design of another grid on this one. Linear interpolation keeps every limit."""
        parts = np.split(x, np.cumsum([curve.rows.size for curve in coarse.curves])[:-1])
        return np.concatenate(
            [
                np.interp(mine.rows / self.n, theirs.rows / coarse.n, part)
                for mine, theirs, part in zip(self.curves, coarse.curves, parts, strict=True)
            ]
        )


def _by_row(grid: Grid, share: Floats, first_row: int, count: int) -> sparse.csr_array:
    """Each node follows the design variable of its own row by the given share."""
    nodes = np.flatnonzero(share)
    return sparse.csr_array((share[nodes], (nodes, grid.j[nodes] - first_row)), shape=(share.size, count))


def _right_half(grid: Grid) -> tuple[Floats, sparse.csr_array]:
    xi = grid.i / grid.n
    share = np.maximum(2 * xi - 1, 0.0)
    return xi - share, _by_row(grid, share, 0, grid.n + 1)


def _three_curves(grid: Grid) -> tuple[Floats, sparse.csr_array]:
    n, xi = grid.n, grid.i / grid.n
    left, right, edge = (np.interp(xi, [0, 0.25, 0.5, 1], hat) for hat in np.eye(4)[1:])
    blocks = [
        _by_row(grid, np.where(grid.target_rows, edge, xi), 0, n + 1),
        _by_row(grid, left * grid.target_rows, n // 4, n // 2 + 1),
        _by_row(grid, right * grid.target_rows, n // 4, n // 2 + 1),
    ]
    return np.zeros(xi.size), sparse.hstack(blocks, format="csr")
