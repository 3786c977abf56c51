"""The jobs that examine a reader's point, however it was given. Nothing here imports Panel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dashboard.run.jobs import CERTIFY_SECONDS, point_text, typed_point
from elastic.errors import InputError
from elastic.examining import point_files
from elastic.examining.snap import snap
from elastic.examining.working import Working, working
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Attempt, Point
from elastic.result import Result
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.stationarity.points import PointLike
from elastic.status import Status
from elastic.teaching import landscape, pointing
from elastic.teaching.landscape import Shape, Window


@dataclass(frozen=True, eq=False)
class Reading:
    """One exact point with its working. What a solver returned may have several."""

    point: Point
    text: str
    working: Working
    remark: str = ""  # on where the point came from
    distance: float = 0.0  # by which it was moved
    as_typed: bool = False  # and so perhaps only nearly feasible

    @property
    def certificate(self) -> Certificate:
        return self.working.certificate


Readings = tuple[Reading, ...]


def exact(
    problem: Problem,
    point: Point,
    remark: str = "",
    certificate: Certificate | None = None,
    pair: int | None = None,
    distance: float = 0.0,
) -> Readings:
    certificate = certificate or certify(problem, point, time_limit=CERTIFY_SECONDS)
    shown = working(problem, point, pair=pair, certificate=certificate)
    return (Reading(point, point_text(problem, point), shown, remark, distance),)


def typed(problem: Problem, text: str) -> Readings:
    return (replace(exact(problem, typed_point(problem, text))[0], as_typed=True),)


def clicked(
    problem: Problem,
    feasible: Shape | None,
    view: Window,
    click: Sequence[float],
    ringed: Sequence[Point] = (),
) -> Readings:
    """A click beside a `ringed` point means that very point, unless a corner is nearer."""
    if not landscape.is_planar(problem):
        raise InputError("The edited model has not two variables, so a click gives no point of it.")
    if ringed:
        spots = [list(problem.variables(point.vector).values()) for point in ringed]
        hit = pointing.marked(np.vstack([spots, pointing.corners(problem, view)]), view, click)
        if hit is not None and hit < len(ringed):
            return exact(problem, ringed[hit])
    drawn = feasible or landscape.survey(problem, view).feasible
    v = problem.lift(pointing.aim(problem, drawn, view, click))
    return exact(problem, Point(**problem.layout.split(v)))


def snapped_text(problem: Problem, text: str) -> Readings:
    return _snapped(problem, point_files.typed_point(problem, text))


def snapped_file(problem: Problem, filename: str, content: bytes, col: bytes | None = None) -> Readings:
    given = point_files.read_point(problem, content, filename, col=col)
    return _snapped(problem, given, *given.notes)


def _snapped(problem: Problem, given: PointLike, *notes: str) -> Readings:
    first = snap(problem, given)
    remark = " ".join([first.sentence, *notes])
    return tuple(
        exact(problem, each, remark, distance=each.distance)[0] for each in (first, *first.alternatives)
    )


def is_given(entry: object) -> bool:
    """Whether an entry of a timeline is a reader's own point, which no solver has found."""
    return isinstance(entry, Attempt) and entry.method == "given"


def as_result(problem: Problem, options: Options, reading: Reading) -> Result:
    """A run with one entry, for the inspector."""
    point, certificate = reading.point, reading.certificate
    if certificate.multipliers is None:
        raise InputError("The inspector needs multipliers, and none were found for this point.")
    why = "This point was given, not solved for."
    given = Attempt(
        x=point.x, y=point.y, w=point.w, z=point.z,
        objective=certificate.objective, reached=certificate.objective, multipliers=certificate.multipliers,
        iterations=0, evaluations=0, seconds=0.0,
        number=1, method="given", why=why, ending=reading.remark, kept=True, exact=True, recovery=False,
    )  # fmt: skip
    return Result.from_timeline(
        [given], problem=problem, options=options, status=Status.SOLVED, message=why,
        certificate=certificate, start=Point(**problem.layout.split(point.vector)),
    )  # fmt: skip
