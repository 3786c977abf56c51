"""The (ε, χ) second-order test of §3, on one step of the loop."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from elastic.algebra.definiteness import unit_rows
from elastic.algebra.subspaces import null_space
from elastic.arrays import Floats, Ints, largest
from elastic.errors import InputError
from elastic.problem import Problem
from elastic.records import Record, Step
from elastic.stationarity.elimination import Elimination
from elastic.stationarity.points import as_vector, is_finite
from elastic.tolerances import DISTINCT, NEGLIGIBLE
from elastic.undecided import Undecided, budget_for, check, require_room
from elastic.work import Budget


@dataclass(frozen=True, eq=False, kw_only=True)
class StepCurvature(Record):
    """Whether a step is an (ε, χ) second-order point of its subproblem, with the ε that it achieved."""

    holds: bool | None
    eps: float
    chi: float
    curvature: float | None = None  # the least over the directions tested, or None if there are none
    direction: Floats | None = None  # in v, of length 1, where that curvature is found
    reason: str = ""  # why `holds` is None

    def __str__(self) -> str:
        test = f"second-order test with ε = {self.eps:.2g} and χ = {self.chi:.2g}"
        if self.holds is None:
            return f"The {test} is undecided, because {self.reason}."
        if self.curvature is None:
            return f"The step passes the {test}: its active constraints leave no direction free."
        if self.holds:
            return f"The step passes the {test}: the least curvature is {self.curvature:.3g}."
        return (
            f"The step fails the {test}: the curvature is {self.curvature:.3g} along a free direction, so "
            "Theorem 3.1 does not cover it."
        )


def second_order_step(
    problem: Problem,
    step: Step,
    chi: float | None = None,
    *,
    time_limit: float | None = None,
) -> StepCurvature:
    """Is the subproblem's Lagrangian positively curved where the χ-active constraints stay level?

    This is the (ε, χ) test of the paper's §3, which Theorem 3.1 asks of every step.

    Parameters
    ----------
    problem : Problem
        The model.
    step : Step
        One of a result's `steps`.
    chi : float, optional
        How near its limit a constraint counts as active. The default is the square root of the step's ε.
    time_limit : float, optional
        Seconds after which the test is left undecided.

    Returns
    -------
    StepCurvature
        `holds`, with the least `curvature` and its `direction`, or None with a `reason`.

    Raises
    ------
    InputError
        If `step` is not a step of the elastic mode, or chi is negative.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + (w + 1)^2; y complements w")
    >>> elastic.second_order_step(problem, elastic.solve(problem).steps[-1]).holds
    True
    """
    if not isinstance(step, Step):
        raise InputError(f"The test needs a step of the loop, not a {type(step).__name__}.")
    if step.t is not None:
        raise InputError(
            "The test is about the elastic mode's subproblem, and this step is another method's."
        )
    chi = step.eps**0.5 if chi is None else chi
    if not is_finite(chi) or chi < 0:
        raise InputError(f"chi must be a finite number of at least 0, not {chi!r}.")
    budget, v, chi = budget_for(time_limit), as_vector(problem, step), float(chi)
    try:
        directions = _free_directions(problem, step, v, chi, budget)
        if not directions.shape[1]:
            return StepCurvature(holds=True, eps=step.eps_achieved, chi=chi)
        hessian = _hessian(problem, step, v)
        check(budget)
        form, gram = directions.T @ (hessian @ directions), directions.T @ directions
        direction = directions @ linalg.eigh(form, gram, subset_by_index=[0, 0])[1][:, 0]
        least = float(direction @ hessian @ direction)
        terms = float(np.abs(direction) @ abs(hessian) @ np.abs(direction)) + 1e-3 * largest(
            form / largest(gram)
        )
        if NEGLIGIBLE * terms < least <= DISTINCT * terms:
            raise Undecided("the least curvature is too small to be told from zero")
    except Undecided as reason:
        return StepCurvature(holds=None, eps=step.eps_achieved, chi=chi, reason=str(reason))
    direction *= np.sign(direction[np.abs(direction).argmax()])
    holds = least > DISTINCT * terms
    return StepCurvature(
        holds=holds, eps=step.eps_achieved, chi=chi, curvature=least, direction=direction + 0.0
    )


def _hessian(problem: Problem, step: Step, v: Floats) -> sparse.csr_array:
    at, index = problem.layout, np.arange(v.size)
    products = sparse.csr_array(
        (np.full(at.n_pairs, step.c), (index[at.y], index[at.w])), shape=(v.size,) * 2
    )
    hessian = problem.hessian(v, 1.0, step.multipliers.rows) + products + products.T
    if not np.isfinite(hessian.data).all():
        raise Undecided("the second derivatives cannot be evaluated at this step")
    return hessian


def _moving(problem: Problem, step: Step, v: Floats, chi: float) -> Ints:
    """An interior-point step touches no bound. One counts as active within χ, if its multiplier is larger."""
    at, push = problem.layout, step.multipliers.bounds
    push[at.y] += step.c * step.w
    push[at.w] += step.c * step.y
    at_lower = v - problem.lower <= np.clip(push, 0.0, chi)
    at_upper = problem.upper - v <= np.clip(-push, 0.0, chi)
    return np.flatnonzero(~(at_lower | at_upper))


def _free_directions(problem: Problem, step: Step, v: Floats, chi: float, budget: Budget) -> Floats:
    """A basis of the null space, in v. It is found in (v, ζ₁); ζ₂ just follows yᵀw."""
    at, values, jacobian = problem.layout, problem.constraints(v), problem.jacobian(v)
    if not np.isfinite(jacobian.data).all():
        raise Undecided("the derivatives cannot be evaluated at this step")
    relaxation = np.append(np.zeros(at.n_g), np.full(at.n_F, step.zeta1))
    low = values - (problem.row_lower - relaxation) <= chi
    high = problem.row_upper + relaxation - values <= chi
    moving = _moving(problem, step, v, chi)
    rows = jacobian[:, moving]
    if step.zeta1 > 0 and (low | high)[at.F].any() and not (low & high)[at.F].any():
        along_zeta = (low.astype(float) - high) * (relaxation > 0)
        rows = sparse.hstack([rows, sparse.csr_array(along_zeta[:, None])], format="csr")
    rows = unit_rows(rows[np.flatnonzero(low | high)])

    elimination = Elimination(rows, None, moving[:0], budget)
    require_room(rows.shape[1], elimination.kept.size)
    rest = elimination.restrict_rows(rows[np.setdiff1d(np.arange(rows.shape[0]), elimination.rows)])
    basis = elimination.extend(null_space((rest / np.maximum(1.0, np.linalg.norm(rest, axis=0))).T))
    directions = np.zeros((v.size, basis.shape[1]))
    directions[moving] = basis[: moving.size]
    return directions
