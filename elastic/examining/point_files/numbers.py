"""A point as bare numbers, the way numpy.savetxt and a pandas Series without names write it."""

import re

from elastic.errors import InputError, shorten
from elastic.examining.point_files.names import Names
from elastic.examining.point_files.values import GivenPoint, in_order, number
from elastic.problem import Problem

_SEPARATOR = re.compile(r"[\s,;]+")
_NAME = re.compile(r"(?:[^\s,;#\[]|\[[^\]]{0,200}\])+")
_SERIES_FOOTER = re.compile(r"(?:Name: .*, )?dtype: \w+")


def from_numbers(problem: Problem, text: str) -> GivenPoint:
    """They are taken row by row, in the model's order unless a comment lists the variables."""
    lines = [line.strip() for line in text.split("\n") if line.strip(" \t,;")]
    rows = [_cells(line) for line in lines if not (line.startswith("#") or _SERIES_FOOTER.fullmatch(line))]
    count, heading = len(problem.variable_index), []
    if rows[1:] and _is_heading(rows[0], rows[1:], count):
        heading, *rows = rows
    if len(rows) == count and _has_index(rows, headed=len(heading) == 2):
        rows = [row[1:] for row in rows]
    elif len(rows) > 1 and all(len(row) <= 2 and "".join(row).lstrip("-").isdigit() for row in rows):
        _refuse_decimal_commas(lines)
    cells = [cell for row in rows for cell in row]
    values = [value for cell in cells if (value := number(cell)) is not None]
    if len(values) < len(cells) or not values:
        raise InputError(
            "The file names none of the problem's variables, in their own case. "
            f"A row is like “{shorten(next(iter(problem.variable_index)))},0.5”."
        )
    names = Names(problem.variable_index)
    for comment in (line for line in lines if line.startswith("#")):
        listed = _NAME.findall(comment)
        if len(values) == len(listed) == len(set(listed)) and all(name in names for name in listed):
            return GivenPoint(zip(listed, values, strict=True))
    return in_order(problem, values)


def _cells(line: str) -> list[str]:
    cells = line.removesuffix(";").split(";") if ";" in line else _SEPARATOR.split(line.removesuffix(","))
    return [cell.strip().strip('"') for cell in cells]


def _is_heading(first: list[str], below: list[list[str]], count: int) -> bool:
    """pandas heads a Series with its name, or with 0 if it has none."""
    if first == ["0"]:
        return len(below) == count and not any(row[0].lstrip("-").isdigit() for row in below)
    return len(below) == count and len(first) <= 2 and number(first[0]) is None


def _has_index(rows: list[list[str]], headed: bool) -> bool:
    """Whether the first of two columns counts the rows. Alone, “0,5” and “1,25” might be decimals."""
    if any(len(row) != 2 for row in rows):
        return False
    counts = any([row[0] for row in rows] == [str(k + first) for k in range(len(rows))] for first in (0, 1))
    return counts and (headed or not all(row[1].isdigit() for row in rows))


def _refuse_decimal_commas(lines: list[str]) -> None:
    for line in lines:
        if re.fullmatch(r"-?\d+,\d+", line):
            raise InputError(
                f"“{shorten(line)}” may be one number with a decimal comma, or two. "
                "Write decimals with a point, or name the variables."
            )
