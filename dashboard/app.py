"""The whole page: a header, and tabs that are built when they are first opened."""

from pkgutil import resolve_name
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard import kinds
from dashboard.kit import assets, layout, theme
from dashboard.run.session import TABS, Session
from dashboard.server import startup
from dashboard.server.page import TITLE
from dashboard.sharing import Sharing, open_address
from dashboard.tabs.lessons import SLUGS
from dashboard.views.banner import Banner
from dashboard.views.glossary import term
from dashboard.views.traces.figure import blank_plots

OPENING_PROBLEM = "pr-2-16"

# Each view takes the Session.
VIEWS = {
    "solve": "dashboard.tabs.solve.view:SolveTab",
    "inspector": "dashboard.tabs.inspector:Inspector",
    "problem": "dashboard.tabs.problem:Editor",
    "table": "dashboard.tabs.table.view:Table",
    "lessons": "dashboard.tabs.lessons:Lessons",
}

# A browser learns of custom components when it connects, so all of them must be defined by then.
_VIEW_CLASSES = {name: resolve_name(path) for name, path in VIEWS.items()}

_PADDED = {"padding": "5px 8px 8px", "box-sizing": "border-box"}
_BRAND = f"""<div class="brand">
<svg width="22" height="22" viewBox="0 0 22 22" fill="none" aria-hidden="true">
<path d="M3 2v17h17" stroke="{theme.ACCENT}" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"/>
<path d="M8 2q0 12 12 12" stroke="{theme.MEMBRANE}" stroke-width="2.5" stroke-linecap="round"/>
</svg><span>{TITLE.replace("MPCCs", term("MPCC", "MPCCs"))}</span></div>"""


class Navigation(JSComponent):
    """The title and the tabs' buttons, as one object: each object costs every session some milliseconds."""

    brand = param.String(_BRAND)
    titles = param.Dict(TABS)
    tab = param.String()

    _esm = assets.script(__file__, "navigation")


class Dashboard(pn.viewable.Viewer):
    """The whole page. It needs no template.

    Parameters
    ----------
    session : Session, optional
        The state to show. By default, a new one with the opening problem.
    **sizes
        Panel's layout parameters. In a notebook, call `pn.extension()` and give a `height`.

    Examples
    --------
    >>> Dashboard(height=700).session.problem.name
    'pr-2-16'
    """

    def __init__(self, session: Session | None = None, **sizes: Any) -> None:
        super().__init__()
        self.session = session = session or Session()
        if session.problem is None:
            session.open(kinds.instance(OPENING_PROBLEM), run=False)
        self._tabs: dict[str, pn.Column] = {}
        self._layout = layout.page(self._header(), Banner(session), **sizes)
        session.follow(self._open_tab, "tab")

    def __panel__(self) -> pn.Column:
        return self._layout

    def _header(self) -> pn.Row:
        session = self.session
        look: dict[str, Any] = {"stylesheets": [assets.stylesheet(__file__, "page")], "margin": 0}
        navigation = Navigation(tab=session.tab, css_classes=["navigation"], **look)
        navigation.on_msg(lambda event: event.data in VIEWS and session.param.update(tab=event.data))
        session.follow(lambda: navigation.param.update(tab=session.tab), "tab")
        return pn.Row(
            navigation, Sharing(session), css_classes=["header"], sizing_mode="stretch_width", **look
        )

    def _open_tab(self) -> None:
        name = self.session.tab
        for other, tab in self._tabs.items():
            tab.visible = other == name
        if name not in self._tabs:
            view = _VIEW_CLASSES[name](self.session)
            self._tabs[name] = layout.column(view, styles=_PADDED, css_classes=["tab", f"tab-{name}"])
            self._layout.append(self._tabs[name])
        if len(self._tabs) > 1:
            self.session.drawn = True


def preload() -> None:
    """Compute what all sessions share, so that the first visitor does not wait for it."""
    kinds.instance(OPENING_PROBLEM)
    blank_plots()


def serve() -> None:
    """Build the page for one browser tab of a Panel server, and start its run once it is drawn.

    A script for `panel serve` needs nothing else: `from dashboard.app import serve; serve()`.

    Raises
    ------
    SystemExit
        If the server's password or the workers' limits are set wrongly. This ends the server.

    Examples
    --------
    Outside a server, the page is built and nothing is shown.

    >>> serve()
    """
    document = pn.state.curdoc
    query = startup.begin_session(document) if document and document.session_context else ""
    session = Session(drawn=False)
    start = open_address(session, query, OPENING_PROBLEM, SLUGS)
    Dashboard(session).servable(title=TITLE, location=False)
    session.when_drawn(start)
    if session.tab not in ("solve", "lessons"):  # a lesson needs no run, until its reader opens another tab
        pn.state.onload(lambda: setattr(session, "drawn", True))
