"""Runs any relaxation method: its smooth problem is solved for a t that shrinks towards zero."""

import math
from collections.abc import Generator
from dataclasses import replace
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
_PASSING = (Reason.DIVERGES_AT_T, Reason.NO_POINT_AT_T, Reason.JAMMED, Reason.IPOPT_FAILED)


def homotopy(
    problem: Problem, options: Options, monitor: Monitor, start: Floats, *, rough: bool = False
) -> Generator[Step, None, Outcome]:
    """A `rough` one only looks for a branch, so it solves no more exactly than t deserves."""
    method, accounted, point = METHODS[options.method], monitor.cost(), start
    last: Solution | None = None
    failures = 0
    for n in range(options.max_outer):
        monitor.n, t = n, 0.0 if method.once else options.t0 / options.t_ratio**n
        relaxed = RelaxedPairs(problem, method, t)
        eps = max(min(1e-2 * t, 1e-3), options.eps_tol) if rough else options.eps_tol
        found = monitor.minimise(
            relaxed,
            last or ipopt.roomy(relaxed, point),
            tol=eps,
            compl_inf_tol=eps,
            max_iter=options.max_inner if method.once else min(options.max_inner, _PATIENCE),
            mu_strategy="adaptive",
            **ipopt.ROUNDING_FLOOR,
        )
        step, accounted = _step(relaxed, found, n, eps, monitor.cost_since(accounted)), monitor.cost()
        if found.solved:
            last, failures, gap = found, 0, largest(np.minimum(step.y, step.w))
            if gap <= options.zeta_tol or t <= _LAST_T or (rough and max(gap, 100 * t) <= _NEARLY_CLOSED):
                yield replace(step, rule=Rule.CONVERGED)
                return Reason.CLOSED(method=method.title, t=t)
            yield step
            continue

        failure, failures, last = _failure(relaxed, found, n, point, options, monitor), failures + 1, None
        over = failure.reason not in _PASSING or failures == _MAX_FAILURES or t <= _LAST_T
        if failure.status is not Status.STOPPED and np.isfinite([*found.u, step.objective]).all():
            yield replace(step, rule=Rule.GIVE_UP if over else Rule.SHRINK, message=failure.cause)
        if over:
            return failure
        point = point if failure.at is None else failure.at
    return Reason.MAX_OUTER(limit=options.max_outer)


def _failure(
    relaxed: RelaxedPairs, found: Solution, n: int, start: Floats, options: Options, monitor: Monitor
) -> Outcome:
    problem, t, u = relaxed.problem, relaxed.t, found.u
    if found.exit is Exit.DIVERGED and is_unbounded(problem, smaller_is_w(problem, u), start, monitor):
        return Reason.UNBOUNDED()
    if monitor.interruption:
        return monitor.interruption
    if found.exit is Exit.DIVERGED:
        return Reason.DIVERGES_AT_T(t=t)
    if found.exit is Exit.INFEASIBLE:
        widest = relaxed.contains_the_problem and not n
        return Reason.NO_RELAXED_POINT(u) if widest else Reason.NO_POINT_AT_T(u, t=t)
    if found.iterations >= options.max_inner:
        return Reason.MAX_INNER(u, n=n, limit=options.max_inner)
    if found.exit is Exit.ITERATIONS:
        return Reason.JAMMED(u, t=t, count=found.iterations)
    return Reason.IPOPT_FAILED(u if np.isfinite(u).all() else None, n=n, message=found.message)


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
        c=math.nan,
        next_c=math.nan,
        threshold=math.nan,
        merit=math.nan,
        merit_before=math.nan,
        **cost,
    )
