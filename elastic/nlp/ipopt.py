"""Ipopt through cyipopt. No other module imports it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Protocol

import cyipopt
import numpy as np

from elastic.arrays import Floats, largest
from elastic.layout import Pattern

_ONE_AT_A_TIME = threading.RLock()  # MUMPS is not safe across threads

RUNAWAY = 1e15  # iterates or an objective beyond this have diverged
FAR = 1e10
_OVERFLOW = 1e150  # soon after it Ipopt's barrier is NaN, and it then factorises for ever, deaf to any limit

_OPTIONS: dict[str, Any] = {
    "option_file_name": "",  # a stray ipopt.opt would override everything
    "sb": "yes",
    "print_level": 0,
    "bound_relax_factor": 0.0,  # large weights turn y, w = −1e-8 into errors in the third digit
    "acceptable_iter": 0,
    "check_derivatives_for_naninf": "yes",
    "diverging_iterates_tol": RUNAWAY,
    "mumps_pivot_order": 6,  # QAMD copes with the dense column of ζ₁
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 8,
    "min_refinement_steps": 0,
}
CAUTIOUS = {"theta_max_fact": 0.1}  # keeps Ipopt from cycling through far infeasible points

# Ends a solve that rounding keeps from its tolerance. Ipopt's own idea of acceptable is far looser.
ROUNDING_FLOOR = {
    "acceptable_iter": 5,
    "acceptable_tol": 1e-8,
    "acceptable_compl_inf_tol": 1e-8,
    "acceptable_constr_viol_tol": 1e-8,
}


class Nlp(Protocol):
    """A smooth problem, with the same meanings as in `Problem`."""

    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    jacobian_pattern: Pattern
    hessian_pattern: Pattern

    def objective(self, u: Floats) -> float: ...
    def gradient(self, u: Floats) -> Floats: ...
    def constraints(self, u: Floats) -> Floats: ...
    def jacobian_values(self, u: Floats) -> Floats: ...
    def hessian_values(self, u: Floats, weight: float, multipliers: Floats) -> Floats: ...


class Exit(Enum):
    CONVERGED = auto()
    STALLED = auto()  # close to a solution, but rounding keeps it from the tolerance
    INFEASIBLE = auto()
    DIVERGED = auto()
    ITERATIONS = auto()
    INTERRUPTED = auto()
    FAILED = auto()


_TINY_STEP = 3
_EXITS = {
    0: Exit.CONVERGED,
    1: Exit.STALLED,
    2: Exit.INFEASIBLE,
    _TINY_STEP: Exit.STALLED,
    4: Exit.DIVERGED,
    5: Exit.INTERRUPTED,
    6: Exit.CONVERGED,  # a square system, whose feasible point is its solution
    -1: Exit.ITERATIONS,
}


@dataclass(frozen=True, eq=False)
class Iterate:
    """A point with multipliers signed so that ∇f + Jᵀ·rows − lower + upper = 0."""

    u: Floats
    rows: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Solution(Iterate):
    exit: Exit
    message: str
    iterations: int
    evaluations: int

    @property
    def solved(self) -> bool:
        return self.exit in (Exit.CONVERGED, Exit.STALLED)


# Given the iteration's number and a way to fetch its point, says whether to go on.
Watcher = Callable[[int, Callable[[], Floats | None]], bool]


class _Solver(cyipopt.Problem):
    """cyipopt 1.7 stores an exception from the Hessian, Ctrl-C included, under a name that it never reads.

    A `try` in the callback would not do: a signal that comes while Ipopt computes is raised on entering it.
    """

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__("_Problem__exception" if name == "__exception" else name, value)


def minimise(
    nlp: Nlp, start: Floats | Iterate, watcher: Watcher, *, play: float = 0.0, **options: Any
) -> Solution:
    """Run Ipopt. An `Iterate` starts the multipliers too.

    Ipopt refuses more equations than free variables, unless `play` widens each into a narrow range.
    """
    equations = nlp.row_lower == nlp.row_upper
    widening = play * equations * (equations.sum() > np.count_nonzero(nlp.lower < nlp.upper))
    rows = nlp.row_lower - widening, nlp.row_upper + widening
    callbacks = Callbacks(nlp, watcher)
    # A cyipopt problem remembers a callback's exception for ever, so each solve gets a new one.
    solver = callbacks.solver = _Solver(
        nlp.lower.size, nlp.row_lower.size, callbacks, nlp.lower, nlp.upper, *rows
    )
    if isinstance(start, Iterate):
        options["warm_start_init_point"] = "yes"
        arguments = [np.array(part) for part in (start.u, start.rows, start.lower, start.upper)]
    else:
        arguments = [np.array(start)]
    for name, value in (_OPTIONS | options).items():
        solver.add_option(name, float(value) if isinstance(value, float) else value)
    try:
        with (
            _ONE_AT_A_TIME,
            np.errstate(all="ignore"),
        ):  # Ipopt backs away from trial points that cannot be evaluated
            u, info = solver.solve(*arguments)
    finally:
        solver.close()
    ending = _EXITS.get(info["status"], Exit.FAILED)
    if callbacks.overflowed or (info["status"] == _TINY_STEP and callbacks.error > 1e-6):
        ending = Exit.FAILED
    # Rounding can slow a runaway down so much that something else gives out first.
    lost = ending in (Exit.ITERATIONS, Exit.FAILED) and largest(u) > FAR * (1 + largest(arguments[0]))
    return Solution(
        u,
        info["mult_g"],
        info["mult_x_L"],
        info["mult_x_U"],
        Exit.DIVERGED if callbacks.ran_away or lost else ending,
        "Its numbers overflowed." if callbacks.overflowed else info["status_msg"].decode(),
        callbacks.iterations,
        callbacks.evaluations,
    )


def warm(mu: float, push: float) -> dict[str, float]:
    """Options that keep a warm start from being pushed far inside its bounds."""
    names = ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac", "mult_bound_push")
    return {"mu_init": mu} | {f"warm_start_{name}": push for name in names}


def cold(mu: float, push: float) -> dict[str, float]:
    """The same for a start without multipliers."""
    names = ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac")
    return {"mu_init": mu} | dict.fromkeys(names, push)


def roomy(nlp: Nlp, u: Floats) -> Iterate:
    """A start with zero multipliers. On hard problems Ipopt does far better from it than from its own."""
    return Iterate(u, np.zeros(nlp.row_lower.size), np.zeros(u.size), np.zeros(u.size))


def centred(nlp: Nlp, u: Floats, rows: Floats, mu: float) -> Iterate:
    """A start for `warm` in which a bound that is far away has no multiplier to speak of.

    Ipopt's own "mu-based" start does the same, but 3.14.11 crashes in it on a narrow range.
    """
    return Iterate(u, rows, mu / np.maximum(u - nlp.lower, mu), mu / np.maximum(nlp.upper - u, mu))


class Callbacks:
    """An `Nlp` under the names that cyipopt calls."""

    solver: Any

    def __init__(self, nlp: Nlp, watcher: Watcher) -> None:
        self._nlp, self._watcher = nlp, watcher
        self.iterations = self.evaluations = 0
        self.ran_away, self.overflowed, self.error = False, False, np.inf
        self._first_size: float | None = None

    def objective(self, u: Floats) -> float:
        self.evaluations += 1
        return self._nlp.objective(u)

    def gradient(self, u: Floats) -> Floats:
        return self._nlp.gradient(u)

    def constraints(self, u: Floats) -> Floats:
        return self._nlp.constraints(u)

    def jacobian(self, u: Floats) -> Floats:
        return self._nlp.jacobian_values(u)

    def hessian(self, u: Floats, multipliers: Floats, weight: float) -> Floats:
        values = self._nlp.hessian_values(u, weight, multipliers)
        return values if values.size else np.zeros(1)

    def jacobianstructure(self) -> tuple[Any, Any]:
        return self._nlp.jacobian_pattern.rows, self._nlp.jacobian_pattern.cols

    def hessianstructure(self) -> tuple[Any, Any]:
        pattern = self._nlp.hessian_pattern
        return (pattern.rows, pattern.cols) if pattern.rows.size else ([0], [0])  # Ipopt wants one entry

    def intermediate(
        self, restoring: int, iteration: int, objective: float, primal: float, dual: float, mu: float, *_: Any
    ) -> bool:
        self.iterations, self.error = iteration, max(primal, dual)
        if not primal + dual + mu < _OVERFLOW:
            self.overflowed = True
            return False
        if self._first_size is None:
            self._first_size = max(1.0, largest(objective))
        self.ran_away = not restoring and objective < -RUNAWAY * self._first_size and self._has_room()
        return not self.ran_away and self._watcher(iteration, lambda: None if restoring else self._point())

    def _has_room(self) -> bool:
        """Whether no bound lies ahead of the variable in which the objective falls fastest."""
        if (u := self._point()) is None:
            return True
        slopes = self._nlp.gradient(u)
        k = int(np.abs(slopes).argmax())
        return bool(np.isinf(self._nlp.upper[k] if slopes[k] < 0 else self._nlp.lower[k]))

    def _point(self) -> Floats | None:
        current = self.solver.get_current_iterate()
        return None if current is None else current["x"]
