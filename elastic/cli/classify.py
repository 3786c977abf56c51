"""`elastic classify`."""

import re
from argparse import Namespace
from typing import Any

from elastic.cli.shared import PROBLEM_HELP, add_json, print_json
from elastic.errors import InputError
from elastic.loading import load
from elastic.stationarity.certification import certify
from elastic.stationarity.tolerances import TIME_LIMIT

# A name may hold commas and spaces inside brackets, as AMPL's x[1,'a b'] does.
_ASSIGNMENT = re.compile(r"[\s,;]*((?:[^\s,;=\[]|\[[^\]]*\])+)\s*=\s*([^\s,;]+)[\s,;]*")


def register(commands: Any) -> None:
    parser = commands.add_parser("classify", help="give the certificate of a point")
    parser.add_argument("problem", metavar="PROBLEM", help=PROBLEM_HELP)
    parser.add_argument(
        "--at",
        required=True,
        metavar="POINT",
        help='such as "y=0,w=0", or "start"; a membrane needs only its design',
    )
    parser.add_argument("--time-limit", type=float, default=TIME_LIMIT, metavar="SECONDS")
    add_json(parser)
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    problem = load(given.problem)
    point = problem.start if given.at.strip() == "start" else parse_point(given.at)
    certificate = certify(problem, point, time_limit=given.time_limit)
    if given.json:
        print_json(certificate.summary())
    else:
        print(certificate)
    return 0


def parse_point(text: str) -> dict[str, float]:
    values: dict[str, float] = {}
    position = 0
    while position < len(text) or not values:
        match = _ASSIGNMENT.match(text, position)
        if not match:
            raise InputError(f'--at takes name=value pairs, such as "y=0,w=0", not {text[position:][:40]!r}.')
        name, number = match.groups()
        if name in values:
            raise InputError(f"--at gives {name} twice.")
        try:
            values[name] = float(number.replace("−", "-"))
        except ValueError:
            raise InputError(f"--at gives {name} the value {number!r}, which is not a number.") from None
        position = match.end()
    return values
