"""`elastic classify`."""

import re
from argparse import BooleanOptionalAction, Namespace
from typing import Any

from elastic.cli.arguments import add_formats, add_problem, add_time_limit, point_from, problem_from
from elastic.cli.printing import LATEX_HELP, print_certificate, print_json, print_latex, print_notes
from elastic.console import printable
from elastic.errors import InputError
from elastic.examining.point_files import parse_point as parse_point
from elastic.examining.snap import WITHIN, Snapped, snap
from elastic.examining.working import Working, check_multipliers, working
from elastic.problem import Problem
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.stationarity.points import PointLike


def register(commands: Any) -> None:
    parser = commands.add_parser("classify", help="give the certificate of a point, with the working")
    add_problem(parser)
    parser.add_argument(
        "--at",
        required=True,
        metavar="POINT",
        help='such as "y=0,w=0", "start", or a .sol, JSON or CSV file; a membrane needs only its design',
    )
    parser.add_argument("--snap", action="store_true", help="first move to the exact point beside it")
    parser.add_argument(
        "--within", type=float, metavar="N", help=f"how far --snap may move, relatively (default: {WITHIN})"
    )
    parser.add_argument(
        "--working", action=BooleanOptionalAction, help="default: yes, unless with --json or --multipliers"
    )
    parser.add_argument("--pair", help="the pair to work in a large model, by its name or its number from 0")
    parser.add_argument("--multipliers", metavar="VALUES", help='check your own, such as "budget=1, p=(0,1)"')
    add_time_limit(parser)
    add_formats(parser, latex=LATEX_HELP)
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    if given.within is not None and not given.snap:
        raise InputError("--within says how far --snap may move, so it needs --snap.")
    if given.multipliers is not None and given.latex:
        raise InputError("--latex prints only the working, so it cannot go with --multipliers.")
    problem = problem_from(given)
    point = point_from(problem, given.at)
    if given.snap:
        point = snap(problem, point, within=WITHIN if given.within is None else given.within)
    others = point.alternatives if isinstance(point, Snapped) else ()
    if given.json:
        summary = _summary(problem, point, given)
        if isinstance(point, Snapped):
            readings = [
                other.summary() | {"certificate": _summary(problem, other, given)} for other in others
            ]
            summary["snapped"] = point.summary() | {"alternatives": readings}
        print_json(summary)
        return 0
    if given.latex:
        headed = {"The point": point} | {f"Reading {k}": other for k, other in enumerate(others, 2)}
        print_latex(problem, {heading: _working(problem, each, given) for heading, each in headed.items()})
        return 0
    print_notes(problem)
    if isinstance(point, Snapped):
        print(f"{point.sentence}\n")
    _report(problem, point, given)
    for other in others:
        print(f"\nAnother reading, {other.distance:.2g} away\n")
        _report(problem, other, given)
    return 0


def _summary(problem: Problem, point: PointLike, given: Namespace) -> dict[str, Any]:
    certificate = certify(problem, point, time_limit=given.time_limit)
    summary = certificate.summary() | {"notes": [*problem.notes, *certificate.notes]}
    if given.multipliers is not None:
        check = check_multipliers(problem, point, given.multipliers, certificate=certificate)
        summary["check"] = {part: getattr(check, part) for part in ("holds", "stationarity", "sentence")}
    if given.working:
        summary["working"] = _working(problem, point, given, certificate).summary()
    return summary


def _report(problem: Problem, point: PointLike, given: Namespace) -> None:
    certificate = certify(problem, point, time_limit=given.time_limit)
    if given.multipliers is None:
        print_certificate(problem, certificate)
    else:  # the answer is not given away unless --working asks for it
        print(check_multipliers(problem, point, given.multipliers, certificate=certificate))
    if given.working or (given.working is None and given.multipliers is None):
        print(f"\n{_working(problem, point, given, certificate).text(printable)}")


def _working(
    problem: Problem, point: PointLike, given: Namespace, certificate: Certificate | None = None
) -> Working:
    pair = int(given.pair) if re.fullmatch(r"-?[0-9]{1,18}", given.pair or "") else given.pair
    certificate = certificate or certify(problem, point, time_limit=given.time_limit)
    return working(problem, point, pair=pair, certificate=certificate)
