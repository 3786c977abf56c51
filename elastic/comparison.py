"""Runs several methods from one start, and gives each one's own limit."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from elastic.errors import InputError
from elastic.methods import TITLES
from elastic.nlp.monitor import Callback
from elastic.options import Options
from elastic.plan.runner import loop_and_finish
from elastic.problem import Problem
from elastic.result import Result
from elastic.solving import prepare, reported
from elastic.stationarity.points import PointLike
from elastic.status import Status
from elastic.summary import strict

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = (
    "method",
    "status",
    "objective",
    "stationarity",
    "b_stationary",
    "iterations",
    "seconds",
    "message",
)


@dataclass(frozen=True, eq=False)
class MethodRow:
    """Where one method ended. The objective and the verdicts are missing if it reached no exact point."""

    method: str
    status: Status
    objective: float
    stationarity: str | None
    b_stationary: bool | None
    iterations: int
    seconds: float
    message: str
    result: Result

    @classmethod
    def of(cls, result: Result) -> "MethodRow":
        certificate = result.certificate
        return cls(
            method=result.options.method,
            status=result.status,
            objective=result.objective if result.finish else float("nan"),
            stationarity=certificate.stationarity if certificate else None,
            b_stationary=certificate.b_stationary if certificate else None,
            iterations=result.iterations,
            seconds=result.seconds,
            message=result.message,
            result=result,
        )

    def summary(self) -> dict[str, Any]:
        return strict({name: getattr(self, name) for name in _COLUMNS} | {"status": self.status.value})


class Comparison(list[MethodRow]):
    """A list with a row for each method."""

    def frame(self) -> "DataFrame":
        """The rows as a pandas DataFrame."""
        from pandas import DataFrame

        frame = DataFrame([row.summary() for row in self], columns=_COLUMNS)
        return frame.astype({"objective": "float64", "b_stationary": "boolean"})

    def csv(self) -> str:
        """The rows as the text of a CSV file."""
        from elastic.export import to_csv

        return to_csv(self.frame())

    def json(self) -> str:
        """The rows as the text of a JSON list."""
        return json.dumps([row.summary() for row in self], indent=2, allow_nan=False)

    def _repr_html_(self) -> str:
        return str(self.frame().drop(columns="message").to_html(index=False))


def compare(
    problem: Problem,
    methods: Iterable[str] | None = None,
    start: "PointLike | None" = None,
    *,
    options: Options | None = None,
    callback: Callback | None = None,
    progress: Callable[[MethodRow], object] | None = None,
) -> Comparison:
    """Run several methods from one start, and classify the limit of each.

    Each limit is made exact, but no escape and no recovery follows it. So a method that ends in a trap is
    shown in that trap. A method that fails costs only its own row. Ctrl-C keeps the rows so far.

    Parameters
    ----------
    problem
        What `load`, `parse` or another reader gave.
    methods
        Names from "elastic", "scholtes", "smoothing", "lin-fukushima", "kadrani", "kanzow-schwartz" and
        "direct". All seven by default.
    start
        Where they all begin, as for `solve`. Only the point is used.
    options
        The settings of every run, such as `t0`. A `time_limit` holds for each method alone.
    callback
        A function that gets each inner iterate. It stops the comparison by returning False.
    progress
        A function that gets each row as soon as it is done.

    Returns
    -------
    Comparison
        A list of rows, each with `method`, `status`, `objective`, `stationarity`, `b_stationary`,
        `iterations`, `seconds`, `message` and the whole `result`. The list also has `frame()`, `csv()` and
        `json()`.

    Raises
    ------
    InputError
        If a method is unknown or another argument is of the wrong kind. Nothing has been run by then.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> [(row.method, row.objective, row.stationarity) for row in elastic.compare(problem, ["scholtes"])]
    [('scholtes', 1.0, 'S')]
    """
    rows = Comparison()
    for row in compared(problem, methods, start, options=options, callback=callback):
        rows.append(row)
        if progress:
            progress(row)
    return rows


def compared(
    problem: Problem,
    methods: Iterable[str] | None = None,
    start: "PointLike | None" = None,
    *,
    options: Options | None = None,
    callback: Callback | None = None,
) -> Iterator[MethodRow]:
    """The rows of `compare`, one at a time."""
    if methods is not None and not isinstance(methods, Iterable):
        raise InputError(f"methods must be a list of names, not {type(methods).__name__}.")
    names = TITLES if methods is None else [methods] if isinstance(methods, str) else methods
    shared = prepare(problem, options, callback, start)
    alone = replace(
        shared.options, max_escapes=0, recover=False, search=False, coarse_start=False, finish=True
    )
    settings = [replace(alone, method=name) for name in names]
    point = None if start is None else shared.start

    def rows() -> Iterator[MethodRow]:
        for each in settings:
            state = prepare(problem, each, callback, point)
            *_, result = reported(loop_and_finish(state), state)
            assert isinstance(result, Result)
            yield MethodRow.of(result)
            if result.status is Status.STOPPED:
                return

    return rows()
