"""The jobs that solve a problem in a worker. Their Result lacks its problem, which the server has."""

import json
import time
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from hashlib import sha256
from typing import Any

import elastic
from dashboard.workers import emit
from elastic.errors import InputError
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Inner, Point, Progress, Stage
from elastic.result import Result

KEPT_ITERATIONS = (2, 6, 18)  # of each subproblem, for paced playback: most of the motion comes early
GLIMPSE_SECONDS = 0.25
SEARCH_SECONDS = 10.0  # unless the options say otherwise


class _Reporter:
    """Sends some of the loop's inner iterates, and after the loop what is being tried."""

    def __init__(self) -> None:
        self._last_sent, self._in_loop = time.monotonic(), True

    def iterate(self, inner: Inner) -> None:
        kept = inner.iteration in KEPT_ITERATIONS
        if self._in_loop and (kept or time.monotonic() - self._last_sent > GLIMPSE_SECONDS):
            emit(inner, passing=not kept)
            self._last_sent = time.monotonic()

    def progress(self, progress: Progress) -> None:
        self._in_loop = False
        emit(progress, passing=True)


def solve(problem: Problem, options: Options, start: Point | None = None) -> Iterator[Any]:
    """`elastic.stream`, with its coarse levels and some inner iterates."""
    report = _Reporter()
    return _light(
        elastic.stream(
            problem, options, report.iterate, start=start, on_level=emit, on_progress=report.progress
        )
    )


def search(result: Result) -> Iterator[Any]:
    """The entries that a thorough search adds to a finished run, then the whole Result."""
    seconds = result.options.search_seconds or SEARCH_SECONDS
    return _light(elastic.solving.search_on(result, seconds=seconds, on_progress=_Reporter().progress))


def own_limit(problem: Problem, options: Options, start: Point | None) -> Result:
    """The run behind one row of `elastic.compare`."""
    (row,) = elastic.compare(problem, [options.method], start, options=options)
    return replace(row.result, problem=None)  # type: ignore[arg-type]


def _light(records: Iterable[Stage | Result]) -> Iterator[Any]:
    for record in records:
        yield replace(record, problem=None) if isinstance(record, Result) else record  # type: ignore[arg-type]


def cache_key(problem: Problem, options: Options, start: Point | None = None) -> Hashable | None:
    """Equal for runs that must give equal results. None where the problem cannot describe itself."""
    try:
        definition = json.dumps(problem.definition(), sort_keys=True)
    except InputError:
        return None
    begin = start.vector.tobytes() if start else b""
    return type(problem), sha256(definition.encode()).digest(), sha256(begin).digest(), options
