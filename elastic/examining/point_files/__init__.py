"""A point from a file that a solver or a spreadsheet wrote, or as someone types it."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path, PureWindowsPath

from elastic.decoding import decode
from elastic.errors import InputError
from elastic.examining.point_files import sol
from elastic.examining.point_files.json_point import from_json
from elastic.examining.point_files.named_sol import from_named_sol, is_named_sol
from elastic.examining.point_files.table import from_table
from elastic.examining.point_files.typed import is_typed, parse_point, typed_point
from elastic.examining.point_files.values import GivenPoint, in_order, respelled
from elastic.files import read_input
from elastic.problem import Problem

__all__ = ["POINT_BYTES", "GivenPoint", "load_point", "parse_point", "read_point", "typed_point"]

POINT_BYTES = 16_000_000


def load_point(problem: Problem, path: str | PathLike[str]) -> GivenPoint:
    """Read a point from a file that a solver, a script or a spreadsheet wrote.

    Parameters
    ----------
    problem
        The problem whose variables the file gives.
    path
        A ``.sol`` file of an AMPL solver, SCIP or Gurobi, or a JSON, CSV or text file, of up to 16 MB.
        A ``.col`` file beside a ``.sol`` file names its values.

    Returns
    -------
    dict
        The values by name, as `certify`, `snap` and `solve` take them. Its attribute ``notes`` says what
        had to be assumed, such as the order of values that have no names.

    Raises
    ------
    InputError
        If the file cannot be read, or could be read in more than one way.

    Examples
    --------
    >>> from pathlib import Path
    >>> problem = elastic.parse("var y, w; minimize y + w; y complements w")
    >>> _ = Path("point.csv").write_text("y,0\\nw,2.5\\n")
    >>> elastic.load_point(problem, "point.csv")
    {'y': 0.0, 'w': 2.5}
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"Expected the path of a point's file, not {type(path).__name__}.")
    path = Path(path)
    data, names = read_input(path, POINT_BYTES), path.with_suffix(".col")
    named = path.suffix.lower() == ".sol" and names.is_file()
    return read_point(problem, data, path.name, col=read_input(names, POINT_BYTES) if named else None)


def read_point(problem: Problem, data: bytes, filename: str, *, col: bytes | None = None) -> GivenPoint:
    """Like `load_point`, from the bytes and the name of a file, and the bytes of its .col file."""
    if len(data) > POINT_BYTES:
        raise InputError(
            f"The point's file is larger than {POINT_BYTES // 1_000_000} MB, which is the limit."
        )
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x93NUMPY")):
        raise InputError(
            "This is a workbook, a ZIP file or a NumPy file. Save the point as CSV, JSON or .sol."
        )
    columns = None if col is None else [line.strip() for line in decode(col).split("\n") if line.strip()]
    return respelled(problem, _read(problem, data, PureWindowsPath(filename).suffix.lower(), columns))


def _read(problem: Problem, data: bytes, suffix: str, columns: list[str] | None) -> Mapping[str, float]:
    if sol.is_binary(data):
        return _named(problem, sol.binary_primals(data), columns)
    text = decode(data)
    if not text.strip():
        raise InputError("The point's file is empty.")
    if sol.is_text(text):
        return _named(problem, sol.text_primals(text), columns)
    if suffix == ".sol" or is_named_sol(text):
        return from_named_sol(problem, text, _aliases(problem, columns))
    if suffix == ".json" or text.lstrip().startswith("{"):
        return from_json(problem, text)
    if text.lstrip().startswith(("[", "(")) and "=" not in text:
        return in_order(problem, list(typed_point(problem, text).values()))
    return typed_point(problem, text) if is_typed(text) else from_table(problem, text)


def _named(problem: Problem, values: list[float], columns: list[str] | None) -> GivenPoint:
    """The values are in the order of the .nl file that the solver read."""
    names = (columns or [])[: len(values)]  # defined variables may follow
    if _is_from_nl(problem) and set(names) != set(problem.variable_index):
        return GivenPoint(in_order(problem, values))
    if columns is not None:
        if len(values) != len(set(names)):
            raise InputError(f"The .sol file has {len(values)} values, but its .col file not as many names.")
        return GivenPoint(zip(names, values, strict=True))
    point = in_order(problem, values)
    point.notes += (
        "AMPL and Pyomo reorder variables, so use the .nl file that the solver read, to be sure.",
    )
    return point


def _aliases(problem: Problem, columns: list[str] | None) -> list[list[str]]:
    """What SCIP calls the variables of a .nl file: the names in the .col file, or else x0, x1 and so on."""
    count = len(problem.variable_index)
    lists = [(columns or [])[:count], [f"x{k}" for k in range(count)]]
    return [names for names in lists if len(names) == count] if _is_from_nl(problem) else []


def _is_from_nl(problem: Problem) -> bool:
    try:
        return problem.definition()["kind"] == "nl"
    except InputError:
        return False
