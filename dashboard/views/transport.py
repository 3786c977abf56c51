"""Run, Pause, Step, Stop and the speed."""

from typing import Any

import panel as pn

from dashboard.kit import widgets
from dashboard.kit.tips import explain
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
        self._run = widgets.button("Run", session.run, color="primary", width=54)
        self._pause = widgets.button("Pause", session.pause, width=54)
        self._step = widgets.button("Step", session.step, width=54)
        self._stop = widgets.button("Stop", session.stop, width=54)
        self._speed = widgets.select("Speed", options=PACES, width=102)
        controls = (self._run, self._pause, self._step, self._stop, self._speed)
        self._layout = pn.Row(*(explain(each, _MEANINGS[each.label]) for each in controls), **layout)
        session.follow(self._draw, "problem", "state", "pace", "stage", "coarse_level", tab=tab)
        self._speed.param.watch(lambda event: session.param.update(pace=event.new), "value")

    def __panel__(self) -> pn.Row:
        return self._layout

    def _draw(self) -> None:
        session = self._session
        moving = session.state in (State.RUNNING, State.QUEUED)
        self._run.disabled = moving or session.problem is None
        self._pause.disabled = not moving
        self._step.disabled = not session.can_step
        self._stop.disabled = not (moving or session.state is State.PAUSED)
        paces = PACES if session.pace in PACES.values() else {**PACES, f"{session.pace:g} s": session.pace}
        self._speed.param.update(options=paces, value=session.pace)
