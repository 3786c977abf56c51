"""The verdict, following a Session's run."""

from typing import Any

import panel as pn

from dashboard.run import jobs
from dashboard.run.session import Session
from dashboard.views.verdict import Verdict
from elastic.records import Attempt, Stage
from elastic.stationarity.certificate import Certificate


def stands_to_the_end(stage: Stage, timeline: tuple[Stage, ...]) -> bool:
    later = timeline[timeline.index(stage) + 1 :]
    return all(isinstance(each, Attempt) and not each.kept for each in later)


class RunVerdict(pn.viewable.Viewer):
    """The answer's certificate, or that of an earlier exact point at the cursor. Steps are infeasible."""

    def __init__(self, session: Session, tab: str | None = None, scope: bool = True, **options: Any) -> None:
        """Without `scope`, it leaves the answer's scope and bound, and how the run ended, to another view."""
        super().__init__()
        self._session, self._scope = session, scope
        self._verdict = Verdict(**options)
        self._earlier: dict[Stage, Certificate | str] = {}  # a string says why there is none
        session.follow(self._draw, "stage", "result", tab=tab)

    def __panel__(self) -> pn.pane.HTML:
        return self._verdict.__panel__()

    def _draw(self) -> None:
        result, stage = self._session.result, self._session.stage
        self._earlier = {key: found for key, found in self._earlier.items() if key in self._session.timeline}
        found: Certificate | str
        timeline = self._session.timeline
        if result is None:
            found, where = "The verdict comes when the run has ended.", ""
        elif stage is None or not stage.finished or stands_to_the_end(stage, timeline):
            found = result.certificate or f"There is no certificate. {result.message * self._scope}"
            where = (
                "" if stage is None or stage.finished or stage is timeline[-1] else "At the end of the run:"
            )
        else:
            found, where = self._certificate(stage), f"At {stage.label}:"
        if isinstance(found, str):
            self._verdict.param.update(certificate=None, message=found, run=None)
        else:
            run = result if self._scope and found is result.certificate else None
            self._verdict.param.update(certificate=found, message=where, run=run)

    def _certificate(self, stage: Stage) -> Certificate | str:
        def keep(found: Certificate | str) -> None:
            self._earlier[stage] = found
            self._draw()

        if stage not in self._earlier:
            self._earlier[stage] = f"Certifying the point at {stage.label}…"
            self._session.submit(
                jobs.call, jobs.certify_stage, self._session.problem, stage,
                on_item=keep, on_error=lambda error: keep(f"There is no certificate. {error}"),
            )  # fmt: skip
        return self._earlier[stage]
