"""A result as tables, and a table as CSV that is safe to open in a spreadsheet."""

import re
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import pandas as pd

from elastic.errors import InputError
from elastic.result import Result
from elastic.search.crossing.record import Crossing

_STEP_COLUMNS = {
    "n": "Int64",
    **dict.fromkeys(["objective", "c", "eps", "eps_achieved", "zeta1", "zeta2", "threshold"], "float64"),
    "rule": "str",
    **dict.fromkeys(["next_c", "cstat", "mstat", "merit", "merit_before"], "float64"),
    "iterations": "int64",
    "evaluations": "int64",
    "seconds": "float64",
    "method": "str",
    "kept": "boolean",
    "reached": "float64",
    "t": "float64",
}

# A spreadsheet set to another separator also begins a cell after a semicolon, a tab or a line end.
_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s"]{0,64}[-=+@－＝＋＠])|^(?=\s)""")


def steps_frame(result: Result) -> pd.DataFrame:
    """A row for each entry of the timeline. A column that an entry does not have is empty."""
    stages = result.timeline
    columns = {"stage": pd.Series([stage.label for stage in stages], dtype="str")}
    for name, dtype in _STEP_COLUMNS.items():
        values = [getattr(stage, name, None) for stage in stages]
        columns[name] = pd.Series([str(v) if isinstance(v, str) else v for v in values], dtype=dtype)
    return pd.DataFrame(columns)


def pairs_frame(result: Result, stage: int = -1) -> pd.DataFrame:
    """A row for each pair at one entry of the timeline, by default the last."""
    stages, problem = result.timeline, result.problem
    if not stages:
        raise InputError("The run ended before its first step, so it has no point.")
    if not isinstance(stage, Integral) or not -len(stages) <= stage < len(stages):
        raise InputError(
            f"stage must be a whole number from {-len(stages)} to {len(stages) - 1}, not {stage!r}."
        )
    columns: dict[str, Any] = {
        "pair": range(problem.layout.n_pairs),
        "name": pd.Series(problem.pair_names, dtype="str"),
        **problem.pair_columns(),
    }
    columns |= {name: getattr(stages[stage], name) for name in ("y", "w", "eta_y", "eta_w")}
    return pd.DataFrame(columns)


def crossings_frame(result: Result) -> pd.DataFrame:
    """A row for each crossing that the run holds."""
    crossings, stages = result.crossings, result.timeline
    columns = {
        "stage": pd.Series(
            [None if c.stage is None else stages[c.stage].label for c in crossings], dtype="str"
        ),
        "pair": pd.Series([crossing.pair for crossing in crossings], dtype="int64"),
        "name": pd.Series([crossing.name for crossing in crossings], dtype="str"),
    }
    return pd.DataFrame(columns | crossing_columns(crossings))


def crossing_columns(crossings: Sequence[Crossing | None]) -> dict[str, pd.Series]:
    """What each crossing found, for a table of pairs. None is a pair that was not tested."""
    return {
        column: pd.Series([getattr(crossing, field, None) for crossing in crossings], dtype=dtype)
        for column, field, dtype in [
            ("outcome", "outcome", "str"),
            ("barrier", "barrier", "float64"),
            ("corner", "corner", "str"),
            ("far_objective", "objective", "float64"),
            ("finding", "sentence", "str"),
        ]
    }


def to_csv(frame: pd.DataFrame) -> str:
    """Write a table as CSV that is safe to open in a spreadsheet.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.

    Parameters
    ----------
    frame
        A pandas DataFrame. Its index is left out.

    Returns
    -------
    str
        The text of the file, with every digit of each number.

    Examples
    --------
    >>> to_csv(pd.DataFrame({"name": ["-x"], "value": [-1.5]})).split()
    ['name,value', "'-x,-1.5"]
    """
    inert = frame.copy()
    for k, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            inert.isetitem(k, frame.iloc[:, k].map(_inert))
    return inert.rename(columns=_inert).to_csv(index=False, lineterminator="\r\n")


def _inert(cell: Any) -> Any:
    return _FORMULA.sub("'", cell) if isinstance(cell, str) else cell
