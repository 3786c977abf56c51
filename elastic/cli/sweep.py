"""`elastic sweep`: one solve for each value of a parameter."""

import re
from argparse import Namespace
from decimal import Decimal
from typing import Any

from elastic.cli.arguments import add_formats, add_options, add_problem, options_from, problem_from
from elastic.cli.printing import print_csv, print_json, print_notes
from elastic.errors import InputError, shorten
from elastic.examining.point_files.values import number
from elastic.status import Status
from elastic.sweeping import sweep

MOST_VALUES = 10_000  # each has a problem and a result in memory
_RANGE = re.compile(r"(.+?)\.\.(.+?)(?:\bby\b(.+))?")


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "sweep", help="solve for each value of a parameter, each from the last answer"
    )
    add_problem(parser)
    parser.add_argument(
        "--over", required=True, metavar="NAME=VALUES", help='such as "load=-1,-2,-4" or "rate=0..1 by 0.1"'
    )
    add_formats(parser, csv="print the table as CSV", latex="print the table as a LaTeX tabular")
    add_options(parser)
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    name, _, listed = (part.strip() for part in given.over.partition("="))
    options, values = options_from(given), _values(listed)
    problem = problem_from(given, **{name: values[0]})
    results = sweep(problem, name, values, options, progress=True)
    if given.json:
        print_json(
            [row | {"result": each.summary()} for row, each in zip(results.rows(), results, strict=True)]
        )
    elif given.csv:
        print_csv(results.csv())
    elif given.latex:
        print(results.latex())
    else:
        print_notes(problem)
        print(results)
    return 0 if [result.status for result in results] == [Status.SOLVED] * len(values) else 1


def _values(text: str) -> list[float]:
    span = _RANGE.fullmatch(text)
    words = span.groups("1") if span else text.split(",")
    values = [value for word in words if (value := number(word)) is not None]
    if len(values) < len(words):
        raise InputError(
            f'--over is like "rate=0.1,0.2" or "rate=0..1 by 0.1", and {shorten(text)!r} is not.'
        )
    if not span:
        return values
    first, last, step = (Decimal(repr(value)) for value in values)  # so that 0..0.3 by 0.1 ends at 0.3
    if not step or not 0 <= (last - first) / step < MOST_VALUES:
        raise InputError(f"The range {shorten(text)} must have from 1 to {MOST_VALUES:,} values.")
    return [float(first + k * step) for k in range(int((last - first) / step) + 1)]
