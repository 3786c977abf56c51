"""The point under examination, which the views of the tab share. Workers read it and work it."""

from collections.abc import Callable, Sequence
from typing import Any

import param

from dashboard import kinds
from dashboard.kit.files import Files
from dashboard.run import examining, jobs
from dashboard.run.examining import Reading, Readings
from dashboard.run.session import Session
from dashboard.workers import Job
from elastic.errors import shorten
from elastic.examining.stationary import stationary_points
from elastic.problem import Problem
from elastic.records import Point
from elastic.teaching.landscape import Shape, Window

TAB = "problem"
VIEWS = ("run", "multipliers", "working", "attempts", "methods", "format")
OF_A_POINT = ("multipliers", "working")

WithModel = Callable[[Callable[[], object]], object]


def is_own(problem: Problem | None) -> bool:
    return problem is not None and not kinds.kind_of(problem).has_surface


class Examiner(param.Parameterized):
    """While the Session has no point, the run's answer is examined, once the working is in view.

    `with_model` calls back once the Session is on the problem that the editor shows. Whatever the reader
    asks for goes through it, so that no answer is that of a text which has since been edited.
    """

    view = param.String("run", doc="One of VIEWS: what the tab shows beside the picture. See `show`.")
    stale = param.Boolean(False, doc="The editor's text has changed since the Session's problem was read.")
    reading = param.Parameter(None, doc="The Reading on show, or None.")
    readings = param.Parameter((), doc="All those of the point that was given.")
    answered = param.Integer(0, doc="Counts the readings that the reader should be scrolled to.")
    busy = param.Boolean(False)
    fault = param.String("", doc="Why the point has no reading.")
    stationary = param.Parameter(None, doc="The problem's StationaryPoints, once they are listed.")
    listing = param.Boolean(False)
    listing_fault = param.String("")

    def __init__(self, session: Session, with_model: WithModel = lambda then: then()) -> None:
        super().__init__()
        self.session, self.with_model = session, with_model
        self._problem = session.problem
        self._subject: Any = None  # the point's text, or else the result whose answer is examined
        self._job: Job | None = None
        self._listing_job: Job | None = None
        self._awaited = False  # the reader has asked for the next reading, away from where it will show
        session.follow(self._turn, "problem")
        session.follow(self._follow, "problem", "point", "result", "choices", tab=TAB)
        session.follow(self._follow_pair, "selected", tab=TAB)

    def show(self, view: str) -> None:
        self.session.choose("view", "" if view == self._usual_view else view)

    def type(self, text: str, view: str = "working") -> None:
        def examine() -> None:
            self._subject, self._awaited = None, True
            self._turn_to_point(text.strip(), view)
            self._follow()

        self.with_model(examine)

    def click(self, feasible: Shape, view: Window, spot: Sequence[float]) -> None:
        """`feasible` is the set as it was drawn, which an edit of the text makes worthless."""
        if self.stale:
            self._give(examining.clicked, None, view, spot, reveal=False)
            return
        run = [self.session.stage, self.session.result and self.session.result.point]
        ringed = [stage for stage in run if stage and stage.finished] + [each.point for each in self.readings]
        self._give(examining.clicked, feasible, view, spot, ringed, reveal=False)

    def upload(self, files: Files) -> None:
        """A .col file beside a .sol file gives the order of its values."""
        points = [(name, content) for name, content in files if not name.lower().endswith(".col")]
        cols = [content for name, content in files if name.lower().endswith(".col")]
        if len(points) != 1 or (cols and not points[0][0].lower().endswith(".sol")):
            self.refuse("Choose one .sol, JSON or CSV file. A .sol file may come with its .col file.")
            return
        self._give(examining.snapped_file, *points[0], *cols[:1], origin=f"{shorten(points[0][0])}: ")

    def refuse(self, reason: str) -> None:
        """The last point's working goes, or it would pass for that of the refused one."""
        self._forget()
        self.fault, self._awaited = reason, False

    def snap(self) -> None:
        self._give(examining.snapped_text, self.session.point)

    def pick_stationary(self, k: int) -> None:
        point = self.stationary.points[k]
        if self.stale:
            self.type(jobs.point_text(self.session.problem, point))
        else:
            self._give(examining.exact, point, point.sentence, point.certificate)

    def choose(self, reading: Reading) -> None:
        self._subject = self.session.point = reading.text
        self.reading = reading

    def solve_from_here(self) -> None:
        session, reading = self.session, self.reading

        def solve(start: Point) -> None:
            self.busy = False
            self._turn_to_point("", view="run")
            session.open(session.problem, start=start)

        if self.stale:
            self.with_model(lambda: self._ask(jobs.typed_point, reading.text, then=solve))
        else:
            solve(Point(**session.problem.layout.split(reading.point.vector)))

    def list_stationary(self) -> None:
        self.with_model(lambda: self.session.choose("list", "all") if self.stationary is None else None)

    def stop_listing(self) -> None:
        if self._listing_job:
            self._listing_job.cancel()
        self.session.choose("list", "")
        self.listing = False

    @property
    def _usual_view(self) -> str:
        return "working" if self.session.point else "run"

    def _turn_to_point(self, text: str, view: str = "working") -> None:
        with param.parameterized.batch_call_watchers(self.session):
            self.session.point = text
            self.show(view)

    def _turn(self) -> None:
        before, self._problem = self._problem, self.session.problem
        if before is not self._problem:
            if self._listing_job:
                self._listing_job.cancel()
            self._forget()
            self._subject = None
            self.param.update(stationary=None, listing=False, listing_fault="")

    def _follow(self) -> None:
        self._turn()
        session, result, own = self.session, self.session.result, is_own(self.session.problem)
        chosen = session.choices.get("view")
        self.view = chosen if chosen in VIEWS else self._usual_view
        if own and "list" in session.choices and not (self.stationary or self.listing):
            self._list()
        answered = result and result.point and self.view in OF_A_POINT
        subject = (session.point or (result if answered else None)) if own else None
        if subject == self._subject:
            return
        self._forget()
        self._subject = subject
        if isinstance(subject, str):
            self._ask(examining.typed, subject, then=self._keep)
        elif subject:
            call = (result.point, "", result.certificate, session.selected)
            self._ask(examining.exact, *call, then=self._keep)

    def _list(self) -> None:
        def fail(error: Exception) -> None:
            self.stop_listing()
            self.listing_fault = str(error)

        self.param.update(listing=True, listing_fault="")
        self._listing_job = self.session.submit(
            jobs.call, stationary_points, self.session.problem,
            on_item=lambda found: self.param.update(stationary=found, listing=False), on_error=fail,
        )  # fmt: skip

    def _follow_pair(self) -> None:
        """The working of a large model covers the picked pair."""

        def replace(fresh: Readings) -> None:
            readings = tuple(fresh[0] if each is old else each for each in self.readings)
            self.param.update(reading=fresh[0], readings=readings, busy=False)

        if (old := self.reading) and not old.working.whole and not self.busy:
            call = (old.point, old.remark, old.certificate, self.session.selected, old.distance)
            self._ask(examining.exact, *call, then=replace)

    def _give(
        self, job: Callable[..., Readings], *arguments: Any, origin: str = "", reveal: bool = True
    ) -> None:
        view = self.view if self.view in OF_A_POINT else "working"

        def take(readings: Readings) -> None:
            self._subject, self._awaited = readings[0].text, reveal
            self._turn_to_point(readings[0].text, view)
            self._keep(readings)

        self.with_model(lambda: self._ask(job, *arguments, then=take, origin=origin))

    def _keep(self, readings: Readings) -> None:
        answered, self._awaited = self.answered + self._awaited, False
        self.param.update(readings=readings, reading=readings[0], busy=False, answered=answered)

    def _forget(self) -> None:
        if self._job:
            self._job.cancel()
        self.param.update(readings=(), reading=None, busy=False, fault="")

    def _ask(
        self, job: Callable[..., Any], *arguments: Any, then: Callable[[Any], None], origin: str = ""
    ) -> None:
        if self._job:
            self._job.cancel()
        self.param.update(busy=True, fault="")
        self._job = self.session.submit(
            jobs.call, job, self.session.problem, *arguments,
            on_item=then, on_error=lambda error: self.refuse(f"{origin}{error}"),
        )  # fmt: skip
