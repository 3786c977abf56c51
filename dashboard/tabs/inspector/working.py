"""The working for the picked pair, which a worker writes."""

from collections.abc import Callable

import panel as pn

from dashboard.kit import cards, tips
from dashboard.run import crossing as crossings
from dashboard.run.session import Session
from dashboard.tabs.inspector.lookup import Lookup
from dashboard.tabs.inspector.parts import heading
from dashboard.views.working import WorkingView
from elastic.examining.working import MultiplierSet, Working
from elastic.layout import MANY_PAIRS

_ABOUT = "The reasons for the verdict, as on paper. For a large model, the picked pair’s part of them."


class WorkingCard(pn.viewable.Viewer):
    def __init__(self, session: Session, redraw: Callable[[], object]) -> None:
        super().__init__()
        self._session = session
        self._lookup = Lookup(session, crossings.work_out, redraw)
        self._view = WorkingView(sizing_mode="stretch_width", margin=(4, 10, 8, 10))
        self._layout = cards.card(heading(tips.tip("The working", _ABOUT)), self._view)

    def __panel__(self) -> pn.Column:
        return self._layout

    def draw(self, pair: int | None) -> MultiplierSet | None:
        """Gives all the multipliers of the picked pair, once they are known and if it is biactive."""
        found = self._find(pair)
        if isinstance(found, str):
            self._view.param.update(working=None, message=found)
            return None
        self._view.working = found
        return next((each for each in found.sets if each.pair == pair), None)

    def _find(self, pair: int | None) -> Working | str:
        session = self._session
        stage, result = session.stage, session.result
        if not (stage and stage.finished):
            return "The working is for an exact point, such as the finish."
        if pair is None and session.problem.layout.n_pairs >= MANY_PAIRS:
            return "Pick an index to see its working."
        certificate = result.certificate if result and stage is session.timeline[-1] else None
        found = self._lookup.get((stage, pair), session.problem, stage, pair, certificate)
        if isinstance(found, Exception):
            return f"There is no working. {found}"
        return found or "Working it out…"
