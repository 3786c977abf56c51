"""The questions for SCIP."""

from elastic.arrays import Floats, Ints
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.search.scip.enquiry import Enquiry, OnNews
from elastic.search.scip.finding import Finding
from elastic.search.scip.programme import Unavailable


def feasible_point(problem: Problem, monitor: Monitor, seconds: float) -> Finding:
    """Any feasible point, or the proof that there is none."""
    with monitor.within(seconds):
        try:
            return Enquiry(problem, None, monitor, with_objective=False).prove()
        except Unavailable as reason:
            return _unavailable(reason)


def best_point(
    problem: Problem,
    start: Floats | None,
    monitor: Monitor,
    seconds: float,
    on_news: OnNews | None = None,
    *,
    precise: bool = False,
) -> Finding:
    """A point that is better than the feasible `start`, and a bound on how much better any can be."""
    with monitor.within(seconds):
        try:
            finding = Enquiry(problem, start, monitor, on_news).prove(precise)
        except Unavailable as reason:
            return _unavailable(reason)
        # To SCIP a point is also infeasible where only its objective is out of range.
        return feasible_point(problem, monitor, seconds) if finding.infeasible else finding


def better_point(problem: Problem, start: Floats, free: Ints, monitor: Monitor, seconds: float) -> Finding:
    """A better point that has only the pairs `free` on other arms than `start`. It comes with no bound."""
    with monitor.within(seconds):
        try:
            return Enquiry(problem, start, monitor).improve(free)
        except Unavailable as reason:
            return _unavailable(reason)


def _unavailable(reason: Unavailable) -> Finding:
    return Finding(f"SCIP cannot take the problem, because {reason}.", available=False)
