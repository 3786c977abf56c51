"""The elastic-mode algorithm: Table 2.1 of the paper."""

from collections.abc import Generator

from elastic.arrays import Floats
from elastic.loop.inner import InnerSolver, WarmStart
from elastic.nlp.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Rule, Step
from elastic.status import Outcome, Reason, Status


def outer_loop(
    problem: Problem,
    options: Options,
    monitor: Monitor,
    start: WarmStart | Floats | None = None,
    solver: type[InnerSolver] = InnerSolver,
) -> Generator[Step, None, Outcome]:
    inner = solver(problem, options, monitor, start)
    n, c = 0, inner.first_penalty
    while True:
        eps = options.eps(n)
        found = inner.solve(n, c, eps)  # an εⁿ-solution of OMPV(cⁿ)

        if found.diverged:
            rule = Rule.RAISE_DIVERGED
        elif found.zeta <= options.zeta_tol and eps <= options.eps_tol:
            rule = Rule.CONVERGED
        elif found.zeta > options.threshold(n):
            rule = Rule.RAISE
        elif eps <= options.eps_min:
            rule = Rule.RAISE_AT_FLOOR  # or ζ would stay between the stop test and the threshold for ever
        else:
            rule = Rule.KEEP
        next_c = c if rule in (Rule.KEEP, Rule.CONVERGED) else options.K * c

        if ending := inner.reason_to_give_up(found, rule, next_c):
            if ending.status is not Status.STOPPED and found.finite:
                yield found.step(Rule.GIVE_UP, c, ending.cause)
            return ending
        yield found.step(rule, next_c)
        if rule is Rule.CONVERGED:
            return Reason.CONVERGED(n=n, c=c)
        n, c = n + 1, next_c
