"""The whole page: a header, and tabs that are built when they are first opened."""

from pkgutil import resolve_name
from typing import Any

import panel as pn

import elastic
from dashboard.session import TABS, Session

TITLE = "Elastic mode for MPCCs"
OPENING_PROBLEM = "pr-2-16"
EXTENSIONS = ("plotly", "tabulator", "mathjax")

# Each view takes the Session, and is imported when its tab is first opened.
VIEWS = {
    "solve": "dashboard.solve_tab:SolveTab",
}


class Dashboard(pn.viewable.Viewer):
    def __init__(self, session: Session | None = None, **layout: Any) -> None:
        super().__init__()
        self.session = session = session or Session()
        self._tabs: dict[str, pn.Column] = {}
        self._body = pn.Column(sizing_mode="stretch_both")
        tabs = {TABS[name]: name for name in TABS if name in VIEWS}
        navigation = pn.widgets.RadioButtonGroup.from_param(session.param.tab, options=tabs)
        self._layout = pn.Column(navigation, self._body, sizing_mode="stretch_both", **layout)
        session.follow(self._open_tab, "tab")

    def __panel__(self) -> pn.Column:
        return self._layout

    def _open_tab(self) -> None:
        name = self.session.tab
        if name not in self._tabs:
            self._tabs[name] = pn.Column(resolve_name(VIEWS[name])(self.session), sizing_mode="stretch_both")
            self._body.append(self._tabs[name])
        for other, tab in self._tabs.items():
            tab.visible = other == name


def serve() -> None:
    """Build the page for one browser tab of a Panel server."""
    pn.extension(*EXTENSIONS)
    session = Session()
    problem, options = elastic.load(OPENING_PROBLEM), None
    session.open(problem, options, run=False)
    Dashboard(session).servable(title=TITLE)
    pn.state.onload(session.run)
