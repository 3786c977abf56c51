"""Turns the author's start into one at which the solver can begin, or says why there is none."""

from collections.abc import Sequence

import numpy as np

from elastic.arrays import Floats, Ints
from elastic.modelling.errors import ModelError
from elastic.modelling.model import NOWHERE, Place
from elastic.problem import Problem

PUSH = 0.01  # how far Ipopt, too, moves a start off its bounds


def usable_start(problem: Problem, stated: Floats, objective: Place, rows: Sequence[Place]) -> Floats:
    """The stated start within the bounds, moved off them if a function such as log needs that."""
    lower, upper = problem.lower, problem.upper
    with np.errstate(all="ignore"):
        clipped = np.clip(stated, lower, upper)
        push = PUSH * np.minimum(np.maximum(1.0, np.abs(clipped)), upper - lower)
        inside = np.clip(clipped, lower + push, upper - push)
    faults = []
    for candidate in (clipped, inside):
        v = np.clip(problem.lift(problem.variables(candidate)), lower, upper)
        v[~np.isfinite(v)] = 0.0  # such a slack would hide which variables are at fault
        fault = _fault(problem, v, objective, rows)
        if fault is None:
            return v
        faults.append(fault)
    raise faults[-1]


def _fault(problem: Problem, v: Floats, objective: Place, rows: Sequence[Place]) -> ModelError | None:
    def error(subject: str, trouble: str, suspects: Ints, place: Place) -> ModelError:
        among = set(suspects.tolist())
        values = [f"{name} = {v[k]:.6g}" for name, k in problem.variable_index.items() if k in among]
        where = f" ({', '.join(values[:6])}{', …' * (len(values) > 6)})" if values else ""
        return ModelError(
            f"{subject} cannot be evaluated at the start{where}: {trouble} is not a finite number. "
            "Give a start where the model is defined. A variable without one starts at 0.",
            *place,
        )

    steep = _not_finite(problem.gradient(v))
    if not np.isfinite(problem.objective(v)):
        return error("The objective", "its value", steep if steep.size else np.arange(v.size), objective)
    if steep.size:
        return error("The objective", "its derivative", steep, objective)

    at = problem.jacobian_pattern
    for trouble, bad in [
        ("its value", _not_finite(problem.constraints(v))),
        ("its derivative", at.rows[_not_finite(problem.jacobian_values(v))]),
    ]:
        if bad.size:
            row = int(bad.min())
            name = problem.row_names[row]
            return error(
                f"“{name}”" if name else "A side of a pair", trouble, at.cols[at.rows == row], rows[row]
            )

    curved = _not_finite(problem.hessian_values(v, 1.0, np.ones(problem.layout.rows)))
    if curved.size:
        return error("The model", "a second derivative", problem.hessian_pattern.rows[curved], NOWHERE)
    return None


def _not_finite(values: Floats) -> Ints:
    return np.flatnonzero(~np.isfinite(values))
