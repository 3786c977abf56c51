"""What a reader did to a run after its solve, as a short text, and the job that does it again.

The text has one action after another, such as "cross-5-12.15_go-5-15_search-7": cross pairs 12 and 15 from
entry 5 of the timeline, go to the better point behind pair 15, then search on from 7 entries.
Nothing here imports Panel.
"""

import math
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from dashboard.run import crossing, examining, solving
from dashboard.workers import emit
from elastic.errors import InputError, shorten
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Point, Progress
from elastic.result import Result

GIVEN = "given"  # the start is classified as it is, in place of a solve
_ACTION = re.compile(r"given|search-\d{1,4}|go-\d{1,4}-\d{1,6}|cross-\d{1,4}-\d{1,6}(\.\d{1,6})*", re.ASCII)


def actions_of(result: Result, searched_at: Sequence[int]) -> str:
    """`searched_at` has the timeline's length when each search began."""
    followed, timeline = crossing.followed(result), result.timeline
    actions = [GIVEN] * bool(timeline and examining.is_given(timeline[0]))
    for entry in range(len(timeline)):
        if pairs := [str(each.pair) for each in result.crossings if each.stage == entry]:
            actions.append(f"cross-{entry}-{'.'.join(pairs)}")
        actions += [f"search-{entry + 1}"] * (entry + 1 in searched_at)
        if went := followed.get(entry + 1):
            actions.append(f"go-{went.stage}-{went.pair}")
    return "_".join(actions)


def searches_in(actions: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"search-(\d+)", actions)))


def checked(actions: str) -> str:
    """The same text, if it can be read."""
    if not all(map(_ACTION.fullmatch, actions.split("_"))):
        raise InputError(f"then cannot be “{shorten(actions, 30)}”.")
    return actions


def solve_and_repeat(problem: Problem, options: Options, start: Point | None, actions: str) -> Iterator[Any]:
    """Like `solving.solve`. An action that does not fit this run ends the repetition, and not the run."""
    steps = actions.split("_")
    if steps[0] == GIVEN and start:
        result = examining.as_result(problem, options, examining.exact(problem, start)[0])
        yield from result.timeline
    else:
        result = yield from _stages(solving.solve(problem, options, start), problem)
    for name, *numbers in (re.split("[-.]", step) for step in steps):
        if not result.point:
            break
        if name == "search":
            result = yield from _stages(solving.search(result), problem)
        elif numbers:
            entry, *pairs = map(int, numbers)
            longer = (_cross if name == "cross" else _go)(result, entry, pairs)
            if longer is None:
                break
            yield from longer.timeline[len(result.timeline) :]
            result = replace(longer, problem=problem)
    yield replace(result, problem=None)  # type: ignore[arg-type]


def _stages(records: Iterable[Any], problem: Problem) -> Any:
    """Yield all but the Result, and return that."""
    for record in records:
        if isinstance(record, Result):
            return replace(record, problem=problem)
        yield record


def _cross(result: Result, entry: int, pairs: Sequence[int]) -> Result | None:
    problem, timeline, began = result.problem, result.timeline, time.monotonic()
    if entry >= len(timeline) or not timeline[entry].finished or max(pairs) >= problem.layout.n_pairs:
        return None
    for done, pair in enumerate(pairs):
        doing = f"Repeating the link’s crossings: {done} of {len(pairs)} are done."
        seconds = time.monotonic() - began
        emit(Progress(sentence=doing, seconds=seconds, budget=math.inf, objective=math.nan), passing=True)
        result = crossing.including(result, *crossing.cross_each(problem, timeline[entry], entry, [pair]))
    return result


def _go(result: Result, entry: int, pairs: Sequence[int]) -> Result | None:
    found = [each for each in result.crossings if (each.stage, each.pair) == (entry, pairs[0])]
    return crossing.go_there(result, found[0]) if found and found[0].landing else None
