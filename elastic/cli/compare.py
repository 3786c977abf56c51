"""`elastic compare`: the elastic mode and the field's other methods, from one start."""

import math
import sys
from argparse import Namespace
from textwrap import fill
from typing import Any

from elastic.cli.arguments import (
    add_formats,
    add_options,
    add_problem,
    add_start,
    options_from,
    problem_from,
    start_from,
)
from elastic.cli.printing import WORDS, print_csv, print_notes, print_table
from elastic.comparison import Comparison, MethodRow, compared
from elastic.formatting import objective_text
from elastic.methods import TITLES
from elastic.status import Status

_LEGEND = "Each row is that method's own limit, made exact, before any escape or recovery."


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "compare", help="run several methods from one start, and classify each limit"
    )
    add_problem(parser)
    parser.add_argument(
        "--methods",
        "--method",
        action="append",
        metavar="NAMES",
        help=f"parted by commas (default: {', '.join(TITLES)})",
    )
    add_start(parser)
    add_formats(parser, csv="print the table as CSV")
    add_options(parser, without="method")
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    options, problem = options_from(given), problem_from(given)
    names = [name.strip() for each in given.methods or TITLES for name in each.split(",")]
    rows = Comparison()
    try:
        for row in compared(problem, names, start_from(given, problem), options=options):
            rows.append(row)
            print(
                f"[{len(rows)}/{len(names)}] {row.method}: {row.status} in {row.seconds:.1f} s",
                file=sys.stderr,
            )
    except KeyboardInterrupt:  # between two methods; within one, it ends that row as stopped
        if not rows:
            raise
    if given.json:
        print(rows.json())
    elif given.csv:
        print_csv(rows.csv())
    else:
        print_notes(problem)
        _print(rows)
    statuses = {row.status for row in rows}
    completed = len(rows) == len(names) and Status.STOPPED not in statuses
    return 0 if completed and Status.SOLVED in statuses else 1


def _print(rows: Comparison) -> None:
    print_table([_cells(row) for row in rows])
    print(f"\n{_LEGEND}")
    for row in rows:
        if row.status is not Status.SOLVED:
            print(fill(f"{row.method}: {row.message}", 95, subsequent_indent="    "))


def _cells(row: MethodRow) -> dict[str, str]:
    return {
        "Method": row.method,
        "Status": str(row.status),
        "Objective": objective_text(row.objective) if math.isfinite(row.objective) else "–",
        "Class": row.stationarity or "–",
        "B": WORDS[row.b_stationary] if row.stationarity else "–",
        "Iterations": str(row.iterations),
        "Seconds": f"{row.seconds:.2f}",
    }
