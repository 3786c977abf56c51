"""`elastic points`."""

import sys
from argparse import Namespace
from typing import Any

from elastic.cli.arguments import add_formats, add_problem, add_time_limit, problem_from
from elastic.cli.printing import LATEX_HELP, print_json, print_latex, print_notes
from elastic.console import printable
from elastic.examining.stationary import stationary_points
from elastic.examining.working import working


def register(commands: Any) -> None:
    parser = commands.add_parser("points", help="list the stationary points of a small problem")
    add_problem(parser)
    parser.add_argument("--working", action="store_true", help="show the working of each")
    add_time_limit(parser)
    add_formats(parser, latex=LATEX_HELP)
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    problem = problem_from(given)
    found = stationary_points(problem, time_limit=given.time_limit)
    workings = [working(problem, point) for point in found.points] if given.working or given.latex else []
    if given.json:
        summary = found.summary()
        for entry, shown in zip(summary["points"], workings, strict=False):
            entry["working"] = shown.summary()
        print_json(summary)
        return 0
    headed = {f"Point {number} of {len(workings)}": shown for number, shown in enumerate(workings, 1)}
    if given.latex:
        print(found.sentence, file=sys.stderr)
        print_latex(problem, headed)
        return 0
    print_notes(problem)
    print(found.text(printable))
    for heading, shown in headed.items():
        print(f"\n{heading}\n\n{shown.text(printable)}")
    return 0
