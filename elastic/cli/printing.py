"""Output that several commands have in common."""

import json
import sys
from collections.abc import Mapping
from typing import Any

from elastic.examining.working import Working, latex
from elastic.problem import Problem
from elastic.stationarity.certificate import Certificate
from elastic.summary import strict

LATEX_HELP = "print only the working, as a LaTeX document"
WORDS = {True: "yes", False: "no", None: "?"}
_MOST_LINES = 30


def print_notes(problem: Problem) -> None:
    for note in problem.notes:
        print(f"Note: {note}")


def print_some(lines: list[str]) -> None:
    for line in lines[:_MOST_LINES]:
        print(f"  {line}")
    if len(lines) > _MOST_LINES:
        print(f"  … and {len(lines) - _MOST_LINES} more, which --json lists.")


def print_certificate(problem: Problem, certificate: Certificate) -> None:
    """With the multipliers that are not 0, and those of the biactive pairs. A membrane has too many."""
    print(certificate)
    lines = []
    for name, value in ({} if problem.reports_design else certificate.multipliers_by_name).items():
        if not isinstance(value, float | int):
            if any(value) or name in certificate.biactive_names:
                lines.append(f"{name}: η̂_y = {value[0]:.10g}, η̂_w = {value[1]:.10g}")
        elif value:
            lines.append(f"{name}: {value:.10g}")
    if lines:
        print("\nMultipliers (any that is not listed is 0):")
        print_some(lines)
    sys.stdout.flush()


def print_json(value: Any) -> None:
    print(json.dumps(strict(value), allow_nan=False, indent=2))


def print_latex(problem: Problem, workings: Mapping[str, Working]) -> None:
    """One whole document. Several workings each get their heading, and the model's notes go to stderr."""
    for note in problem.notes:
        print(f"Note: {note}", file=sys.stderr)
    parts = [
        rf"\section*{{{latex.text(heading)}}}" * (len(workings) > 1) + "\n" + shown.latex(standalone=False)
        for heading, shown in workings.items()
    ]
    print(latex.document("\n".join(parts) or "No stationary point was found."))


def print_csv(text: str) -> None:
    """The stream ends the lines in the platform's way."""
    print(text.replace("\r\n", "\n"), end="")


def print_table(rows: list[dict[str, str]]) -> None:
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
