"""`elastic solve`."""

import math
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from textwrap import fill
from typing import Any

from elastic.cli.arguments import (
    add_formats,
    add_options,
    add_problem,
    add_start,
    options_from,
    problem_from,
    require_outputs,
    start_from,
)
from elastic.cli.figure import add_figure, draw, require_drawable
from elastic.cli.printing import (
    LATEX_HELP,
    print_certificate,
    print_json,
    print_latex,
    print_notes,
    print_some,
)
from elastic.examining.working import Working, working
from elastic.formatting import objective_text
from elastic.records import Attempt, Progress, Stage, Step
from elastic.result import Result
from elastic.solving import stream
from elastic.status import Scope, Status

_COLUMNS = ("c", "ε asked", "ε got", "ζ₁", "ζ₂", "Cstat", "Mstat")
_METHOD_COLUMNS = ("t", "sum |y*w|", "", "", "", "Cstat", "Mstat")
_WIDTH, _INDENT = 95, "    "  # of the table
_TICK = 1.0  # seconds between two lines of progress


def register(commands: Any) -> None:
    parser = commands.add_parser("solve", help="solve a problem, a line for each outer iteration")
    add_problem(parser)
    parser.add_argument("--save", metavar="FILE", type=Path, help="save the whole run")
    parser.add_argument("--working", action="store_true", help="show why the answer has its verdict")
    add_figure(parser)
    add_start(parser)
    add_formats(parser, latex=LATEX_HELP)
    add_options(parser)
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    options, problem = options_from(given), problem_from(given)
    start = start_from(given, problem)
    require_drawable(given, problem)
    require_outputs(given.problem, given.save, given.figure)
    # Output that fails must not cost a run that is to be saved. The report then meets the failure again.
    tolerated = [OSError] * bool(given.save or given.figure)
    talkative = not (given.json or given.latex)
    if talkative:
        columns = _COLUMNS if options.method == "elastic" else _METHOD_COLUMNS
        with suppress(*tolerated):
            print_notes(problem)
            print(
                f"{'n':>3}{''.join(f'{name:>10}' for name in columns)}{'objective':>15}{'inner':>7}",
                flush=True,
            )
    for event in stream(problem, options, start=start, on_progress=_Ticker() if talkative else None):
        if isinstance(event, Result):
            result = event
        elif talkative:
            with suppress(*tolerated):
                print(_line(event), flush=True)
    try:
        worked = _working(result) if given.working or given.latex else None
        if given.json:
            print_json(result.summary() | ({"working": worked and worked.summary()} if given.working else {}))
        elif given.latex:
            print(f"{result.status}: {result.message}", file=sys.stderr)
            if worked:
                print_latex(problem, {"": worked})
        else:
            _report(result, worked)
    finally:  # a reader that has had enough, or Ctrl-C, must not cost the run
        if given.save:
            result.save(given.save)
        if given.figure:
            draw(given, result)
    return 0 if result.status is Status.SOLVED else 1


class _Ticker:
    """A line on standard error now and then, so that a long search does not look like a hang."""

    def __init__(self) -> None:
        self._shown = 0.0

    def __call__(self, progress: Progress) -> None:
        if abs(progress.seconds - self._shown) < _TICK:
            return
        self._shown = progress.seconds
        figures = [f"{progress.seconds:.0f}{f' of {progress.budget:.0f}' * math.isfinite(progress.budget)} s"]
        for name, value in (("best", progress.objective), ("bound", progress.bound)):
            if value is not None and math.isfinite(value):
                figures.append(f"{name} {objective_text(value)}")
        print(f"{_INDENT}[{', '.join(figures)}] {progress.sentence}", file=sys.stderr, flush=True)


def _line(stage: Stage) -> str:
    tail = f"{stage.cstat:10.1e}{stage.mstat:10.1e}{stage.objective:15.7g}{stage.iterations:7d}"
    if isinstance(stage, Attempt):
        head = f"{stage.label}: {stage.method}"
        figures = tail if stage.kept else f"{stage.iterations:42d}"
        return f"{head:<53}{figures}{_below(stage.sentence)}"
    if not isinstance(stage, Step):
        return f"{stage.label:<53}{tail}"
    if stage.t is not None:
        return f"{stage.n:3d}{stage.t:10.3g}{stage.zeta2:10.1e}{'':30}{tail}{_below(stage.message)}"
    numbers = (stage.eps, stage.eps_achieved, stage.zeta1, stage.zeta2)
    update = f"  c → {stage.next_c:g}" if stage.raised else ""
    head = f"{stage.n:3d}{stage.c:10.4g}{''.join(f'{value:10.1e}' for value in numbers)}"
    eventful = stage.moves or not stage.second_order
    return f"{head}{tail}{update}{_below(stage.curvature_note if eventful else '')}"


def _below(sentence: str) -> str:
    return sentence and "\n" + fill(sentence, _WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT)


def _working(result: Result) -> Working | None:
    if result.point is None or result.status is Status.STOPPED:
        return None
    return working(result.problem, result.point, certificate=result.certificate)


def _report(result: Result, worked: Working | None) -> None:
    print(f"\n{result.status}: {result.message}")
    label = "Objective" if result.status is Status.SOLVED else "Objective at the last point"
    counts = f"Uc = {result.Uc}, Ut = {result.Ut}, " * (result.options.method == "elastic")
    print(
        f"{label} {result.objective:.10g}, with {counts}"
        f"{result.evaluations} evaluations, in {result.seconds:.2f} s."
    )
    variables = {} if result.problem.reports_design else result.variables
    print_some([f"{name} = {value:.10g}" for name, value in variables.items()])
    if result.certificate:
        print()
        print_certificate(result.problem, result.certificate)
    if worked:
        print(f"\n{worked}")
    if scope := _scope(result):
        print(f"\n{scope}")


def _scope(result: Result) -> str:
    solved = result.status is Status.SOLVED
    if result.scope is Scope.GLOBAL:
        return "This answer is global: it is proved that no feasible point is better." if solved else ""
    if not solved:
        searching = result.status in (Status.INFEASIBLE, Status.FAILED) and not result.options.search
        return "--preset thorough searches for longer." * searching
    best = "minimum" if result.problem.sense > 0 else "maximum"
    standing = {
        True: "This answer is local, and a better one may exist.",
        False: f"This answer is not a local {best}, so a better one exists.",
        None: f"This answer is not known to be a local {best}, and a better one may exist.",
    }[result.certificate.local_minimum if result.certificate else None]
    if result.options.search:
        return f"{standing} A larger --search-seconds may find or prove more."
    return f"{standing} --preset thorough looks for the best."
