"""The verbs: `iterate` for the loop alone, `stream` for a whole solve as it goes, and `solve`."""

import warnings
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from elastic.arrays import Floats
from elastic.errors import InputError
from elastic.finishing.guess import Guess
from elastic.loop.inner import WarmStart
from elastic.nlp.monitor import Callback, Monitor, OnLevel, OnProgress
from elastic.options import SEARCH_SECONDS, Options
from elastic.plan import proof, runner
from elastic.plan.state import Incumbent, State, Trial
from elastic.plan.strategies import first
from elastic.plan.strategy import Strategy
from elastic.plan.verdict import checked, verdict
from elastic.problem import Problem
from elastic.records import Exact, Point, Rule, Snapshot, Stage, Step
from elastic.result import Result
from elastic.search.scip import ScipReport
from elastic.stationarity.points import PointLike, as_vector
from elastic.status import Outcome, Reason, Scope, Status

Item = TypeVar("Item")


def solve(
    problem: Problem,
    options: Options | None = None,
    callback: Callback | None = None,
    *,
    start: "PointLike | None" = None,
) -> Result:
    """Solve an MPCC, and certify the answer.

    The elastic mode's loop runs first, or the method that the options name. Its point is made exact and
    classified, and any way down from it is followed. If that gives no answer, other methods are tried.
    The answer is local unless `result.scope` says otherwise. Ctrl-C gives a result with the status "stopped".

    Parameters
    ----------
    problem
        What `load`, `parse` or another reader gave.
    options
        The paper's settings by default. `Options.fast()` is quicker, and `Options.thorough()` goes on to
        search for the best point.
    callback
        A function that gets each inner iterate, as an `Inner`. It stops the solve by returning False.
    start
        Where to begin, in place of the problem's own start: a mapping from names to numbers, a vector, a
        step or a result. A result also lends its multipliers and its penalty. If the start is feasible, the
        answer is never worse than it.

    Returns
    -------
    Result
        The status, the point, its certificate, and everything that was tried. A solve that finds no answer
        returns a result too.

    Raises
    ------
    InputError
        If an argument is of the wrong kind, or the start does not fit the problem.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> result = elastic.solve(problem)
    >>> print(result.status, result.variables, result.certificate.stationarity)
    solved {'y': 2.0, 'w': 0.0} S
    """
    state = prepare(problem, options, callback, start)
    return _last(reported(runner.whole_plan(state), state))


def stream(
    problem: Problem,
    options: Options | None = None,
    callback: Callback | None = None,
    *,
    start: "PointLike | None" = None,
    on_level: OnLevel | None = None,
    on_progress: OnProgress | None = None,
) -> Iterator[Stage | Result]:
    """Do what `solve` does, and yield each entry of the timeline as it comes.

    Parameters
    ----------
    problem, options, callback, start
        As for `solve`.
    on_level
        A function that gets each coarse level of a membrane's coarse start.
    on_progress
        A function that gets a `Progress` whenever a recovery or a search has news.

    Yields
    ------
    Step, Finish, Escape, Attempt or Result
        The entries of the timeline, and last the result. The time between two of them is not counted.

    Raises
    ------
    InputError
        As for `solve`, and before the first entry.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> [type(entry).__name__ for entry in elastic.stream(problem)][-3:]
    ['Step', 'Finish', 'Result']
    """
    state = prepare(problem, options, callback, start, on_level, on_progress)
    return reported(runner.whole_plan(state), state)


def iterate(
    problem: Problem,
    options: Options | None = None,
    callback: Callback | None = None,
    *,
    start: "PointLike | None" = None,
) -> Generator[Step, None, Outcome]:
    """Yield the outer iterations of the paper's Table 2.1, and solve one subproblem for each.

    With another `method` in the options, there is a step for each t. Nothing follows the last step: no
    finish, no certificate and no recovery.

    Parameters
    ----------
    problem, options, callback, start
        As for `solve`.

    Yields
    ------
    Step
        The point, its multipliers, and what the rule did next.

    Raises
    ------
    InputError
        As for `solve`, and before the first step.

    Examples
    --------
    >>> problem = elastic.parse("var y, w, z; minimize y + w - z; z <= 4*y; z <= 4*w; y complements w")
    >>> steps = list(elastic.iterate(problem))
    >>> steps[0].c, steps[-1].c, steps[-1].zeta < 1e-7
    (10.0, 10000.0, True)
    """
    state = prepare(problem, options, callback, start)
    state.options = replace(state.options, finish=False)

    def loop() -> Generator[Step, None, Outcome]:
        yield from first.steps(state)
        assert state.loop
        return checked(problem, state.loop)

    return _metered(loop(), problem, state.monitor)


def search_on(
    result: Result, *, seconds: float = SEARCH_SECONDS, on_progress: OnProgress | None = None
) -> Iterator[Stage | Result]:
    """Search on from a run that has ended, for a better point and for a proof, as `thorough` does.

    Parameters
    ----------
    result
        What `solve` or `load_run` gave.
    seconds
        The longest that the search may take.
    on_progress
        A function that gets a `Progress` whenever the search has news.

    Yields
    ------
    Attempt or Result
        Each attempt, and last a result that holds the whole run.

    Raises
    ------
    InputError
        If `result` is no result, or `seconds` is no positive number.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + (w - 2)^2; y complements w")
    >>> local = elastic.solve(problem, start={"y": 1, "w": 0})
    >>> *attempts, best = elastic.search_on(local, seconds=60)
    >>> print(local.objective, best.objective, best.scope)
    4.0 1.0 global
    """
    state = _resumed(result, on_progress)
    return reported(runner.search(state, Options(search_seconds=seconds).search_limit), state, result)


def adopt(result: Result, exact: Exact, *, method: str, why: str) -> Result:
    """The run with one more attempt, which certifies a point found elsewhere and keeps it if it is better."""
    state = _resumed(result)
    strategy = Strategy(method, "", lambda _: Guess(exact.v, exact.multipliers, exact=True))
    return _last(reported((runner.attempt(state, strategy, why) for _ in range(1)), state, result))


def prepare(problem: Any, options: Any, callback: Any, start: Any, *listeners: Any) -> State:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a problem, not {type(problem).__name__}. Get one from elastic.load.")
    if not isinstance(options, Options | None):
        raise InputError(f"Expected elastic.Options, such as Options.fast(), not {type(options).__name__}.")
    if callback is not None and not callable(callback):
        raise InputError(f"The callback must be a function, not {type(callback).__name__}.")
    options = options or Options()
    if options.caveat:
        warnings.warn(options.caveat, stacklevel=3)
    given = None if start is None else _start(problem, start)
    monitor = Monitor(problem, options.time_limit, callback, *listeners)
    monitor.budget.stopwatch.pause()
    return State(problem, options, monitor, given)


def _start(problem: Problem, start: "PointLike") -> WarmStart | Floats:
    v = as_vector(problem, start)
    if (
        isinstance(start, Result)
        and start.point
        and start.point.finished
        and start.problem.layout == problem.layout
    ):
        converged = [step.c for step in start.steps if step.t is None and step.rule is Rule.CONVERGED]
        if problem.defined_near(v) is v:
            return WarmStart(v, start.point.multipliers, max(converged, default=0.0))
    moved = problem.defined_near(v)
    return v if moved is None else moved


def reported(
    stages: Iterator[Stage], state: State, earlier: Result | None = None
) -> Iterator[Stage | Result]:
    """The stages and then the result, which continues `earlier` if there is one."""
    monitor, given = (
        state.monitor,
        None if state.given is None else Point(**state.problem.layout.split(state.start)),
    )
    try:
        yield from _metered(stages, state.problem, monitor)
    except KeyboardInterrupt:
        monitor.interruption = Reason.INTERRUPTED()
    outcome = verdict(state)
    yield Result.from_timeline(
        state.timeline,
        problem=state.problem,
        options=earlier.options if earlier else state.options,
        status=outcome.status,
        message=outcome.message,
        certificate=state.certificate,
        scope=Scope.GLOBAL if proof.is_proved(state) else Scope.LOCAL,
        bound=proof.bound(state),
        seconds=monitor.seconds + (earlier.seconds if earlier else 0.0),
        levels=earlier.levels if earlier else tuple(monitor.levels),
        start=earlier.start if earlier else given,
        crossings=earlier.crossings if earlier else (),
    )


def _resumed(result: Result, on_progress: OnProgress | None = None) -> State:
    """What stood when the run ended, with a new budget and everything that follows a point turned on."""
    if not isinstance(result, Result):
        raise InputError(f"Expected the result of a solve, not {type(result).__name__}.")
    options = replace(result.options, finish=True, certify=True, recover=True, time_limit=None)
    monitor = Monitor(result.problem, None, None, on_progress=on_progress)
    monitor.budget.stopwatch.pause()
    start = result.start.vector if result.start else None
    state = State(result.problem, options, monitor, start, list(result.timeline))
    point, certificate = result.point, result.certificate
    answered = result.status is Status.SOLVED or bool(certificate and certificate.b_stationary)
    outcome = (
        Reason.ANSWER() if answered else Outcome(result.status, f"The run had ended as {result.status}.")
    )
    if point and point.finished:
        state.best = Incumbent(point, certificate, outcome)
    else:
        state.unfinished = certificate
    if result.status is Status.UNBOUNDED:
        outcome = Reason.UNBOUNDED()
    state.trials.append(Trial("earlier", outcome))
    if result.bound is not None:
        state.scip.append(ScipReport("", bound=result.problem.sense * result.bound))
    if result.scope is Scope.GLOBAL:
        state.proof = "An earlier search proved it globally optimal." if state.best else "That is proved."
    return state


def _metered(work: Iterator[Item], problem: Problem, monitor: Monitor) -> Generator[Item, None, Any]:
    """Run the stopwatch only while `work` does, and with one BLAS thread: more only slow small matrices."""
    threads, stopwatch = ThreadpoolController(), monitor.budget.stopwatch
    while True:
        stopwatch.resume()
        try:
            with threads.limit(limits=1, user_api="blas"):
                item = next(work)
        except StopIteration as end:
            return end.value
        finally:
            stopwatch.pause()
        if isinstance(item, Snapshot) and not problem.reports_design:
            item.name_variables(problem.variable_index)
        yield item


def _last(events: Iterator[Stage | Result]) -> Result:
    *_, result = events
    assert isinstance(result, Result)
    return result
