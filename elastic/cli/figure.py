"""`elastic solve --figure`. The dashboard draws it as another program, so `elastic` never imports it."""

import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from elastic.errors import InputError
from elastic.problem import Problem
from elastic.result import Result
from elastic.storage import dumps
from elastic.storage.atomic import write_atomically

KINDS = ("traces", "membrane", "multipliers")
_FORMATS = (".pdf", ".svg", ".png")


def add_figure(parser: ArgumentParser) -> None:
    parser.add_argument("--figure", metavar="FILE", type=Path, help="draw a figure, as .pdf, .svg or .png")
    parser.add_argument("--figure-kind", choices=KINDS, help=f"what it shows (default: {KINDS[0]})")


def require_drawable(given: Namespace, problem: Problem) -> None:
    if given.figure is None:
        if given.figure_kind:
            raise InputError("--figure-kind says what --figure shows, so it needs --figure FILE.")
    elif given.figure.suffix.lower() not in _FORMATS:
        raise InputError(
            f"The name of a figure must end in {', '.join(_FORMATS)}, and {given.figure} does not."
        )
    elif given.figure_kind == "membrane" and problem.surface() is None:
        raise InputError(f"“{problem.name}” is not a membrane. Choose the figure traces or multipliers.")


def draw(given: Namespace, result: Result) -> None:
    # -P keeps a folder called "dashboard" in the working directory from being taken for ours.
    command = [sys.executable, "-P", "-X", "utf8", "-m", "dashboard.figures"]
    command += [given.figure_kind or KINDS[0], given.figure.suffix[1:].lower()]
    done = subprocess.run(command, input=dumps(result), capture_output=True, check=False)
    if done.returncode:
        *_, cause = ["Its process died.", *done.stderr.decode(errors="replace").strip().splitlines()]
        raise InputError(f"Cannot draw {given.figure}. {cause}")
    write_atomically(given.figure, done.stdout)
