"""One pair under a method's rows: the relaxed feasible set, and all KKT points of a quadratic over it.

Ipopt finds one KKT point and is repelled by some, so they come from their equations.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal

import numpy as np
from contourpy import contour_generator
from scipy.linalg import null_space

from elastic.arrays import Floats
from elastic.methods import Method, Row
from elastic.teaching.landscape import Shape
from elastic.tolerances import DISTINCT

NEWTON_STEPS = 40  # where three points merge, each step gains only a third
SAME = 1e-3  # of t, within which two points are one
_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])  # by a right angle, for vectors in rows


@dataclass(frozen=True, eq=False)
class Quadratic:
    """An objective, by its derivatives at the corner."""

    slope: Floats
    hessian: Floats

    def gradient(self, points: Floats) -> Floats:
        return self.slope + points @ self.hessian


@dataclass(frozen=True, eq=False)
class KktPoint:
    at: Floats
    kind: Literal["minimiser", "maximum", "flat"]  # by the curvature along the set's edge


@dataclass(frozen=True, eq=False)
class Relaxed:
    """Where each of a method's constraints g is ≤ 0, or = 0 in an equation."""

    method: Method
    t: float

    def constraints(self, points: Floats) -> tuple[Floats, Floats, Floats, list[bool]]:
        """Values (k, n), gradients (k, n, 2) and Hessians (k, n, 2, 2), and which of the k are equations."""
        y, w = points.T
        rows = list(self.method.rows(y, w, self.t))
        if np.isfinite(floor := self.method.floor(self.t)):
            rows += [Row(floor - y, -np.ones_like(y), 0 * y), Row(floor - w, 0 * y, -np.ones_like(y))]
        table = np.array([np.broadcast_arrays(r.value, r.dy, r.dw, r.dyy, r.dyw, r.dyw, r.dww) for r in rows])
        table = table.transpose(0, 2, 1)
        hessians = table[..., 3:].reshape(len(rows), -1, 2, 2)
        return table[..., 0], table[..., 1:3], hessians, [row.equation for row in rows]

    def shape(self, reach: float) -> Shape:
        """Traced up to ±reach, on a grid that is fine near the corner and on both sides of 0 and ±t."""
        beside = np.add.outer([0, self.t], [-1e-7, 1e-7]).ravel()
        ticks = np.concatenate([np.geomspace(self.t / 30, reach, 30), np.linspace(0.05, reach, 20), beside])
        ticks = np.unique(np.append(-ticks, ticks))
        y, w = np.meshgrid(ticks, ticks)
        values, _, _, equations = self.constraints(np.column_stack([y.ravel(), w.ravel()]))
        values, nowhere = values.reshape(-1, *y.shape), np.empty((0, 2))
        worst = values[~np.array(equations)].max(axis=0)
        if any(equations):
            curve = np.ma.masked_where(worst > 0, values[equations.index(True)])
            return Shape((), (), tuple(map(_thinned, contour_generator(y, w, curve).lines(0))), nowhere)
        tracer = contour_generator(y, w, worst, fill_type="OuterOffset")
        regions = tuple(map(_thinned, tracer.filled(-np.inf, 0)[0]))
        return Shape(regions, tuple(map(_thinned, tracer.lines(0))), (), nowhere)

    def kkt_points(self, objective: Quadratic) -> tuple[KktPoint, ...]:
        """Newton's method for each active set, from starts on the scales of t, √t and 1."""
        ticks = [
            *self.t * np.array([-0.9, 0.6, 1.3, 3.1]),
            *self.t**0.5 * np.array([0.4, 1.1]),
            0.15,
            0.5,
            1.2,
        ]
        starts = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
        found: list[KktPoint] = []
        for active in self._active_sets():
            for at in self._solutions(objective, active, starts):
                if all(np.linalg.norm(at - other.at) > SAME * self.t for other in found):
                    found += self._checked(objective, active, at)
        return tuple(sorted(found, key=lambda point: point.at[0]))

    def _active_sets(self) -> Iterator[list[int]]:
        equations = self.constraints(np.zeros((1, 2)))[3]
        for size in range(3):
            for active in combinations(range(len(equations)), size):
                if set(np.flatnonzero(equations)) <= set(active):
                    yield list(active)

    def _solutions(self, objective: Quadratic, active: list[int], points: Floats) -> Floats:
        """Of two equations: ∇f = 0; or g = 0 with ∇f parallel to ∇g; or two active constraints."""
        with np.errstate(all="ignore"):
            for _ in range(NEWTON_STEPS):
                values, gradients, hessians = (each[active] for each in self.constraints(points)[:3])
                slope, bend = objective.gradient(points), objective.hessian
                if not active:
                    values, gradients = slope.T, bend[:, None]
                elif len(active) == 1:
                    along, turned = gradients[0] @ _TURN, slope @ _TURN
                    derivative = along @ bend - np.einsum("ni,nij->nj", turned, hessians[0])
                    values = np.array([values[0], np.sum(slope * along, axis=1)])
                    gradients = np.array([gradients[0], derivative])
                (first, second), (a, b) = values, gradients
                step = (
                    (second[:, None] * a - first[:, None] * b)
                    @ _TURN
                    / np.sum(a * (b @ _TURN), axis=1)[:, None]
                )
                points = points + step
                if not np.any(np.abs(step) > 1e-14):
                    break
            points = points[np.abs(step).max(axis=1) < SAME * self.t / 10]
        return points[np.unique(np.round(points / (SAME * self.t)), axis=0, return_index=True)[1]]

    def _checked(self, objective: Quadratic, active: list[int], at: Floats) -> list[KktPoint]:
        """The point, if it is feasible and its multipliers exist with the right signs."""
        values, gradients, hessians, equations = self.constraints(at[None])
        normals, slope = gradients[active, 0], objective.gradient(at)
        # Where a constraint's gradient vanishes, it is parallel to anything but balances nothing.
        if values.max() > DISTINCT or np.any(np.linalg.norm(normals, axis=1) < SAME * self.t):
            return []
        weights = np.linalg.lstsq(normals.T, -slope)[0]
        signed = ~np.array(equations)[active]
        if np.abs(slope + weights @ normals).max() > DISTINCT or np.any(weights[signed] < -DISTINCT):
            return []
        tangents = null_space(normals) if active else np.eye(2)
        lagrangian = objective.hessian + np.tensordot(weights, hessians[active, 0], 1)
        least = np.linalg.eigvalsh(tangents.T @ lagrangian @ tangents).min(initial=np.inf)
        return [KktPoint(at, "flat" if abs(least) < SAME else "minimiser" if least > 0 else "maximum")]


def _thinned(traced: Any) -> Floats:
    """Without the points in the middle of a straight stretch, which are most of them."""
    line = np.asarray(traced)
    steps = np.diff(line, axis=0)
    turns = np.abs(np.sum(steps[:-1] * (steps[1:] @ _TURN), axis=1))
    lengths = np.linalg.norm(steps, axis=1)
    return line[np.concatenate([[True], turns >= 1e-5 * lengths[:-1] * lengths[1:], [True]])]
