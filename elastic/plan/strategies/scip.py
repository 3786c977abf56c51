"""SCIP's branch and bound: for any feasible point, for a patch of pairs, and for a proof."""

import math
from contextlib import AbstractContextManager
from functools import partial

from elastic.finishing.guess import Guess
from elastic.nlp.monitor import iteration_work
from elastic.plan.proof import objection
from elastic.plan.state import State
from elastic.plan.strategies.crossings import by_promise
from elastic.plan.strategy import Strategy
from elastic.search.scip import ScipReport, best_point, better_point, feasible_point
from elastic.status import Outcome, Reason

_WORK = 4.0
_LEAST_NODES = 2000  # a problem too large for so many would not get past SCIP's root, which cannot be counted


def _before_the_limit(state: State) -> AbstractContextManager[None]:
    """SCIP stops a moment before a time limit, so that its point can still be finished."""
    left = state.monitor.time_left
    return state.monitor.sharing(time_limit=None if left is None else left - min(left / 5, 1.0))


def _outcome(report: ScipReport, state: State) -> Guess | Outcome:
    if report.v is not None:
        return Guess(report.v)
    return (Reason.NOTHING_BETTER if report.complete and state.best else Reason.GAVE_UP)(how=report.sentence)


def _any_point(state: State) -> Guess | Outcome:
    with _before_the_limit(state):
        report = feasible_point(state.problem, state.monitor)
    if report.infeasible:
        state.scip.append(report)
    return _outcome(report, state)


def _best_point(state: State, precise: bool = False) -> Guess | Outcome:
    start, tell = (
        state.best.point.vector if state.best else None,
        partial(state.report, "SCIP searches all the branches."),
    )
    with _before_the_limit(state):
        state.scip.append(best_point(state.problem, start, state.monitor, tell, precise=precise))
    return _outcome(state.scip[-1], state)


def _about_its_point(state: State) -> str:
    return state.scip[-1].sentence


def patch(size: int) -> Strategy:
    """For gains that need several pairs to move at once. A larger patch follows one that was completed."""

    def find(state: State) -> Guess | Outcome:
        assert state.best
        with _before_the_limit(state):
            report = better_point(
                state.problem, state.best.point.vector, by_promise(state)[:size], state.monitor
            )
        return _outcome(report, state)

    def suits(state: State) -> bool:
        last = state.trials[-1]
        follows = size == 8 or last.kept or last.outcome.reason is Reason.NOTHING_BETTER
        fits = state.problem.formulas() is not None and 2 * size <= state.problem.layout.n_pairs
        return bool(state.best and follows and fits)

    return Strategy(
        f"{size} pairs", f"SCIP searches the {size} pairs that are cheapest to move", find, 1.5, suits
    )


ANY_POINT = Strategy(
    "SCIP",
    "SCIP is asked for any feasible point",
    _any_point,
    _WORK,
    lambda state: (
        state.problem.formulas() is not None and _LEAST_NODES * iteration_work(state.problem) <= _WORK
    ),
)
PROOF = Strategy("SCIP", "SCIP searches all the branches", _best_point, _WORK, remark=_about_its_point)
LONG_PROOF = Strategy(
    "SCIP",
    "SCIP searches all the branches for as long as the search may take",
    _best_point,
    math.inf,
    lambda state: state.scip[-1].cut_short,
    _about_its_point,
)
PRECISE_PROOF = Strategy(
    "precise SCIP",
    "SCIP runs again with tighter tolerances, since its bound fell short of the exact point's objective",
    partial(_best_point, precise=True),
    math.inf,
    lambda state: state.trials[-1].name == "SCIP" and state.scip[-1].complete and not objection(state),
    _about_its_point,
)
