"""One more try for a small model, where the answer is in doubt or `second_look` asks for it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from elastic.arrays import largest
from elastic.finishing.conclusion import Conclusion
from elastic.nlp.scaling import equilibrated
from elastic.records import Attempt, Point, Stage
from elastic.search.restarts import Scholtes, restart

_MOST_VARIABLES = 300  # slacks included. Up to here it takes a second at most
_ROUNDING = 1e-8  # of a multiplier, in natural units
_METHOD = Scholtes(last=1e-6)  # near enough for the finish
_STIFF, _UNDECIDED = "A stiff penalty can settle on a poor branch", "The answer could not be certified"
_IN_VAIN = "A second look, with Scholtes' relaxation, found nothing better."


def second_look(conclusion: Conclusion, start: Point | None) -> Iterator[Attempt]:
    """An attempt if it finds a better answer. Otherwise only the message tells of it."""
    problem, monitor = conclusion.problem, conclusion.monitor
    if not (occasion := _occasion(conclusion)):
        return
    find = partial(restart, _METHOD, problem, start.vector if start else problem.start, monitor)
    attempt = conclusion.attempt(_METHOD.name, f"{occasion}, so the solve begins again {_METHOD.how}.", find)
    if attempt.kept or not conclusion.solved:
        yield attempt
    else:
        conclusion.timeline.pop()
        if not monitor.interruption:
            conclusion.outcome = replace(conclusion.outcome, cause=f"{conclusion.outcome.cause} {_IN_VAIN}")


def _occasion(conclusion: Conclusion) -> str | None:
    options, problem, point = conclusion.options, conclusion.problem, conclusion.point
    allowed = options.recover and options.finish and options.max_escapes
    cheap = problem.layout.size <= _MOST_VARIABLES and not problem.reports_design
    tried = any(isinstance(stage, Attempt) and stage.method == _METHOD.name for stage in conclusion.timeline)
    if tried or not (allowed and cheap and point and conclusion.solved and conclusion.monitor.go_on()):
        return None
    if conclusion.certificate and conclusion.certificate.b_stationary is not True:
        return _UNDECIDED
    return _STIFF if options.second_look and _a_pair_holds_it_back(conclusion, point) else None


def _a_pair_holds_it_back(conclusion: Conclusion, point: Stage) -> bool:
    """If no side pushes to open, the point is stationary even without complementarity."""
    eta = equilibrated(conclusion.problem, point.vector).multipliers_inward(point.multipliers)
    return largest(eta.eta_y.clip(max=0.0)) + largest(eta.eta_w.clip(max=0.0)) > _ROUNDING
