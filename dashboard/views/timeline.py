"""A slider over the entries of a run."""

from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.kit import assets
from dashboard.kit.typeset import signs
from dashboard.run.session import Session
from dashboard.views import entries
from elastic.records import Attempt, Level, Step


class TimelineSlider(JSComponent):
    stops = param.List([])
    cursor = param.Integer(-1)
    heard = param.Integer(0, doc="The number of the last move that `cursor` takes into account.")

    _esm = assets.script(__file__, "timeline")
    _stylesheets = [assets.stylesheet(__file__, "timeline")]  # noqa: RUF012


def _kind(entry: entries.Entry) -> str:
    """A class of the style sheet."""
    if isinstance(entry, Attempt):
        return "kept" if entry.kept else "dropped"
    if isinstance(entry, Level):
        return "coarse"
    return "raised" if isinstance(entry, Step) and entry.raised else ""


class Timeline(pn.viewable.Viewer):
    """`coarse` puts the levels of a coarse start before the stages, for a tab that can draw them."""

    def __init__(self, session: Session, tab: str | None = None, coarse: bool = False, **layout: Any) -> None:
        super().__init__()
        self._session, self._coarse = session, coarse
        self._slider = TimelineSlider(**{"sizing_mode": "stretch_width", "height": 46, "margin": 0, **layout})
        self._slider.on_msg(self._scrub)
        session.follow(self._draw, "timeline", "cursor", "coarse_levels", "coarse_level", tab=tab)

    def __panel__(self) -> TimelineSlider:
        return self._slider

    @property
    def _skipped(self) -> int:
        return 0 if self._coarse else len(self._session.coarse_levels)

    def _draw(self) -> None:
        session = self._session
        stops = [
            {
                "tick": entries.tick(entry),
                "label": entries.label(entry),
                "sentence": signs(entries.sentence(entry)),
                "kind": _kind(entry),
            }
            for entry in session.entries[self._skipped :]
        ]
        self._slider.param.update(stops=stops, cursor=session.position if self._coarse else session.cursor)

    def _scrub(self, event: Any) -> None:
        self._session.go_to(self._skipped + int(event.data["position"]))
        self._slider.heard = event.data["move"]
