"""The text and a point on the left, and on the right the format or what was found."""

import panel as pn

from dashboard.kit import assets, cards, layout
from dashboard.run.session import Session
from dashboard.tabs.problem.examiner import TAB, Examiner, is_own
from dashboard.tabs.problem.findings import Findings
from dashboard.tabs.problem.method import MethodChooser
from dashboard.tabs.problem.point import PointCard
from dashboard.tabs.problem.source import Source

THREE_PLOTS = 840  # pixels


class Editor(pn.viewable.Viewer):
    """The tab “Your problem”, in which a reader writes a model, solves it and classifies its points.

    While the Session is on a membrane, it explains the format and leaves that run alone.

    Parameters
    ----------
    session : Session
        What it shows and changes. It draws while the Session's tab is "problem".

    Examples
    --------
    >>> Editor(Session(tab="problem")).examiner.view
    'run'
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        source = Source(session, TAB, stylesheets=[layout.when(compact="min-height: 390px")])
        self.examiner = Examiner(session, source.with_model)
        source.param.watch(lambda event: self.examiner.param.update(stale=event.new), "stale")
        source.add(MethodChooser(self.examiner, margin=(0, 7, 8, 7)))
        point = PointCard(
            self.examiner,
            sizing_mode="stretch_width",
            stylesheets=[layout.when(medium="align-self: stretch")],
        )
        inputs = layout.row(
            source, point, wide=(1,), height=0,
            stylesheets=[layout.when(wide="grid-template-rows: minmax(0, 1fr) auto")],
        )  # fmt: skip
        guide = cards.note(assets.text(__file__, "format.html"), margin=(4, 14))
        self._guide = cards.card(
            guide, styles={"overflow": "auto"}, stylesheets=[layout.when(compact="flex: none")]
        )
        self._outputs = layout.column(self._guide)
        self._findings: Findings | None = None
        columns = f"grid-template-columns: minmax(0, 1fr) minmax({THREE_PLOTS}px, 2.2fr); min-height: 640px"
        self._layout = layout.row(
            inputs,
            self._outputs,
            wide=(1, 2),
            medium=(1,),
            height=0,
            stylesheets=[layout.when(wide=columns, compact="align-content: start")],
        )
        session.follow(self._draw, "problem", tab=TAB)
        self.examiner.param.watch(lambda event: self._draw(), "view")

    def __panel__(self) -> pn.Row:
        return self._layout

    def _draw(self) -> None:
        own = is_own(self._session.problem)
        if own and self._findings is None:
            self._findings = Findings(self.examiner)
            self._outputs.insert(0, self._findings)
        self._guide.visible = not own or self.examiner.view == "format"
        if self._findings is not None:
            self._findings.__panel__().visible = own
