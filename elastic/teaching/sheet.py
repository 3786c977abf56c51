"""Problem sheets with their solutions, from a lecturer's own models or from the seeded exercises."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

from elastic.errors import InputError
from elastic.examining.numerals import assignments
from elastic.examining.working import Working, html, latex, wording, working
from elastic.examining.working.blocks import Formulas
from elastic.formatting import subscript
from elastic.modelling import parse
from elastic.problem import Problem
from elastic.stationarity.points import as_vector
from elastic.storage.atomic import write_atomically
from elastic.teaching.practice import LEVELS, Exercise, exercise, hand
from elastic.written import Statement

TASK = "Give the strongest of W, C, M and S that holds at the point, if any. Is the point B-stationary?"
_CHOICES = [f"☐ {choice}" for choice in ("not stationary", *"WCMS", "B", "not B")]
_LISTED = 40  # values of a point
_AS_PRINTED = {"<=": "≤", ">=": "≥", "complements": "⊥", "^2": "²", "*": "", "-": "−"}
_STYLE = """
body { max-width: 46em; margin: 2em auto; padding: 0 1em; font: 11pt/1.4 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.5em; }
h2 { margin: 0 0 0.3em; font-size: 1.1em; }
sub, sup { line-height: 0; }
article { padding: 0.7em 0; border-top: 1px solid #b4bcc6; }
.set article { break-inside: avoid; }
.solution { break-before: page; font-size: 9pt; }
.solution .elastic-working { columns: 22em 2; line-height: 1.3; }
.solution .elastic-working figure svg { width: 15em; }
.exercise { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 0 1em; margin: 0.3em 0 0.6em; }
.exercise dd { margin: 0; padding-left: 1.5em; text-indent: -1.5em; overflow-wrap: anywhere; }
.exercise dd small { margin-left: 1.5em; font-size: inherit; color: #5b6675; }
.boxes { display: flex; flex-wrap: wrap; gap: 0 1.2em; }
@page { font: 9pt system-ui, sans-serif; margin: 18mm; }
@page { @bottom-center { content: "Page " counter(page) " of " counter(pages); } }
@media print { body { max-width: none; margin: 0; print-color-adjust: exact; } }
"""


@dataclass(frozen=True)
class Task:
    number: int
    title: str
    formulas: Formulas
    solution: Working

    @property
    def heading(self) -> str:
        return f"Exercise {self.number}" + f" ({self.title})" * bool(self.title)

    @property
    def answer(self) -> str:
        verdict, said = self.solution.certificate, f"Solution {self.number}: the "
        if verdict.stationarity == "unknown":
            return f"{said}class is unknown"
        if verdict.stationarity == "none":
            return f"{said}point is not {'stationary' if verdict.feasible else 'feasible'}"
        b = {True: " and B-stationary", False: " but not B-stationary", None: ""}[verdict.b_stationary]
        return f"{said}point is {verdict.stationarity}-stationary{b}"


@dataclass(frozen=True, repr=False)
class Sheet:
    """Exercises with their solutions. Get one from `problem_sheet`."""

    title: str
    instructions: str
    tasks: tuple[Task, ...]

    def html(self, *, solutions: bool = True) -> str:
        """The sheet as one page to print, which needs no script and no other file.

        Parameters
        ----------
        solutions
            Whether the solutions follow the exercises. Each begins on a page of its own.
        """
        boxes = "".join(f"<span>{choice}</span>" for choice in _CHOICES)
        tasks = "".join(
            f"<article><h2>{escape(task.heading)}</h2>{_formulas_html(task.formulas)}"
            f'<div class="boxes">{boxes}</div></article>'
            for task in self.tasks
        )
        solved = self.tasks if solutions else ()
        answers = "".join(
            f'<article class="solution"><h2>{task.answer}</h2>{_formulas_html(task.formulas)}'
            f"{task.solution.html()}</article>"
            for task in solved
        )
        # A solution may run over several pages, and each of them says which it is.
        headers = "".join(
            f"body > article:nth-of-type({k}) {{ page: s{k}; }}\n"
            f'@page s{k} {{ @top-right {{ content: "Solution {task.number}"; }} }}\n'
            for k, task in enumerate(solved, 1)
        )
        title = escape(self.title)
        return (
            '<!doctype html><html lang="en"><head><meta charset="utf-8">'
            f'<meta name="viewport" content="width=device-width"><title>{title}</title>'
            f"<style>{_STYLE}{headers}</style></head><body><h1>{title}</h1>"
            f'<p>{escape(self.instructions)}</p><section class="set">{tasks}</section>{answers}</body></html>'
        )

    def latex(self, *, solutions: bool = True) -> str:
        """The sheet as a whole document for pdflatex.

        Parameters
        ----------
        solutions
            Whether the solutions follow the exercises. Each begins on a page of its own.
        """
        plain, boxes = latex.as_latex_text, r" \quad ".join(map(latex.text, _CHOICES))
        parts = [rf"\section*{{{plain(self.title)}}}", plain(self.instructions)]
        for task in self.tasks:
            parts += [
                rf"\subsection*{{{plain(task.heading)}}}",
                rf"{latex.block(task.formulas)}\\*{{}}{boxes}",
            ]
        for task in self.tasks if solutions else ():
            heading = rf"\clearpage\subsection*{{{plain(task.answer)}}}"
            parts += [heading, latex.block(task.formulas), task.solution.latex(standalone=False)]
        return latex.document("\n\n".join(parts))

    def save(self, path: str | PathLike[str], *, solutions: bool = True) -> None:
        """Write the sheet to a file.

        Parameters
        ----------
        path
            Its suffix, ``.html`` or ``.tex``, chooses the format.
        solutions
            Whether the solutions follow the exercises.

        Raises
        ------
        InputError
            If the suffix is another, or the file cannot be written.
        """
        write = {".html": self.html, ".htm": self.html, ".tex": self.latex}.get(Path(path).suffix.lower())
        if write is None:
            raise InputError(f"A sheet is written as .html or .tex, but the file is named {Path(path).name}.")
        write_atomically(Path(path), write(solutions=solutions).encode())

    def _repr_html_(self) -> str:
        look = "width:100%;height:32em;border:0;background:white"
        return f'<iframe sandbox="" style="{look}" srcdoc="{escape(self.html())}"></iframe>'

    def __repr__(self) -> str:
        return f"<Sheet {self.title}: {len(self.tasks)} exercises>"


def problem_sheet(
    exercises: Iterable[Any],
    *,
    title: str = "MPCC stationarity",
    instructions: str = f"{TASK} Show your working.",
) -> Sheet:
    """Make a problem sheet, with worked solutions, from your own models and points.

    Parameters
    ----------
    exercises
        Each is ``(problem, point)`` or ``(problem, point, title)``. The problem may be given as the text
        of a model, and the point as anything that `certify` takes.
    title
        The heading of the sheet.
    instructions
        What the students are asked to do.

    Returns
    -------
    Sheet
        With `html`, `latex` and `save`, each of which can leave the solutions out.

    Raises
    ------
    InputError
        If a model or a point is faulty. The message gives the number of the exercise.

    Examples
    --------
    >>> trap = elastic.parse("var y, w; minimize (y - 1)^2 + (w - 1)^2; y complements w")
    >>> sheet = elastic.problem_sheet([(trap, {"y": 0, "w": 0}), (trap, {"y": 1, "w": 0})], title="Week 7")
    >>> sheet.tasks[0].answer
    'Solution 1: the point is C-stationary but not B-stationary'
    >>> sheet.save("week7.tex")
    """
    tasks = []
    for number, given in enumerate(exercises if isinstance(exercises, Iterable) else (), 1):
        try:
            tasks.append(_task(number, given))
        except InputError as error:
            raise InputError(f"Exercise {number}: {error}") from None
    if not tasks:
        raise InputError("A sheet needs a list of exercises, each as (problem, point).")
    return Sheet(str(title), str(instructions), tuple(tasks))


def _task(number: int, given: Any) -> Task:
    if not (isinstance(given, tuple | list) and len(given) in (2, 3) and isinstance(given[0], Problem | str)):
        raise InputError("It must be (problem, point) or (problem, point, title).")
    problem = parse(given[0]) if isinstance(given[0], str) else given[0]
    place = assignments(problem.variables(as_vector(problem, given[1])), _LISTED)
    statement = problem.statement() or Statement(f"the problem “{problem.name}”", problem.sense < 0)
    title = str(given[2]) if len(given) == 3 else ""
    return Task(number, title, wording.problem(statement, place), working(problem, given[1]))


def practice_sheet(seed: int, level: int) -> Sheet:
    """The hand of seeded exercises that holds this seed. They are numbered by their seeds."""
    seeds, tasks = hand(exercise(seed, level).seed), []
    for k, each in enumerate(seeds, 1):
        dealt, solution = worked(each, level)
        lines = [(word, _lowered(_printed(formula)), "") for word, formula in _lines(dealt)]
        tasks.append(Task(each, f"{k} of {len(seeds)}" * (k != each), Formulas(lines), solution))
    title = f"MPCC stationarity, level {level}: exercises {seeds[0]} to {seeds[-1]}"
    return Sheet(title, f"{LEVELS[level]}. {TASK} Show your working.", tuple(tasks))


def sheet_html(seed: int, level: int) -> str:
    return practice_sheet(seed, level).html()


def sheet_latex(seed: int, level: int) -> str:
    return practice_sheet(seed, level).latex()


def worked(seed: int, level: int) -> tuple[Exercise, Working]:
    dealt = exercise(seed, level)
    return dealt, working(*dealt.as_printed())


def statement_html(dealt: Exercise) -> str:
    """For the screen, where a line may break between terms and values, but not inside one."""

    def set_out(formula: str) -> str:
        pieces = re.split(r"(?<=,) | (?=[+⊥] )(?![^(]*\))", _printed(formula))
        return re.sub(
            r"x(\d)", r"<i>x</i><sub>\1</sub>", " ".join(f"<span>{piece}</span>" for piece in pieces)
        )

    return _definition_list((word, set_out(formula)) for word, formula in _lines(dealt))


def _formulas_html(formulas: Formulas) -> str:
    return _definition_list(
        (word, html.text(formula) + f"<small>({html.text(name)})</small>" * bool(name))
        for word, formula, name in formulas.lines
    )


def _definition_list(lines: Iterable[tuple[str, str]]) -> str:
    return (
        f'<dl class="exercise">{"".join(f"<dt>{word}</dt><dd>{markup}</dd>" for word, markup in lines)}</dl>'
    )


def _lines(dealt: Exercise) -> list[tuple[str, str]]:
    constraints = [("with" * (not k), line) for k, line in enumerate(dealt.constraints)]
    return [("minimise", dealt.objective), *constraints, ("at", dealt.place)]


def _lowered(text: str) -> str:
    return re.sub(r"(?<=x)\d", lambda digit: subscript(int(digit[0])), text)


def _printed(formula: str) -> str:
    for typed, printed in _AS_PRINTED.items():
        formula = formula.replace(typed, printed)
    return formula
