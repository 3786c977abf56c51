"""The verbs: `iterate` for the loop alone, `stream` for a whole solve as it goes, and `solve`."""

import math
import warnings
from collections.abc import Generator, Iterator
from typing import Any

from elastic.errors import InputError
from elastic.finishing.conclusion import Conclusion
from elastic.finishing.guess import Guess
from elastic.nlp.monitor import Callback, Monitor, OnLevel, OnProgress
from elastic.options import SEARCH_SECONDS, Options
from elastic.problem import Problem
from elastic.records import Exact, Point, Stage, Step
from elastic.result import Result
from elastic.running import metered, reported, resumed
from elastic.search.recovery import leaving_time, recover
from elastic.search.second_look import second_look
from elastic.search.start import started_loop
from elastic.search.thorough import search
from elastic.stationarity.points import PointLike, as_vector
from elastic.status import Outcome


def iterate(
    problem: Problem,
    options: Options | None = None,
    callback: Callback | None = None,
    *,
    start: "PointLike | None" = None,
) -> Generator[Step, None, Outcome]:
    """Yield the outer iterations of Table 2.1, solving one subproblem for each `next()`.

    `callback` gets every inner iterate, and stops the solve by returning False.
    """
    options, monitor = _prepare(problem, options, callback)
    return metered(started_loop(problem, options, monitor, _start(problem, start)), monitor)


def stream(
    problem: Problem,
    options: Options | None = None,
    callback: Callback | None = None,
    *,
    start: "PointLike | None" = None,
    on_level: OnLevel | None = None,
    on_progress: OnProgress | None = None,
) -> Iterator[Stage | Result]:
    """Yield each entry of the timeline, and last the `Result`.

    `on_level` gets each coarse level of a coarse start as it is solved, and `on_progress` hears what a
    recovery or a search is doing.
    """
    options, monitor = _prepare(problem, options, callback, on_level, on_progress)
    return _stream(problem, options, monitor, _start(problem, start))


def solve(
    problem: Problem,
    options: Options | None = None,
    callback: Callback | None = None,
    *,
    start: "PointLike | None" = None,
) -> Result:
    """Run the whole plan. Ctrl-C gives a stopped result."""
    return _last(_stream(problem, *_prepare(problem, options, callback), _start(problem, start)))


def search_on(
    result: Result, *, seconds: float = SEARCH_SECONDS, on_progress: OnProgress | None = None
) -> Iterator[Stage | Result]:
    """Yield what a thorough search adds to a run that has ended, and last the whole `Result`."""
    conclusion = resumed(result, on_progress)
    budget = Options(search_seconds=seconds).search_budget(math.inf)
    return reported(search(conclusion, budget), conclusion, result)


def adopt(result: Result, exact: Exact, *, method: str, why: str) -> Result:
    """The run with one more attempt, which certifies a point found elsewhere and keeps it if it is better."""
    conclusion = resumed(result)
    guess = Guess(exact.v, exact.multipliers, exact=True)
    attempts = (conclusion.attempt(method, why, lambda: guess) for _ in range(1))
    return _last(reported(attempts, conclusion, result))


def _plan(conclusion: Conclusion, start: Point | None) -> Iterator[Stage]:
    problem, options, monitor = conclusion.problem, conclusion.options, conclusion.monitor
    loop = leaving_time(started_loop(problem, options, monitor, start), conclusion)
    yield from conclusion.after(loop)  # Table 2.1, then the finish, the certificate and the escapes
    yield from recover(conclusion, start)  # if that gave no answer
    yield from second_look(conclusion, start)
    if options.search and monitor.go_on():
        yield from search(conclusion, options.search_budget(monitor.remaining))


def _stream(
    problem: Problem, options: Options, monitor: Monitor, start: Point | None
) -> Iterator[Stage | Result]:
    conclusion = Conclusion(problem, options, monitor)
    return reported(_plan(conclusion, start), conclusion, start=start)


def _last(events: Iterator[Stage | Result]) -> Result:
    *_, result = events
    assert isinstance(result, Result)
    return result


def _prepare(problem: Any, options: Any, callback: Any, *listeners: Any) -> tuple[Options, Monitor]:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a problem, not {type(problem).__name__}. Get one from elastic.load.")
    if not isinstance(options, Options | None):
        raise InputError(f"Expected elastic.Options, such as Options.fast(), not {type(options).__name__}.")
    if callback is not None and not callable(callback):
        raise InputError(f"The callback must be a function, not {type(callback).__name__}.")
    options = options or Options()
    if options.caveat:
        warnings.warn(options.caveat, stacklevel=3)
    monitor = Monitor(problem, options.time_limit, callback, *listeners)
    monitor.pause()
    return options, monitor


def _start(problem: Problem, given: "PointLike | None") -> Point | None:
    return None if given is None else Point(**problem.layout.split(as_vector(problem, given)))
