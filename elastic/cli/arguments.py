"""Arguments that several commands have in common."""

import os
import re
import warnings
from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import fields
from pathlib import Path

from elastic.errors import InputError, shorten
from elastic.examining.point_files import load_point, typed_point
from elastic.examining.point_files.values import number
from elastic.files import require_writable
from elastic.loading import load
from elastic.options import PRESETS, Options
from elastic.problem import Problem
from elastic.stationarity.points import PointLike

PROBLEM_HELP = "an instance such as pr-2-16 or oc-dome-16, or a .mpcc, .mod or .nl file"

_POINT_FILES = (".sol", ".json", ".csv", ".tsv", ".txt")
_COMPANIONS = (".dat", ".col", ".row")  # which are read if they lie beside a model
_NEXT_SETTING = re.compile(r",(?=\s*\w+\s*=(?!=))")


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help=PROBLEM_HELP)
    parser.add_argument("data", metavar="DATA", nargs="?", default=SUPPRESS, help="a .mod model's .dat file")
    parser.add_argument("--data", metavar="DATA", help="the same, as a flag")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a scalar param of the model, or a membrane's physics; may be repeated",
    )


def problem_from(given: Namespace, **more: float) -> Problem:
    return load(given.problem, data=given.data, parameters=_parameters(given.set) | more)


def _parameters(settings: list[str]) -> dict[str, float | str]:
    """A value that is no number stays text, since a membrane's field may be a formula."""
    values: dict[str, float | str] = {}
    for setting in (part for each in settings for part in _NEXT_SETTING.split(each)):
        name, _, text = (part.strip() for part in setting.partition("="))
        if not name or not text:
            raise InputError(f"--set takes NAME=VALUE, such as rate=0.2, not {shorten(setting)!r}.")
        if name in values:
            raise InputError(f"--set gives {shorten(name)} twice.")
        values[name] = text if (value := number(text)) is None else value
    return values


def point_from(problem: Problem, text: str) -> PointLike:
    """A typed point, the word “start”, or the path of a file."""
    if text.strip() == "start":
        return problem.start
    # Path.exists raises on a name that is too long.
    if not (os.path.exists(text) or text.lower().endswith(_POINT_FILES)):  # noqa: PTH110
        return typed_point(problem, text)
    point = load_point(problem, text)
    for note in point.notes:
        warnings.warn(note, stacklevel=1)
    return point


def require_outputs(model: str, *paths: Path | None) -> None:
    """After the inputs are read and before the work, so that a long run is not lost to a typo."""
    seen = set()
    for path in filter(None, paths):
        require_writable(path)
        target = Path(os.path.realpath(path))
        if target in seen:
            raise InputError(f"Two outputs would be saved to {path}. Give each its own name.")
        seen.add(target)
        beside = Path(os.path.realpath(model))
        if target.suffix.lower() in _COMPANIONS and target.with_suffix(beside.suffix) == beside:
            raise InputError(
                f"Cannot save to {path}: it would be read as part of {model}. Choose another name."
            )


def add_time_limit(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="stop early; by default work is counted"
    )


def add_formats(parser: ArgumentParser, **others: str) -> None:
    """--json, and any other flags that choose what is printed, with their help."""
    group = parser.add_mutually_exclusive_group()
    for name, text in {"json": "print one JSON value and nothing else", **others}.items():
        group.add_argument(f"--{name}", action="store_true", help=text)


def add_start(parser: ArgumentParser) -> None:
    parser.add_argument("--start", metavar="POINT", help='where to begin, such as "y=1,w=0" or a file')


def start_from(given: Namespace, problem: Problem) -> "PointLike | None":
    return None if given.start is None else point_from(problem, given.start)


def add_options(parser: ArgumentParser, without: str = "") -> None:
    parser.add_argument("--preset", choices=PRESETS, default="paper", help="default: paper")
    group = parser.add_argument_group("changes to the preset")
    for field in (field for field in fields(Options) if field.name != without):
        flag, text = f"--{field.name.replace('_', '-')}", f"{field.metadata['help']} (paper: {field.default})"
        if field.type is bool:
            group.add_argument(flag, action=BooleanOptionalAction, help=text)
        elif field.type is str:
            group.add_argument(flag, metavar="NAME", help=text)
        else:
            group.add_argument(flag, type=int if field.type is int else float, metavar="N", help=text)


def options_from(given: Namespace) -> Options:
    changes = {field.name: getattr(given, field.name, None) for field in fields(Options)}
    return Options.preset(
        given.preset, **{name: value for name, value in changes.items() if value is not None}
    )
