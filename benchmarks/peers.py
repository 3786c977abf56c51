"""Our peers, on CasADi's own Ipopt: Scholtes' homotopy, and Ipopt applied directly."""

import time
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np
from scipy import sparse

from elastic.arrays import Floats
from elastic.membrane import Membrane
from elastic.membrane.families import FAMILIES, TRACKED_HEIGHT
from elastic.problem import Problem

_IPOPT: dict[str, Any] = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",
    "bound_relax_factor": 0.0,
    "mu_strategy": "adaptive",
    # The linear algebra gets the settings that ours has.
    "mumps_pivot_order": 6,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 8,
    "min_refinement_steps": 0,
}


@dataclass(frozen=True, eq=False)
class Attempt:
    design: Floats
    seconds: float  # without building the model
    iterations: int
    status: str


def _times(matrix: Any, vector: Any) -> ca.SX:
    return ca.mtimes(ca.DM(sparse.csc_matrix(matrix)), vector)


def symbolic(problem: Problem) -> tuple[ca.SX, ca.SX, ca.SX]:
    """v, f and the rows (g, F), with F from CasADi's own derivative of the energy."""
    if not isinstance(problem, Membrane):
        formulas, v = problem.formulas(), ca.SX.sym("v", problem.layout.size)
        assert formulas is not None
        objective, rows = formulas(v)
        return v, objective, rows
    at, grid, frame = problem.layout, problem.grid, problem.frame
    x, y, w, z = (ca.SX.sym(name, block.size) for name, block in at.split(problem.lower).items())
    s = frame.offset + _times(frame.shift, x)
    a, b = _times(grid.d_xi, s), _times(grid.d_eta, s)
    p, q, mean = (_times(op[:, grid.interior], z) for op in (grid.d_xi, grid.d_eta, grid.mean))
    density = ((1 + b**2) * p**2 / a - 2 * b * p * q + a * q**2) / 2 - problem.load * a * mean
    force = ca.gradient(grid.area * ca.sum1(density), z)
    chi = problem.equations.obstacle.height(s[grid.interior.tolist()], grid.t[grid.interior])
    rows = ca.vertcat(_times(frame.g, x), y - force, w - z + chi - problem.compliance * y)
    v = ca.vertcat(x, y, w, z)
    if FAMILIES[problem.family].goal == "tracking":
        return v, problem.weight / problem.n**2 * ca.sumsqr(z - TRACKED_HEIGHT) / 2, rows
    return v, ca.dot(problem.gradient(problem.start), v), rows


def _solver(nlp: dict[str, ca.SX], **options: Any) -> ca.Function:
    return ca.nlpsol("peer", "ipopt", nlp, {"print_time": False, "ipopt": _IPOPT | options})


def _limits(problem: Problem, products: Floats) -> dict[str, Floats]:
    return {
        "lbx": problem.lower,
        "ubx": problem.upper,
        "lbg": np.concatenate([problem.row_lower, np.full(products.size, -np.inf)]),
        "ubg": np.concatenate([problem.row_upper, products]),
    }


def scholtes(problem: Problem) -> Attempt:
    """y_k·w_k ≤ t for t = 1e-2, 1e-4, …, warm-started, until yᵀw ≤ 1e-7."""
    at = problem.layout
    v, f, rows = symbolic(problem)
    nlp = {"x": v, "f": f, "g": ca.vertcat(rows, v[at.y] * v[at.w])}
    solver, later = _solver(nlp), _solver(nlp, warm_start_init_point="yes")
    start: dict[str, Any] = {"x0": problem.start}
    iterations = 0
    began = time.perf_counter()
    for t in 10.0 ** -np.arange(2, 18, 2):
        found = solver(**start, **_limits(problem, np.full(at.n_pairs, t)))
        stats, point = solver.stats(), found["x"].full().ravel()
        iterations += stats["iter_count"]
        if point[at.y] @ point[at.w] <= 1e-7:
            break
        solver, start = later, {"x0": point, "lam_x0": found["lam_x"], "lam_g0": found["lam_g"]}
    return Attempt(point[at.x], time.perf_counter() - began, iterations, stats["return_status"])


def direct(problem: Membrane) -> Attempt:
    """The unrelaxed problem, with yᵀw ≤ 0."""
    at = problem.layout
    v, f, rows = symbolic(problem)
    solver = _solver({"x": v, "f": f, "g": ca.vertcat(rows, ca.dot(v[at.y], v[at.w]))}, max_iter=1000)
    start = problem.start
    began = time.perf_counter()
    point = solver(x0=start, **_limits(problem, np.zeros(1)))["x"].full().ravel()
    stats = solver.stats()
    return Attempt(point[at.x], time.perf_counter() - began, stats["iter_count"], stats["return_status"])
