"""Runs any relaxation method: its smooth problem is solved for a t that shrinks towards zero."""

import math
from collections.abc import Generator
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from elastic.arrays import Floats, largest
from elastic.loop.relaxed_pairs import RelaxedPairs
from elastic.methods import METHODS
from elastic.nlp import ipopt
from elastic.nlp.branch import smaller_is_w
from elastic.nlp.ipopt import Exit, Solution
from elastic.nlp.monitor import Monitor
from elastic.nlp.unboundedness import is_unbounded
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Rule, Step
from elastic.status import Outcome, Reason, Status

_LAST_T = 1e-9  # below it, Ipopt's tolerance is wider than the relaxation
_NEARLY_CLOSED = 1e-4  # a gap from which the finish can tell the branch
_PATIENCE = 300  # inner iterations at one t. Where Ipopt jams, the next t often frees it
_MAX_FAILURES = 3  # in a row


def homotopy(
    problem: Problem, options: Options, monitor: Monitor, start: Floats, *, rough: bool = False
) -> Generator[Step, None, Outcome]:
    """A `rough` one only looks for a branch, so it solves no more exactly than t deserves."""
    method, at = METHODS[options.method], problem.layout
    accounted, point, failures, gap = monitor.cost(), start, 0, math.inf
    found: Solution | None = None
    for n in count():
        monitor.n, t = n, 0.0 if method.once else options.t0 / options.t_ratio**n
        relaxed = RelaxedPairs(problem, method, t)
        eps = max(min(1e-2 * t, 1e-3), options.eps_tol) if rough else options.eps_tol
        found = monitor.minimise(
            relaxed,
            found if found and found.solved else ipopt.roomy(relaxed, point),
            tol=eps,
            compl_inf_tol=eps,
            max_iter=options.max_inner if method.once else min(options.max_inner, _PATIENCE),
            mu_strategy="adaptive",
            **ipopt.ROUNDING_FLOOR,
        )
        if found.exit is Exit.DIVERGED and is_unbounded(
            problem, smaller_is_w(problem, found.u), point, monitor
        ):
            ending: Outcome | None = Reason.UNBOUNDED()
        elif monitor.interruption:
            ending = monitor.interruption
        elif found.solved:
            failures, gap = 0, largest(np.minimum(found.u[at.y], found.u[at.w]))
            closed = (
                gap <= options.zeta_tol or t <= _LAST_T or (rough and max(gap, 100 * t) <= _NEARLY_CLOSED)
            )
            ending = Reason.CLOSED(method=method.title, t=t) if closed else None
        elif gap <= _NEARLY_CLOSED:
            return Reason.CLOSED(method=method.title, t=t * options.t_ratio)
        else:
            failures += 1
            hopeless = found.exit is Exit.INFEASIBLE and not n and relaxed.contains_the_problem
            over = (
                hopeless or failures == _MAX_FAILURES or t <= _LAST_T or found.iterations >= options.max_inner
            )
            ending = _failure(found, n, t, hopeless) if over else None
        if not ending and n + 1 == options.max_outer:
            ending = Reason.MAX_OUTER(limit=options.max_outer)

        step = _step(relaxed, found, n, eps, monitor.cost_since(accounted))
        if not ending:
            yield step if found.solved else replace(step, message=_failure(found, n, t, False).cause)
        elif ending.status is Status.SOLVED:
            yield replace(step, rule=Rule.CONVERGED)
        elif ending.status is not Status.STOPPED and np.isfinite([*found.u, step.objective]).all():
            yield replace(step, rule=Rule.GIVE_UP, message=ending.cause)
        if ending:
            return ending
        accounted, point = monitor.cost(), point if found.exit is Exit.DIVERGED else found.u
    raise AssertionError


def _failure(found: Solution, n: int, t: float, hopeless: bool) -> Outcome:
    if found.exit is Exit.INFEASIBLE:
        return Reason.NO_RELAXED_POINT(found.u) if hopeless else Reason.NO_POINT_AT_T(found.u, t=t)
    if found.exit is Exit.ITERATIONS:
        return Reason.JAMMED(found.u, t=t, count=found.iterations)
    if found.exit is Exit.DIVERGED:
        return Reason.DIVERGES_AT_T(t=t)
    return Reason.IPOPT_FAILED(found.u, n=n, message=found.message)


@np.errstate(all="ignore")
def _step(relaxed: RelaxedPairs, found: Solution, n: int, eps: float, cost: dict[str, Any]) -> Step:
    problem, at, v = relaxed.problem, relaxed.at, found.u
    return Step(
        **at.split(v),
        objective=problem.sense * problem.objective(v) + 0.0,
        multipliers=relaxed.multipliers(found),
        n=n,
        t=relaxed.t,
        eps=eps,
        eps_achieved=relaxed.residual(found),
        zeta1=0.0,
        zeta2=float(np.abs(v[at.y]) @ np.abs(v[at.w])),
        rule=Rule.SHRINK,
        **dict.fromkeys(("c", "next_c", "threshold", "merit", "merit_before"), math.nan),
        **cost,
    )
