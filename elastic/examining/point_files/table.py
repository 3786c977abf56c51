"""A point in CSV: names down a column or along a row, however a spreadsheet saved them."""

import csv
import re
from collections import Counter
from collections.abc import Container, Iterator
from io import StringIO

from elastic.errors import InputError, shorten
from elastic.examining.point_files.names import Names
from elastic.examining.point_files.numbers import from_numbers
from elastic.examining.point_files.values import GivenPoint, number
from elastic.problem import Problem

Row = tuple[int, list[str]]  # its line, and its cells
Entry = tuple[int, str, str]  # a line, a name and its value

_DELIMITERS = "\t;,| "
_SAMPLE = 200_000  # characters that are enough to tell the delimiter
_VALUE_HEADINGS = {"value", "val", "values", "level", "primal", "solution"}
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_COMMA_IN_BRACKETS = re.compile(r"\[[^\[\]\n\"]{1,200}\]")
_HIDDEN_COMMA = "\0"  # which decoded text cannot hold


def from_table(problem: Problem, text: str) -> GivenPoint:
    names = Names(problem.variable_index)
    text = _COMMA_IN_BRACKETS.sub(lambda match: match[0].replace(",", _HIDDEN_COMMA), text)
    known = {mark: _count_known(_rows(text[:_SAMPLE], mark), names) for mark in _DELIMITERS}
    delimiter = max(known, key=known.__getitem__)
    rows = _rows(text, delimiter) if known[delimiter] else []
    only_heading = known[delimiter] == 1 and rows and rows[0][1][-1] in names
    is_series = only_heading and len(rows) - 1 == len(problem.variable_index) > 1  # named like a variable
    if not rows or is_series:
        return from_numbers(problem, text.replace(_HIDDEN_COMMA, ","))
    header = max(rows, key=lambda row: _count_known([row], names))
    column = Counter(k for _, cells in rows for k, cell in enumerate(cells) if cell in names).most_common(1)[
        0
    ]
    beside_numbers = any(_looks_numeric(cell) for cell in header[1])
    along_a_row = _count_known([header], names) > column[1] or (column[1] == 1 and not beside_numbers)
    return _numbers(list(_along(rows, header, names) if along_a_row else _down(rows, column[0], names)))


def _rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [_cleaned(cell) for cell in cells]) for cells in reader]
    except csv.Error:
        return []
    return [(line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("#")]


def _cleaned(cell: str) -> str:
    """A spreadsheet marks text with a leading apostrophe."""
    return cell.strip().replace(_HIDDEN_COMMA, ",").removeprefix("'")


def _count_known(rows: list[Row], names: Container[str]) -> int:
    return sum(cell in names for _, cells in rows for cell in cells)


def _looks_numeric(cell: str) -> bool:
    return number(cell.replace(",", ".")) is not None


def _along(rows: list[Row], header: Row, names: Container[str]) -> Iterator[Entry]:
    below = [row for row in rows if row[0] > header[0] and any(map(_looks_numeric, row[1]))]
    if len(below) != 1:
        raise InputError(
            f"Line {header[0]} names the variables, so one row of values must follow, not {len(below)}."
        )
    line, cells = below[0]
    if any(cells[len(header[1]) :]):
        raise _too_many(line)
    padded = cells + [""] * len(header[1])
    for name, cell in zip(header[1], padded, strict=False):
        if name in names or (name and _looks_numeric(cell)):  # any other column is a remark
            yield line, name, cell


def _down(rows: list[Row], at: int, names: Container[str]) -> Iterator[Entry]:
    first = next(k for k, (_, cells) in enumerate(rows) if cells[at : at + 1] and cells[at] in names)
    above = rows[first - 1][1] if first else []
    headed = [k for k, cell in enumerate(above) if cell.lower() in _VALUE_HEADINGS and k != at]
    for line, cells in rows:
        name = cells[at] if at < len(cells) else ""
        filled = [k for k, cell in enumerate(cells) if cell and k > at]
        if name not in names and not (
            name and filled and _looks_numeric(cells[(headed or filled)[0] % len(cells)])
        ):
            continue  # a title, a heading or a footnote
        if len(filled) > 1 and (not headed or filled[-1] >= len(above) or not above[filled[-1]]):
            raise _too_many(line)
        column = (headed or filled or [len(cells)])[0]
        yield line, name, cells[column] if column < len(cells) else ""


def _too_many(line: int) -> InputError:
    return InputError(
        f"Line {line} has more cells than are needed. Head the right column “value”, and if a comma is a "
        "decimal mark, quote the number or part the cells with semicolons."
    )


def _numbers(entries: list[Entry]) -> GivenPoint:
    """A decimal comma is read where the file shows that it cannot be a mark of thousands."""
    clear = [cell for _, _, cell in entries if not _THOUSANDS.fullmatch(cell)]
    commas, points = (any(mark in cell for cell in clear) for mark in ",.")
    point = GivenPoint()
    for line, name, cell in entries:
        if _THOUSANDS.fullmatch(cell) and ("," in cell) != (commas and not points):
            raise InputError(f"Line {line}: “{cell}” may be a decimal or thousands. Write it as 1.5 or 1500.")
        if (value := number(cell.replace(",", "."))) is None:
            raise InputError(
                f"Line {line}: the value of {shorten(name)}, “{shorten(cell)}”, is not a number."
            )
        point.add(name, value)
    return point
