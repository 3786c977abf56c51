"""The .sol files of SCIP and Gurobi, which hold a name and a value on each line."""

import re
from collections.abc import Sequence

from elastic.errors import InputError, shorten
from elastic.examining.point_files.names import Names
from elastic.examining.point_files.values import GivenPoint, number, some_of
from elastic.problem import Problem

# SCIP's headings, and MIPLIB's. Both leave out the zeros.
_HEADING = re.compile(r"(?m)^[ \t]*(?:solution status:|objective value:|=obj=|no solution available)")
_GUROBI = re.compile(r"(?m)^# (?:Objective value =|Solution for model)")
_NO_SOLUTION = re.compile(r"(?m)^[ \t]*(?:no solution available|=infeas=)")
_SCIPS_OWN = ("nlobjvar", "quadobjvar", "objconstant")  # which it adds to state the objective


def is_named_sol(text: str) -> bool:
    return bool(_HEADING.search(text) or _GUROBI.search(text))


def from_named_sol(problem: Problem, text: str, aliases: Sequence[Sequence[str]]) -> GivenPoint:
    """Each of `aliases` is another list of names for the problem's variables, in their order."""
    if _NO_SOLUTION.search(text):
        raise InputError("The .sol file holds no values of the variables: its solver found no solution.")
    names, given = Names(problem.variable_index), _entries(text)
    for helper in _SCIPS_OWN:
        if helper not in names:
            given.pop(helper, None)
    own = {name: names.find(name) for name in given}
    if strangers := [name for name in given if name not in names]:
        tables = (dict(zip(other, problem.variable_index, strict=True)) for other in aliases)
        if not (own := next((table for table in tables if given.keys() <= table.keys()), {})):
            raise InputError(f"The problem has no variable {some_of(strangers)}, which the .sol file names.")
    point = GivenPoint()
    for name, value in given.items():
        point.add(own[name], value)
    zeros = [name for name in problem.variable_index if name not in point]
    if zeros and _HEADING.search(text):
        point = GivenPoint((name, point.get(name, 0.0)) for name in problem.variable_index)
        point.notes = (f"SCIP leaves out zeros, so these were taken to be 0: {some_of(zeros)}.",)
    return point


def _entries(text: str) -> GivenPoint:
    given = GivenPoint()
    for at, line in enumerate(text.split("\n"), 1):
        entry = line.partition("(obj:")[0].strip()
        if not entry or entry.startswith("#") or _HEADING.match(entry):
            continue
        *name, cell = entry.rsplit(None, 1)
        if not name or (value := number(cell)) is None:
            raise InputError(
                f"Line {at} of the .sol file should be a name and a finite number, not “{shorten(line)}”. "
                "An AMPL solver's file would have a line “Options”."
            )
        given.add(name[0], value)
    return given
