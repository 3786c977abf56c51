"""The job that solves a problem in a worker."""

import json
import time
from collections.abc import Hashable, Iterator
from dataclasses import replace
from hashlib import sha256
from typing import Any

import elastic
from dashboard.workers import emit
from elastic.errors import InputError
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Inner
from elastic.result import Result

KEPT_ITERATIONS = (2, 6, 18)  # of each subproblem, for paced playback: most of the motion comes early
GLIMPSE_SECONDS = 0.25


def solve(problem: Problem, options: Options) -> Iterator[Any]:
    """`elastic.stream` with some inner iterates. The Result lacks its problem, which the server has."""
    last_sent = time.monotonic()

    def report(inner: Inner) -> None:
        nonlocal last_sent
        kept = inner.iteration in KEPT_ITERATIONS
        if kept or time.monotonic() - last_sent > GLIMPSE_SECONDS:
            emit(inner, passing=not kept)
            last_sent = time.monotonic()

    for record in elastic.stream(problem, options, report):
        yield replace(record, problem=None) if isinstance(record, Result) else record  # type: ignore[arg-type]


def cache_key(problem: Problem, options: Options) -> Hashable | None:
    """Equal for runs that must give equal results. None where the problem cannot describe itself."""
    try:
        definition = json.dumps(problem.definition(), sort_keys=True)
    except InputError:
        return None
    return type(problem), sha256(definition.encode()).digest(), options
