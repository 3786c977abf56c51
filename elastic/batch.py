"""Many solves, here or on any executor."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, as_completed, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from multiprocessing.context import BaseContext
from os import PathLike
from typing import Any, TypeVar

from elastic.errors import InputError
from elastic.loading import load
from elastic.options import Options
from elastic.problem import Problem
from elastic.result import Result
from elastic.solving import solve
from elastic.status import Status

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Jobs = dict[int, Callable[[], Any]]  # by position; calling one gives its answer


@dataclass(frozen=True)
class Processes:
    """Worker processes that share no pool, so that the death of one costs only the job that it had."""

    count: int
    context: BaseContext
    initializer: Callable[..., object] | None = None
    initargs: tuple[Any, ...] = ()

    @classmethod
    def like(cls, executor: Executor) -> "Processes":
        """Set up as a broken pool was, as far as that shows."""
        return cls(
            getattr(executor, "_max_workers", 1),
            getattr(executor, "_mp_context", None) or get_context("spawn"),
            getattr(executor, "_initializer", None),
            getattr(executor, "_initargs", ()),
        )

    def arrivals(self, jobs: Jobs) -> Generator[tuple[int, Callable[[], Any]], None, None]:
        waiting = list(reversed(jobs))
        idle: list[Executor] = []
        busy: dict[Future[Any], tuple[int, Executor]] = {}
        try:
            while waiting or busy:
                while waiting and len(busy) < self.count:
                    worker = idle.pop() if idle else self._worker()
                    try:
                        future = worker.submit(jobs[waiting[-1]])
                    except BrokenProcessPool:  # it died in its last job, or since
                        worker.shutdown()
                    else:
                        busy[future] = waiting.pop(), worker
                for future in wait(busy, return_when=FIRST_COMPLETED).done:
                    position, worker = busy.pop(future)
                    idle.append(worker)
                    yield position, future.result
        finally:
            for worker in [*idle, *(worker for _, worker in busy.values())]:
                worker.shutdown(wait=worker in idle, cancel_futures=True)

    def _worker(self) -> Executor:
        return ProcessPoolExecutor(1, self.context, self.initializer, self.initargs)


def solve_many(
    problems: Iterable[Problem | str | PathLike[str]],
    options: Options | None = None,
    *,
    executor: Executor | Processes | None = None,
    progress: Callable[[Result], object] | None = None,
) -> list[Result]:
    """Solve several problems with the same options, one after another or in parallel.

    A solve that raises, or that kills its process, gives a result with the status ``failed``, and costs
    none of the others. When a worker of a ``ProcessPoolExecutor`` dies, Python breaks the whole pool. The
    problems that were left are then solved in new processes, each of which can fail only its own problem.

    Parameters
    ----------
    problems
        Problems, or the names and paths that `load` takes.
    options
        One `Options` for all of them. The default is the paper's.
    executor
        A ``concurrent.futures`` executor to solve in. Use processes, since Ipopt holds Python's lock.
        Without one, the problems are solved here, in order.
    progress
        Called with each result as it arrives.

    Returns
    -------
    list of Result
        In the order of `problems`.

    Raises
    ------
    InputError
        If a problem cannot be loaded, or an argument is of the wrong kind. Nothing is solved then.

    Examples
    --------
    >>> problems = [elastic.parse(f"var y, w; min (y - {a})^2 + w; y complements w") for a in (1, 2)]
    >>> [round(result.variables["y"], 6) for result in elastic.solve_many(problems)]
    [1.0, 2.0]
    """
    if isinstance(problems, str):
        raise InputError(f"Expected a list of problems, such as [{problems!r}].")
    if not isinstance(problems, Iterable):
        raise InputError(f"Expected a list of problems, not one {type(problems).__name__}.")
    if not isinstance(options, Options | None):
        raise InputError(
            f"options must be one Options for all the problems, not a {type(options).__name__}. "
            "For different options, call solve_many once for each."
        )
    if not (isinstance(executor, Processes | None) or hasattr(executor, "submit")):
        raise InputError(f"executor must be like a ProcessPoolExecutor, not a {type(executor).__name__}.")
    loaded = [problem if isinstance(problem, Problem) else load(problem) for problem in problems]

    def failed(problem: Problem, error: Exception) -> Result:
        message = f"The solve ended with {type(error).__name__}: {error}"
        if isinstance(error, BrokenProcessPool):
            message = "The process that was solving it died. It may have been killed for lack of memory."
        return Result(
            problem=problem, options=options or Options(), status=Status.FAILED, message=message, steps=()
        )

    return run_all(partial(_solve, options=options), loaded, executor, failed, progress)


def run_all(
    work: Callable[[Item], Answer],
    items: list[Item],
    executor: Executor | Processes | None,
    failed: Callable[[Item, Exception], Answer],
    progress: Callable[[Answer], object] | None,
) -> list[Answer]:
    answers = {}
    with closing(_arrivals(work, items, executor)) as arrivals:
        for k, fetch in arrivals:
            try:
                answers[k] = fetch()
            except Exception as error:
                answers[k] = failed(items[k], error)
            if progress:
                progress(answers[k])
    return [answers[k] for k in range(len(items))]


def _arrivals(
    work: Callable[[Item], Any], items: list[Item], executor: Executor | Processes | None
) -> Generator[tuple[int, Callable[[], Any]], None, None]:
    left: Jobs = {k: partial(work, item) for k, item in enumerate(items)}
    if executor is None:
        yield from left.items()
        return
    if not isinstance(executor, Processes):
        futures = {}
        try:
            with suppress(BrokenProcessPool):
                for k, item in enumerate(items):
                    futures[executor.submit(work, item)] = k
            for future in as_completed(futures):
                # A broken pool fails every job that it holds, and cannot say which one broke it.
                if future.cancelled() or not isinstance(future.exception(), BrokenProcessPool):
                    del left[futures[future]]
                    yield futures[future], future.result
        finally:
            for future in futures:
                future.cancel()
        executor = Processes.like(executor)
    yield from executor.arrivals(left)


def _solve(problem: Problem, options: Options | None) -> Result:
    result = solve(problem, options)
    if result.status is Status.STOPPED:  # with no callback it was Ctrl-C, which is meant for the whole batch
        raise KeyboardInterrupt
    return result
