"""The questions for SCIP. Each may spend what is left of the monitor's budget."""

from elastic.arrays import Floats, Ints
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.search.scip.programme import Unavailable
from elastic.search.scip.report import ScipReport
from elastic.search.scip.run import OnNews, ScipRun


def feasible_point(problem: Problem, monitor: Monitor) -> ScipReport:
    """Any feasible point, or the proof that there is none."""
    try:
        return ScipRun(problem, None, monitor, with_objective=False).prove()
    except Unavailable as reason:
        return _unavailable(reason)


def best_point(
    problem: Problem,
    start: Floats | None,
    monitor: Monitor,
    on_news: OnNews | None = None,
    *,
    precise: bool = False,
) -> ScipReport:
    """A point that is better than the feasible `start`, and a bound on how much better any can be."""
    try:
        report = ScipRun(problem, start, monitor, on_news).prove(precise)
    except Unavailable as reason:
        return _unavailable(reason)
    # To SCIP a point is also infeasible where only its objective is out of range.
    return feasible_point(problem, monitor) if report.infeasible else report


def better_point(problem: Problem, start: Floats, free: Ints, monitor: Monitor) -> ScipReport:
    """A better point that has only the pairs `free` on other arms than `start`. It comes with no bound."""
    try:
        return ScipRun(problem, start, monitor).improve(free)
    except Unavailable as reason:
        return _unavailable(reason)


def _unavailable(reason: Unavailable) -> ScipReport:
    return ScipReport(f"SCIP cannot take the problem, because {reason}.")
