"""Solves along a list of values of one parameter, each from the answer before."""

import math
import sys
from collections.abc import Callable, Iterable
from numbers import Real
from typing import TYPE_CHECKING, Any

from elastic.display import table_html
from elastic.errors import InputError, shorten
from elastic.examining.numerals import listing
from elastic.examining.working import latex, terminal
from elastic.formatting import number, objective_text
from elastic.options import Options
from elastic.problem import Problem
from elastic.result import Result
from elastic.solving import solve
from elastic.status import Status

if TYPE_CHECKING:
    from pandas import DataFrame

_NAMED = 3  # biactive pairs in a printed row
_COLUMNS = {
    **{"status": "str", "objective": "float64", "stationarity": "str", "b_stationary": "boolean"},
    **{"biactive": "Int64", "biactive_pairs": "str", "switched": "Int64", "iterations": "int64"},
}


class Sweep(list[Result]):
    """The results of `sweep`, in order. Printed or shown in a notebook, it is their table.

    Attributes
    ----------
    parameter
        The name of the parameter.
    values
        Its value for each result.
    """

    def __init__(self, parameter: str) -> None:
        super().__init__()
        self.parameter = parameter

    @property
    def values(self) -> list[float]:
        return [result.problem.parameters[self.parameter] for result in self]

    def rows(self) -> list[dict[str, Any]]:
        """The table as plain data, with a dict for each value.

        Beside the value, a row has the `status`, the `objective`, the class as `stationarity`,
        `b_stationary`, the count `biactive` and the names `biactive_pairs`, and the `iterations`.
        `switched` counts the pairs that have passed through their corner since the last answer.
        """
        rows, arms = [], dict[int, bool]()
        for result, value in zip(self, self.values, strict=True):
            verdict, switched = result.certificate, None
            if verdict and result.point and result.status is Status.SOLVED:
                now = dict(enumerate((result.point.y > result.point.w).tolist()))
                arms = arms if max(arms, default=0) < len(now) else {}
                now = {k: now[k] for k in now.keys() - set(verdict.biactive)}
                switched = sum(arms.get(k, on_y) != on_y for k, on_y in now.items())
                arms |= now
            rows.append(
                {
                    self._heading: value,
                    "status": str(result.status),
                    "objective": result.objective if math.isfinite(result.objective) else None,
                    "stationarity": verdict.stationarity if verdict else None,
                    "b_stationary": verdict.b_stationary if verdict else None,
                    "biactive": len(verdict.biactive) if verdict else None,
                    "biactive_pairs": list(verdict.biactive_names) if verdict else [],
                    "switched": switched,
                    "iterations": result.iterations,
                }
            )
        return rows

    def frame(self) -> "DataFrame":
        """The table of `rows` as a pandas DataFrame."""
        import pandas as pd

        rows = [row | {"biactive_pairs": "; ".join(row["biactive_pairs"])} for row in self.rows()]
        columns = {self._heading: "float64"} | _COLUMNS
        return pd.DataFrame(
            {name: pd.Series([row[name] for row in rows], dtype=kind) for name, kind in columns.items()}
        )

    def csv(self) -> str:
        """The table of `rows` as CSV that is safe to open in a spreadsheet."""
        from elastic.export import to_csv

        return to_csv(self.frame())

    def latex(self) -> str:
        """The printed table as a LaTeX ``tabular``, which needs no package."""
        return latex.table(*self._printed(), columns="rlrllrr")

    @property
    def _heading(self) -> str:
        return f"parameter {self.parameter}" if self.parameter in _COLUMNS else self.parameter

    def _printed(self) -> tuple[list[str], list[list[str]]]:
        header = [self.parameter, "status", "objective", "class", "biactive", "switched", "iterations"]
        return header, [_cells(*row.values()) for row in self.rows()]

    def __str__(self) -> str:
        header, rows = self._printed()
        return "\n".join(terminal.aligned([header, *rows]))

    def _repr_html_(self) -> str:
        return table_html(*self._printed())


def _cells(
    value: float,
    status: str,
    objective: float | None,
    stationarity: str | None,
    b_stationary: bool | None,
    biactive: int | None,
    names: list[str],
    switched: int | None,
    iterations: int,
) -> list[str]:
    return [
        number(value, 6),
        status,
        "" if objective is None else number(objective, 7),
        (stationarity or "") + ", B" * bool(b_stationary),
        ""
        if biactive is None
        else f"{biactive}" + f" ({listing(names, None, '; ')})" * (0 < biactive <= _NAMED),
        "" if switched is None else str(switched),
        str(iterations),
    ]


def sweep(
    problem: Problem,
    parameter: str,
    values: Iterable[float],
    options: Options | None = None,
    *,
    progress: Callable[[Result], object] | bool | None = None,
) -> Sweep:
    """Solve a problem for each value of one parameter, starting each solve from the answer before.

    A sweep follows one local answer, so the other direction may give other answers. Where the last answer
    does not lead to a new one, that value is solved from the problem's own start. Ctrl-C ends the sweep
    and keeps what has been solved.

    Parameters
    ----------
    problem
        A problem with `parameters`.
    parameter
        The name of one of them.
    values
        The numbers to give it, in order.
    options
        One `Options` for all the solves. A time limit holds for each.
    progress
        True prints a line for each value, and a function is called with each result. By default, lines are
        printed in a terminal or a notebook.

    Returns
    -------
    Sweep
        A list with a `Result` for each value. Its `frame`, `csv` and `latex` give their table.

    Raises
    ------
    InputError
        If the problem has no such parameter, or refuses one of the values. Nothing is solved then.

    Examples
    --------
    >>> problem = elastic.parse("param a := 0; var y, w; min (y - a)^2 + (w + a)^2; y complements w")
    >>> results = elastic.sweep(problem, "a", [-1, 0, 1], progress=False)
    >>> [row["biactive_pairs"] for row in results.rows()]
    [[], ['y ⊥ w'], []]
    """
    problems = _problems(problem, parameter, values)
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be True, False or a function, not a {type(progress).__name__}.")
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    results, last = Sweep(parameter), None
    try:
        for each in problems:
            result = _continued(each, options, last)
            results.append(result)
            last = result if result.status is Status.SOLVED else last
            if callable(progress):
                progress(result)
            elif progress or (progress is None and watched):
                _report(results, len(problems))
            if result.status is Status.STOPPED:
                break
    except KeyboardInterrupt:
        if not results:
            raise
    return results


def _problems(problem: Any, parameter: Any, values: Any) -> list[Problem]:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a problem, not {type(problem).__name__}. Get one from elastic.load.")
    if not isinstance(parameter, str):
        raise InputError(f"Give the parameter by its name, not as a {type(parameter).__name__}.")
    numbers: list[Any] = (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [None]
    )
    if not numbers or not all(isinstance(value, Real) and not isinstance(value, bool) for value in numbers):
        raise InputError(f"A sweep needs a list of numbers, such as [0.1, 0.2], not {shorten(repr(values))}.")
    problems = [problem.with_parameters(**{parameter: float(value)}) for value in numbers]
    if parameter not in problems[0].parameters:
        known = listing(list(problem.parameters), 8)
        raise InputError(f"“{shorten(parameter)}” is not one number. Sweep over one of {known}.")
    return problems


def _continued(problem: Problem, options: Options | None, last: Result | None) -> Result:
    if last is None:
        return solve(problem, options)
    if problem.layout == last.problem.layout and problem.variable_index == last.problem.variable_index:
        result = solve(problem, options, start=last)
    else:  # the parameter is a size, or it moves a limit onto another
        own, before = problem.variables(problem.start), last.variables
        result = solve(problem, options, start={name: before.get(name, own[name]) for name in own})
    if result.status in (Status.SOLVED, Status.STOPPED, Status.LIMIT):
        return result
    afresh = solve(problem, options)
    return afresh if afresh.status in (Status.SOLVED, Status.STOPPED) else result


def _report(results: Sweep, count: int) -> None:
    last, name = results[-1], results.parameter
    verdict = f", {last.certificate.stationarity}" if last.certificate else ""
    line = f"{len(results)}/{count}  {name} = {last.problem.parameters[name]:.6g}: {last.status}"
    stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr  # a notebook paints stderr red
    print(f"{line}, objective {objective_text(last.objective)}{verdict}", file=stream, flush=True)
