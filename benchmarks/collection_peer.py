"""Scholtes' homotopy for any model, on CasADi's own Ipopt."""

import time
from typing import Any

import casadi as ca
import numpy as np

from elastic.arrays import Floats
from elastic.problem import Problem

_IPOPT: dict[str, Any] = {"print_level": 0, "sb": "yes", "option_file_name": "", "bound_relax_factor": 0.0}
FEASIBLE = 1e-6
CLOSED = 1e-4  # min(y, w) of a pair, since products of 1e-9 leave a biactive pair open by 3e-5


def scholtes(problem: Problem, seconds: float) -> tuple[str, Floats, int]:
    """y·w ≤ t for t = 1, 0.1, … 1e-9, from the point and multipliers before, until every pair is closed.

    Gives the status, the point and the iterations.
    """
    at, formulas, began = problem.layout, problem.formulas(), time.perf_counter()
    assert formulas is not None
    v = ca.SX.sym("v", at.size)
    f, rows = formulas(v)
    nlp = {"x": v, "f": f, "g": ca.vertcat(rows, v[at.y] * v[at.w])}
    options: dict[str, Any] = _IPOPT | {
        "mu_strategy": "adaptive",
        "warm_start_init_point": "yes",
        "max_wall_time": seconds,
    }
    solver = ca.nlpsol(
        "peer", "ipopt", nlp, {"print_time": False, "show_eval_warnings": False, "ipopt": options}
    )
    point, iterations, duals = problem.start, 0, dict[str, Any]()
    limits = {
        "lbx": problem.lower,
        "ubx": problem.upper,
        "lbg": np.append(problem.row_lower, np.full(at.n_pairs, -np.inf)),
    }
    for t in 10.0 ** -np.arange(10):
        found = solver(x0=point, ubg=np.append(problem.row_upper, np.full(at.n_pairs, t)), **limits, **duals)
        point, stats = found["x"].full().ravel(), solver.stats()
        iterations += stats["iter_count"]
        duals = {"lam_x0": found["lam_x"], "lam_g0": found["lam_g"]} if stats["success"] else {}
        if time.perf_counter() - began > seconds:
            return "limit", point, iterations
        if stats["success"] and problem.violation(point) <= FEASIBLE / 10:
            break
    infeasible = stats["return_status"] == "Infeasible_Problem_Detected"
    return "solved" if stats["success"] else "infeasible" if infeasible else "failed", point, iterations
