"""The inspector's jobs for workers. Nothing here imports Panel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dashboard.run.jobs import CERTIFY_SECONDS
from elastic.arrays import Floats, Ints
from elastic.examining.working import Working, working
from elastic.problem import Problem
from elastic.records import Attempt, Stage
from elastic.result import Result
from elastic.search.crossing import Crossing, barriers, cross
from elastic.solving import adopt
from elastic.stationarity.certificate import Certificate


def estimate(problem: Problem, stage: Stage, pairs: Ints) -> Floats:
    """For every pair of the problem, with NaN for those that were not asked for."""
    estimates = np.full(problem.layout.n_pairs, np.nan)
    estimates[pairs] = barriers(problem, stage, pairs, time_limit=CERTIFY_SECONDS)
    return estimates


def work_out(problem: Problem, stage: Stage, pair: int | None, certificate: Certificate | None) -> Working:
    return working(problem, stage, pair=pair, certificate=certificate)


def cross_each(problem: Problem, stage: Stage, position: int, pairs: Sequence[int]) -> Iterator[Crossing]:
    """`position` is the stage's place in its timeline."""
    for pair in pairs:
        yield replace(cross(problem, stage, pair), stage=position)


def go_there(result: Result, crossing: Crossing) -> Result:
    """The run with the crossing's better point, certified. The page puts its problem back."""
    assert crossing.landing
    longer = adopt(result, crossing.landing.exact, method="crossing", why=_why(crossing))
    return replace(longer, problem=None)  # type: ignore[arg-type]


def including(result: Result, crossing: Crossing) -> Result:
    """The run with this crossing, in place of any earlier one of the same pair from the same entry."""
    others = [old for old in result.crossings if (old.stage, old.pair) != (crossing.stage, crossing.pair)]
    return replace(result, crossings=(*others, crossing))


def followed(result: Result) -> dict[int, Crossing]:
    """The reader's crossings whose better point joined the run, by its position in the timeline.

    A search crosses pairs too. Only its `why` tells a saved attempt of the reader's from one of those.
    """
    better = [each for each in result.crossings if each.landing and each.stage is not None]
    return {
        position: each
        for position, stage in enumerate(result.timeline)
        for each in sorted(better, key=lambda each: each.stage or 0)
        if isinstance(stage, Attempt) and stage.why == _why(each) and (each.stage or 0) < position
    }


def _why(crossing: Crossing) -> str:
    return f"The other arm of {crossing.name} hid a better point."
