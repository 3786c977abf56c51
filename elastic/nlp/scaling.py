"""A problem in units that make its variables, its rows and its objective all about 1."""

from typing import TYPE_CHECKING

import numpy as np

from elastic.arrays import Floats, largest
from elastic.claims import terms
from elastic.nlp.units import natural_units, probe, unlimited
from elastic.problem import Problem
from elastic.records import Exact, Multipliers
from elastic.tolerances import PROBE

if TYPE_CHECKING:
    from casadi import Function

_FAINT = 1e-3  # a derivative below this share of its value one unit away vanishes here by accident


class Scaled(Problem):
    """v = unit·u, and likewise for the rows and f. The units are powers of two, so nothing is rounded."""

    def __init__(self, problem: Problem, unit: Floats, row_unit: Floats, objective_unit: float) -> None:
        self.original, self.name, self.layout = problem, problem.name, problem.layout
        self.unit, self.row_unit, self.objective_unit = unit, row_unit, objective_unit
        self.sense, self.start = problem.sense, problem.start / unit
        self.lower, self.upper = unlimited(problem.lower) / unit, unlimited(problem.upper) / unit
        self.g_lower = unlimited(problem.g_lower) / row_unit[self.layout.g]
        self.g_upper = unlimited(problem.g_upper) / row_unit[self.layout.g]
        self.jacobian_pattern = first = problem.jacobian_pattern
        self.hessian_pattern = second = problem.hessian_pattern
        self._on_jacobian = unit[first.cols] / row_unit[first.rows]
        self._on_hessian = unit[second.rows] * unit[second.cols]

    def inward(self, v: Floats) -> Floats:
        return v / self.unit

    def outward(self, u: Floats) -> Floats:
        return u * self.unit

    def multipliers_inward(self, own: Multipliers) -> Multipliers:
        rows, bounds = own.rows * self.row_unit, own.bounds * self.unit
        return Multipliers.from_vectors(self.layout, rows / self.objective_unit, bounds / self.objective_unit)

    def multipliers_outward(self, own: Multipliers) -> Multipliers:
        rows, bounds = own.rows / self.row_unit, own.bounds / self.unit
        return Multipliers.from_vectors(self.layout, rows * self.objective_unit, bounds * self.objective_unit)

    def exact_outward(self, found: Exact) -> Exact:
        return Exact(self.outward(found.v), self.multipliers_outward(found.multipliers), found.repairs)

    def objective(self, v: Floats) -> float:
        return self.original.objective(v * self.unit) / self.objective_unit

    def gradient(self, v: Floats) -> Floats:
        return self.original.gradient(v * self.unit) * self.unit / self.objective_unit

    def constraints(self, v: Floats) -> Floats:
        return self.original.constraints(v * self.unit) / self.row_unit

    def jacobian_values(self, v: Floats) -> Floats:
        return self.original.jacobian_values(v * self.unit) * self._on_jacobian

    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        own = weight / self.objective_unit, multipliers / self.row_unit
        return self.original.hessian_values(v * self.unit, *own) * self._on_hessian

    def formulas(self) -> "Function | None":
        if (own := self.original.formulas()) is None:
            return None
        import casadi

        u = casadi.SX.sym("u", self.layout.size)
        objective, rows = own(u * self.unit)
        rows = rows / self.row_unit if self.layout.rows else rows
        return casadi.Function("scaled", [u], [objective / self.objective_unit, rows])


@np.errstate(all="ignore")
def equilibrated(problem: Problem, v: Floats | None = None) -> Scaled:
    """In its natural units. Near a point v, no unit is below its variable, or above all of them."""
    unit = natural_units(problem)
    if v is None:
        v = problem.start
    else:
        unit = np.maximum(np.minimum(unit, 1 + largest(v)), np.abs(v))
        unit = np.minimum(unit, terms.shrunk_sizes(problem, v, terms.lasting_slopes(problem, v)))
    unit = _power_of_two(unit)
    here, near = _sizes(problem, v, unit), _sizes(problem, probe(problem, v, PROBE * unit), unit)
    sizes = _power_of_two(np.maximum(here, _FAINT / PROBE * near))
    return Scaled(problem, unit, sizes[:-1], float(sizes[-1]))


def _sizes(problem: Problem, v: Floats, unit: Floats) -> Floats:
    """How much each row, and last f, changes when a variable moves by its unit."""
    first, second, sizes = problem.jacobian_pattern, problem.hessian_pattern, np.zeros(problem.layout.rows)
    np.maximum.at(sizes, first.rows, np.abs(problem.jacobian_values(v)) * unit[first.cols])
    curvature = problem.hessian_values(v, 1.0, np.zeros(sizes.size)) * unit[second.rows] * unit[second.cols]
    sizes = np.append(sizes, max(largest(problem.gradient(v) * unit), largest(curvature)))
    return np.where(np.isfinite(sizes), sizes, 0.0)


def _power_of_two(sizes: Floats) -> Floats:
    return np.exp2(np.round(np.log2(np.where((sizes > 1e-100) & (sizes < 1e100), sizes, 1.0))))
