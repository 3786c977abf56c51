"""Two corners that stationary points of the subproblem run into, although both have a way down.

An interior-point solver leaves such points by itself, so they are found from the first-order conditions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import root

from elastic.arrays import Floats
from elastic.errors import InputError
from elastic.finishing.escape import escape
from elastic.loop.subproblem import Penalised
from elastic.nlp.ipopt import Iterate
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.records import Exact, Rule, Snapshot, Step
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.teaching.one_pair import CORNER, on_the_l, over_one_pair

_NO_COST = {"iterations": 0, "evaluations": 0, "seconds": 0.0}


def _between_the_arms(subproblem: Penalised) -> Floats:
    """Where the gradient of f + c·yw vanishes."""
    return root(subproblem.gradient, np.ones(2), tol=1e-14).x


def _held_on_the_w_arm(subproblem: Penalised) -> Floats:
    """Where the penalty pushes y against its bound twice as hard as f pulls it off."""
    pull = -subproblem.problem.gradient(CORNER)[0]
    return np.array([0.0, 2 * pull / subproblem.c])


@dataclass(frozen=True)
class Trap:
    name: str
    objective: str
    locate: Callable[[Penalised], Floats]

    @cached_property
    def problem(self) -> Problem:
        return over_one_pair(self.objective, self.name)

    @cached_property
    def certificate(self) -> Certificate:
        """Of the corner."""
        return certify(self.problem, CORNER)

    def subproblem(self, c: float) -> Penalised:
        return Penalised(self.problem, c)

    def step(self, c: float) -> Step:
        """The trap's point for this penalty, with the ε that it achieves."""
        subproblem = self.subproblem(c)
        v = self.locate(subproblem)
        on_bounds = np.where(v == 0, np.maximum(subproblem.gradient(v), 0), 0.0)
        iterate = Iterate(v, np.empty(0), on_bounds, np.zeros(2))
        eps, merit = subproblem.residual(iterate), subproblem.merit(v)
        return Step(
            **self.problem.layout.split(v),
            objective=self.problem.objective(v),
            multipliers=subproblem.multipliers(iterate),
            n=0,
            c=c,
            eps=eps,
            eps_achieved=eps,
            zeta1=0.0,
            zeta2=subproblem.zeta2(v),
            threshold=eps**0.5,
            rule=Rule.KEEP,
            next_c=c,
            merit=merit,
            merit_before=merit,
            **_NO_COST,  # type: ignore[arg-type]
        )

    def heights(self, positions: Floats) -> Floats:
        """f along the unfolded L."""
        return np.array([self.problem.objective(on_the_l(position)) for position in positions])


TRAPS = {
    "C": Trap("C trap", "(y - 1)^2 + (w - 1)^2", _between_the_arms),
    "M": Trap("M trap", "(y - 1)^2 + w^4", _held_on_the_w_arm),
}


def escape_from(trap: str) -> tuple[Floats, Certificate]:
    """Where the solver's escape leads from a trap's corner, and the verdict there."""
    problem, verdict = TRAPS[trap].problem, TRAPS[trap].certificate
    if verdict.descent is None or verdict.multipliers is None:
        raise InputError(f"The corner of the {problem.name} has no way down.")
    corner = Snapshot(
        **problem.layout.split(CORNER),
        objective=verdict.objective,
        multipliers=verdict.multipliers,
        **_NO_COST,  # type: ignore[arg-type]
    )
    found = escape(problem, corner, verdict.descent, Monitor(problem, None, None))
    if not isinstance(found, Exact):
        raise InputError(f"The escape from the {problem.name} ended as {found}.")
    return found.v, certify(problem, found.v)
