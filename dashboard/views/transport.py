"""Run, Pause, Step, Stop and the speed."""

from typing import Any

import param
from panel.custom import JSComponent

from dashboard.kit import assets
from dashboard.run.session import PACES, Session, State

_MEANINGS = {
    "Run": "Solve from the start, or go on after a pause.",
    "Pause": "Hold the picture.",
    "Step": "Show one more entry of the timeline, then pause.",
    "Stop": "End the run. The steps so far are kept, and so is a search’s best answer.",
    "Speed": "How long each entry of the timeline stays on screen. It never changes the result.",
}


class Transport(JSComponent):
    meanings = param.Dict(_MEANINGS)
    paces = param.Dict(PACES)
    enabled = param.String(doc="The labels of the buttons that can be pressed.")
    pace = param.Number(0)

    _esm = assets.script(__file__, "transport")
    _stylesheets = [assets.stylesheet(__file__, "transport")]  # noqa: RUF012

    def __init__(self, session: Session, tab: str | None = None, **layout: Any) -> None:
        super().__init__(**{"margin": 0, **layout})
        self._session = session
        self.on_msg(lambda event: self._receive(event.data))
        session.follow(self._draw, "problem", "state", "pace", "stage", "coarse_level", tab=tab)

    def _receive(self, message: dict[str, Any]) -> None:
        session = self._session
        if "pace" in message:
            session.pace = message["pace"]
        elif (
            message["press"].capitalize() in self._enabled()
        ):  # a second click can overtake the first's answer
            getattr(session, message["press"])()

    def _enabled(self) -> list[str]:
        session = self._session
        moving = session.state in (State.RUNNING, State.QUEUED)
        possible = {
            "Run": not moving and session.problem is not None,
            "Pause": moving,
            "Step": session.can_step,
            "Stop": moving or session.state is State.PAUSED,
        }
        return [label for label, can in possible.items() if can]

    def _draw(self) -> None:
        self.param.update(enabled=" ".join(self._enabled()), pace=self._session.pace)
