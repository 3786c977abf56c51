"""Many solves, here or on any executor."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, as_completed
from functools import partial
from os import PathLike
from typing import TypeVar

from elastic.errors import InputError
from elastic.loading import load
from elastic.options import Options
from elastic.problem import Problem
from elastic.result import Result
from elastic.solving import solve
from elastic.status import Status

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def solve_many(
    problems: Iterable[Problem | str | PathLike[str]],
    options: Options | None = None,
    *,
    executor: Executor | None = None,
    progress: Callable[[Result], object] | None = None,
) -> list[Result]:
    """The results in the order of `problems`. `progress` gets each one as it arrives.

    A solve that raises, or whose worker dies, gives a failed result and costs none of the others.
    """
    if isinstance(problems, str):
        raise InputError(f"Expected a list of problems, such as [{problems!r}].")
    loaded = [problem if isinstance(problem, Problem) else load(problem) for problem in problems]

    def failed(problem: Problem, error: Exception) -> Result:
        message = f"The solve ended with {type(error).__name__}: {error}"
        return Result(
            problem=problem, options=options or Options(), status=Status.FAILED, message=message, steps=()
        )

    return run_all(partial(_solve, options=options), loaded, executor, failed, progress)


def run_all(
    work: Callable[[Item], Answer],
    items: Sequence[Item],
    executor: Executor | None,
    failed: Callable[[Item, Exception], Answer],
    progress: Callable[[Answer], object] | None,
) -> list[Answer]:
    futures = {executor.submit(work, item): k for k, item in enumerate(items)} if executor else {}
    arrivals: Iterable[tuple[int, Callable[[], Answer]]] = (
        ((futures[future], future.result) for future in as_completed(futures))
        if executor
        else ((k, partial(work, item)) for k, item in enumerate(items))
    )
    answers = {}
    try:
        for k, fetch in arrivals:
            try:
                answers[k] = fetch()
            except Exception as error:
                answers[k] = failed(items[k], error)
            if progress:
                progress(answers[k])
    finally:
        for future in futures:
            future.cancel()
    return [answers[k] for k in range(len(items))]


def _solve(problem: Problem, options: Options | None) -> Result:
    result = solve(problem, options)
    if result.status is Status.STOPPED:  # with no callback it was Ctrl-C, which is meant for the whole batch
        raise KeyboardInterrupt
    return result
