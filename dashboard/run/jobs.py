"""Short jobs for workers, so that no one's input holds up the server. Nothing here imports Panel."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from elastic import modelling
from elastic.errors import InputError
from elastic.examining import point_files
from elastic.modelling.definitions import OUTDATED
from elastic.problem import Problem
from elastic.records import Point, Stage
from elastic.stationarity.certification import certify
from elastic.stationarity.points import as_vector

CERTIFY_SECONDS = 20.0  # that a reader is kept waiting for a certificate or an estimate


def call(function: Callable[..., Any], *arguments: Any) -> Iterator[Any]:
    """An importable plain function as a job."""
    yield function(*arguments)


def read_model(name: str, content: bytes, beside: dict[str, Any]) -> Problem:
    """`beside` has the contents of any col, row and dat files."""
    return modelling.read_bytes(content, name, **beside)


def read_text(text: str, name: str, data: str) -> Problem:
    return modelling.parse(text, name, data if data.strip() else None)


def typed_point(problem: Problem, text: str) -> Point:
    return Point(**problem.layout.split(as_vector(problem, point_files.typed_point(problem, text))))


def typed_design(problem: Problem, text: str) -> Point:
    """The point that follows from a design, which is numbers with spaces between them."""
    try:
        x = np.array(text.split(), dtype=float)
    except ValueError:
        x = np.empty(0)
    size = problem.layout.split(problem.start)["x"].size
    if x.size != size or not np.isfinite(x).all() or (v := problem.state(x)) is None:
        raise InputError(f"It must be the {size} numbers of a design.")
    return Point(**problem.layout.split(v))


def point_text(problem: Problem, point: Point) -> str:
    """As one would type it, with no digit lost."""
    return ", ".join(f"{name} = {_exactly(value)}" for name, value in problem.variables(point.vector).items())


def _exactly(value: float) -> str:
    decimal, fraction = repr(value + 0.0).removesuffix(".0"), Fraction(value).limit_denominator(1000)
    return str(fraction) if float(fraction) == value and len(decimal) > 8 > len(str(fraction)) else decimal


def certify_stage(problem: Problem, stage: Stage) -> Any:
    return certify(problem, stage, time_limit=CERTIFY_SECONDS)


class Written(NamedTuple):
    text: str = ""
    data: str = ""
    current: bool = False  # read again, it gives the same problem; an old run's text may not


def written(problem: Problem | None) -> Written:
    """Empty for a problem that was not written as text."""
    try:
        definition = problem.definition() if problem else {}
    except InputError:
        return Written()
    if problem is None or definition.get("kind") != "text":
        return Written()
    return Written(definition["source"], definition.get("data") or "", OUTDATED not in problem.notes)


def source_of(problem: Problem | None) -> str:
    """The text of a problem with any data after it, to be read by a person."""
    text, data, _ = written(problem)
    return f"{text}\n\n# The data\n{data}" if data else text
