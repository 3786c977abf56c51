"""A point as bare numbers, the way numpy.savetxt and a pandas Series without names write it."""

import re

from elastic.errors import InputError, shorten
from elastic.examining.point_files.names import Names
from elastic.examining.point_files.values import GivenPoint, in_order, number
from elastic.problem import Problem

Row = tuple[int, list[str]]  # its line, and its cells

_NAME = re.compile(r"(?:[^\s,;#\"\[]|\[[^\]]{0,200}\])+")
_COMMENT = re.compile(r'\s*"?#')
_SERIES_FOOTER = re.compile(r"(?:Name: .*, )?dtype: \w+")


def from_numbers(problem: Problem, text: str) -> GivenPoint:
    """They are taken row by row, in the model's order unless a comment lists the variables."""
    lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"')]
    rows = [
        (at, _cells(line)) for at, line in lines if not (_COMMENT.match(line) or _SERIES_FOOTER.match(line))
    ]
    count = len(problem.variable_index)
    heading, body = rows[:-count], rows[-count:]  # of a single column
    if heading and _is_heading(heading, body):
        rows = body
    if len(rows) == count and _has_index(rows, headed=any(len(cells) == 2 for _, cells in heading)):
        rows = [(at, cells[1:] or [""]) for at, cells in rows]
    elif len(rows) > 1 and all(len(cells) <= 2 and "".join(cells).lstrip("-").isdigit() for _, cells in rows):
        _refuse_decimal_commas(lines)
    values = [_number(problem, at, cell) for at, cells in rows for cell in cells]
    for at, line in lines:
        if _COMMENT.match(line) and (listed := _variables_in(problem, at, line, len(values))):
            return GivenPoint(zip(listed, values, strict=True))
    return in_order(problem, values)


def _cells(line: str) -> list[str]:
    mark = next((mark for mark in ";\t," if mark in line), None)
    cells = [cell.strip().strip('"') for cell in line.split(mark)]
    while not cells[-1] and len(cells) > 1:
        cells.pop()
    return cells


def _is_heading(heading: list[Row], body: list[Row]) -> bool:
    """pandas heads a Series with its name, or with 0 if it has none. A title may stand above that."""
    *titles, (_, last) = heading
    if any(number(cell) is not None for _, cells in titles for cell in cells):
        return False
    if last == ["0"]:
        return not any(cells[0].lstrip("-").isdigit() for _, cells in body)
    return len(last) <= 2 and (last[0] == "" or all(number(cell) is None for cell in last))


def _has_index(rows: list[Row], headed: bool) -> bool:
    """Whether the first of two columns counts the rows. Alone, “0,5” and “1,25” might be decimals."""
    first = [number(cells[0]) for _, cells in rows]
    if first not in ([*range(len(rows))], [*range(1, len(rows) + 1)]):
        return False
    if headed:
        return all(len(cells) <= 2 for _, cells in rows)
    return all(len(cells) == 2 for _, cells in rows) and not all(cells[1].isdigit() for _, cells in rows)


def _refuse_decimal_commas(lines: list[tuple[int, str]]) -> None:
    for at, line in lines:
        if re.fullmatch(r"\s*-?\d+,\d+\s*", line):
            raise InputError(
                f"Line {at}: “{shorten(line)}” may be one number with a decimal comma, or two. "
                "Write decimals with a point, or name the variables."
            )


def _number(problem: Problem, at: int, cell: str) -> float:
    if (value := number(cell)) is None:
        raise InputError(
            f"Line {at}: “{shorten(cell)}” is not a finite number with a decimal point, and the file names "
            "none of the problem's variables, in their own case. "
            f"A row is like “{shorten(next(iter(problem.variable_index)))},0.5”."
        )
    return value


def _variables_in(problem: Problem, at: int, comment: str, count: int) -> list[str]:
    """The names, if the comment is a heading. One that nearly is must not be taken for a remark."""
    listed = _NAME.findall(comment)
    alike = Names(name.lower() for name in problem.variable_index)
    if len(listed) != count or 2 * sum(name.lower() in alike for name in listed) < count:
        return []
    names = Names(problem.variable_index)
    if len(set(listed)) < count or not all(name in names for name in listed):
        raise InputError(f"Line {at} looks like a heading, but does not name each variable in its own case.")
    return listed
