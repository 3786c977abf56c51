"""Runs the stages of a plan under the clock, and makes a `Result` of how they end."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from elastic.errors import InputError, shorten
from elastic.finishing.conclusion import Conclusion
from elastic.nlp.monitor import Monitor, OnProgress
from elastic.records import Point, Stage
from elastic.result import Result
from elastic.status import Outcome, Status

Item = TypeVar("Item")


def metered(work: Iterator[Item], monitor: Monitor) -> Generator[Item, None, Any]:
    """Run the clock only while `work` does, and with one BLAS thread: more only slow matrices this small."""
    threads = ThreadpoolController()
    while True:
        monitor.resume()
        try:
            with threads.limit(limits=1, user_api="blas"):
                item = next(work)
        except StopIteration as end:
            return end.value
        finally:
            monitor.pause()
        yield item


def reported(
    stages: Iterator[Stage], conclusion: Conclusion, earlier: Result | None = None, start: Point | None = None
) -> Iterator[Stage | Result]:
    """The stages and then the result, which continues `earlier` if there is one."""
    monitor = conclusion.monitor
    try:
        yield from metered(stages, monitor)
    except KeyboardInterrupt:
        conclusion.outcome = Outcome(Status.STOPPED, "The solve was interrupted.")
    if monitor.interruption and monitor.interruption.status is Status.STOPPED:
        conclusion.outcome = monitor.interruption
    options, message = earlier.options if earlier else conclusion.options, conclusion.outcome.message
    for remark in (_about_the_form(conclusion), options.caveat):
        if remark and remark not in message:
            message = f"{message} {remark}"
    yield Result.from_timeline(
        conclusion.timeline,
        problem=conclusion.problem,
        options=options,
        status=conclusion.outcome.status,
        message=message,
        certificate=conclusion.certificate,
        scope=conclusion.scope,
        bound=conclusion.bound,
        seconds=monitor.seconds + (earlier.seconds if earlier else 0.0),
        levels=earlier.levels if earlier else tuple(monitor.levels),
        start=earlier.start if earlier else start,
        crossings=earlier.crossings if earlier else (),
    )


def resumed(result: Result, on_progress: OnProgress | None = None) -> Conclusion:
    """What stood when the run ended, with a new clock and everything that follows a point turned on."""
    if not isinstance(result, Result):
        raise InputError(f"Expected the result of a solve, not {type(result).__name__}.")
    options = replace(result.options, finish=True, certify=True, recover=True, time_limit=None)
    monitor = Monitor(result.problem, None, None, on_progress=on_progress)
    monitor.pause()
    conclusion = Conclusion(result.problem, options, monitor, result.timeline)
    conclusion.outcome = Outcome(result.status, result.message, advice="")
    conclusion.certificate, conclusion.scope, conclusion.bound = (
        result.certificate,
        result.scope,
        result.bound,
    )
    return conclusion


def _about_the_form(conclusion: Conclusion) -> str | None:
    rewritten = conclusion.problem.rewritten
    if not (rewritten and conclusion.certificate):
        return None
    first, others = shorten(rewritten[0]), len(rewritten) - 1
    what = f"{first} and {others} more rewritten as pairs" if others else f"{first} rewritten as a pair"
    return f"The certificate is about the model with {what}."
