"""Global: by a convex penalty subproblem, by a closed gap, or by a complete list on a compact set."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from elastic.algebra.cones import positive_on_cone
from elastic.algebra.convexity import shapes
from elastic.algebra.definiteness import positive_under
from elastic.algebra.subspaces import null_space
from elastic.arrays import Floats, largest
from elastic.claims.feasibility import feasible
from elastic.claims.stationarity import FirstOrder
from elastic.problem import Problem
from elastic.records import Multipliers
from elastic.tolerances import EXACT, NEGLIGIBLE, PROBE, ROUNDING
from elastic.work import Budget

GAP = 1e-5  # relative. A bound that is this close to an objective proves it


@np.errstate(all="ignore")
def convex_penalty(here: FirstOrder, multipliers: Multipliers) -> float | None:
    """A penalty c that proves the point a global minimiser, given multipliers that balance the equation.

    With it the point is stationary for f + c·yᵀw, which is convex under the linear equations and equals f
    wherever the pairs hold. So no feasible point is lower.
    """
    problem, v, at = here.problem, here.v, here.problem.layout
    if (shape := shapes(problem)) is None or not shape.affine.all():
        return None
    eta = np.append(multipliers.eta_y, multipliers.eta_w)
    c = largest(eta[eta < 0] / np.maximum(np.append(v[at.w], v[at.y]), 0.0)[eta < 0])
    if c == 0 and shape.convex_objective:
        return c
    if not (np.isfinite(c) and shape.quadratic_objective):
        return None
    unit = sparse.eye_array(v.size, format="csr")
    products = c * unit[at.y].T @ unit[at.w]
    form = problem.hessian(v, 1.0, np.zeros(at.rows)) + products + products.T
    equations = sparse.vstack(
        [here.jacobian[problem.row_lower == problem.row_upper], unit[problem.lower == problem.upper]], "csr"
    )
    return c if positive_under(sparse.csr_array(form), equations, semi=True) else None


@dataclass(frozen=True)
class GapTolerance:
    """What a gap is measured against, so that neither a unit nor an added constant can hide one."""

    constant: float = 0.0  # of f
    least_term: float = 1.0  # its smallest coefficient, with the variables in their natural units

    def size(self, f: float) -> float:
        sizes = abs(f), abs(f - self.constant)
        rounding = EXACT * self.least_term + ROUNDING * abs(self.constant)
        return min(size if size > rounding else PROBE * self.least_term for size in sizes)

    def at(self, f: float) -> float:
        return GAP * self.size(f) + ROUNDING * abs(f)


def closes_gap(problem: Problem, v: Floats, bound: float, gap: GapTolerance) -> bool:
    """Whether v is feasible, and its objective meets a lower bound on that of every feasible point."""
    return abs((f := problem.objective(v)) - bound) <= gap.at(f) and feasible(problem, v)


def refutes_bound(f: float, bound: float, gap: GapTolerance) -> bool:
    """Whether a feasible point with this objective shows that a bound is wrong."""
    return f < math.inf and f < bound - gap.at(f)


def best_of_all(problem: Problem, stationary: Sequence[Floats], budget: Budget) -> list[bool]:
    """Which are global minimisers, given a point for each value that a quadratic f has at a W point.

    On a compact set a minimiser exists, and under affine constraints it is stationary.
    """
    shape = shapes(problem)
    quadratic = shape and shape.affine.all() and shape.quadratic_objective
    if not (stationary and quadratic and _has_no_ray(problem, budget)):
        return [False] * len(stationary)
    curvature = abs(problem.hessian(stationary[0], 1.0, np.zeros(problem.layout.rows)))
    return [
        feasible(problem, v) and all(_no_worse(problem, curvature, v, other) for other in stationary)
        for v in stationary
    ]


def _no_worse(problem: Problem, curvature: sparse.csr_array, v: Floats, other: Floats) -> bool:
    """The mean slope gives the difference in f, without the terms that the two points share."""
    slope, step = (problem.gradient(v) + problem.gradient(other)) / 2, v - other
    sizes = np.abs(v) + np.abs(other)
    terms = curvature @ sizes * np.abs(step) + np.abs(slope) * sizes
    return bool(slope @ step <= ROUNDING * terms @ (step != 0))


def _has_no_ray(problem: Problem, budget: Budget) -> bool:
    """Whether no branch of affine constraints goes on for ever. Even 0 is positive on an empty cone."""
    at = problem.layout
    normals = np.vstack([np.eye(at.size), problem.jacobian(problem.start).toarray()])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), math.ulp(0))
    low = np.isfinite(np.append(problem.lower, problem.row_lower))
    high = np.isfinite(np.append(problem.upper, problem.row_upper))
    free = null_space(normals[low & high])
    sides, pairs = (1.0 * low - high)[:, None] * normals @ free, np.arange(at.n_pairs)[:, None]
    sides[np.linalg.norm(sides, axis=1) <= NEGLIGIBLE] = 0.0
    return positive_on_cone(
        np.zeros((free.shape[1],) * 2), sides, pairs + np.array([at.y.start, at.w.start]), budget
    )
