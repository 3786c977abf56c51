"""`elastic sheet`: a problem sheet from one's own models and points."""

from argparse import BooleanOptionalAction, Namespace
from pathlib import Path
from typing import Any

from elastic.cli.arguments import point_from, require_outputs
from elastic.errors import InputError
from elastic.loading import load
from elastic.teaching.sheet import problem_sheet


def register(commands: Any) -> None:
    parser = commands.add_parser("sheet", help="make a problem sheet, with solutions, from models and points")
    parser.add_argument(
        "exercises",
        nargs="+",
        metavar="PROBLEM POINT",
        help='a model and its point, such as a.mpcc "y=0,w=0"',
    )
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="a .html or .tex file to write"
    )
    parser.add_argument("--title", help="the sheet's heading")
    parser.add_argument("--instructions", help="what the students are asked to do")
    parser.add_argument("--solutions", action=BooleanOptionalAction, default=True, help="default: yes")
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    models, points = given.exercises[0::2], given.exercises[1::2]
    if len(models) != len(points):
        raise InputError('Each exercise is a model followed by its point, as in: a.mpcc "y=0,w=0".')
    exercises = []
    for number, (model, point) in enumerate(zip(models, points, strict=True), 1):
        try:
            problem = load(model)
            exercises.append((problem, point_from(problem, point)))
        except InputError as error:
            raise InputError(f"Exercise {number}: {error}") from None
    require_outputs(models[0], given.out)
    wording = {part: text for part in ("title", "instructions") if (text := getattr(given, part)) is not None}
    problem_sheet(exercises, **wording).save(given.out, solutions=given.solutions)
    return 0
