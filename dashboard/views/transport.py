"""Run, Pause, Step, Stop and the speed."""

from typing import Any

import panel as pn

from dashboard.kit import form
from dashboard.run.session import PACES, Session, State

_MEANINGS = {
    "Run": "Solve from the start, or go on after a pause.",
    "Pause": "Hold the picture.",
    "Step": "Show one more entry of the timeline, then pause.",
    "Stop": "End the run. The steps so far are kept, and so is a search’s best answer.",
    "Speed": "How long each entry of the timeline stays on screen. It never changes the result.",
}


class Transport(pn.viewable.Viewer):
    def __init__(self, session: Session, tab: str | None = None, **layout: Any) -> None:
        super().__init__()
        self._session = session
        self.form = form.Form(**{"sizing_mode": None, **layout})
        session.follow(self._draw, "problem", "state", "pace", "stage", "coarse_level", tab=tab)

    def __panel__(self) -> form.Form:
        return self.form

    def _draw(self) -> None:
        session = self._session
        moving = session.state in (State.RUNNING, State.QUEUED)
        actions = {
            "Run": (session.run, not moving and session.problem is not None),
            "Pause": (session.pause, moving),
            "Step": (session.step, session.can_step),
            "Stop": (session.stop, moving or session.state is State.PAUSED),
        }
        buttons = [
            form.button(
                label,
                _MEANINGS[label],
                act,
                disabled=not can,
                classes="primary" * (label == "Run"),
                style="width: 54px",
            )
            for label, (act, can) in actions.items()
        ]
        paces = {seconds: label for label, seconds in PACES.items()}
        paces.setdefault(session.pace, f"{session.pace:g} s")
        speed = form.select(
            "Speed", _MEANINGS["Speed"], float(session.pace), paces, self._pace, style="width: 102px"
        )
        self.form.show([*buttons, speed])

    def _pace(self, seconds: float) -> None:
        self._session.pace = seconds
