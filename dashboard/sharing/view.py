"""The header's buttons. They are on every page, so they are one component, which is cheap."""

import json
from collections.abc import Callable
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard import kinds
from dashboard.kit import assets, drafts, files
from dashboard.run import jobs
from dashboard.run.session import TABS, Session
from dashboard.sharing import vectors, writing
from dashboard.sharing.report import report_bytes
from elastic import storage
from elastic.errors import InputError, shorten
from elastic.result import Result

RUN_BYTES = 100_000_000  # that the page loads; Python reads larger files
_BUTTONS = {
    "saved": {"label": "Save run", "hint": "Download the run, once it has ended"},
    "run": {"label": "Load run", "hint": "Open a saved run", "most_files": 1, "most_bytes": RUN_BYTES},
    "report": {"label": "Report", "hint": "Download one HTML file that opens offline"},
}


class Sharing(JSComponent):
    """The buttons that save and load runs. It also saves the page's figures as SVG and PDF.

    On a served page it keeps the address bar, the browser's history and the reader's drafts too.

    Parameters
    ----------
    session : Session
        Whose run is saved or replaced.
    **layout
        Panel's sizes and margins.

    Examples
    --------
    >>> Sharing(Session()).ended
    False
    """

    buttons = param.Dict(_BUTTONS)
    ended = param.Boolean(False)
    working = param.List([], doc="The buttons whose file is on its way.")
    address = param.Dict(None, doc="The query, the tab and lesson, and how often Back was followed.")
    kept = param.Dict({}, doc="The drafts of this visit.")

    _esm = "\n".join(
        [files.SCRIPT, drafts.SCRIPT, *(assets.script(__file__, name) for name in ("link", "view"))]
    )
    _stylesheets = [files.STYLE, ":host > div { display: flex; gap: 6px; }"]  # noqa: RUF012

    def __init__(self, session: Session, **layout: Any) -> None:
        super().__init__(**{"align": "center", "margin": (0, 3), **layout})
        self._session, self._returns = session, 0
        self._arrivals = files.Arrivals(self.load, self._complain, 1, RUN_BYTES)
        self.on_msg(lambda event: self._receive(**event.data))
        session.follow(lambda: self.param.update(ended=session.result is not None), "result")
        if pn.state.curdoc and pn.state.curdoc.session_context:
            session.drafts.param.watch(lambda event: self.param.update(kept=event.new), "kept")
            self.kept = session.drafts.kept
            session.follow(self._write_address, *writing.WRITTEN)

    def load(self, uploaded: files.Files) -> None:
        """Show a saved run, once a worker has read it. A fault goes into the Session's notice.

        Parameters
        ----------
        uploaded : list of (str, bytes)
            The name and the content of one file.

        Examples
        --------
        >>> session = Session()
        >>> Sharing(session).load([("empty.run", b"")])
        >>> while session.tick():
        ...     pass
        >>> session.notice.startswith("empty.run was not loaded.")
        True
        """
        name, content = uploaded[0]
        self._work("run", f"{shorten(name)} was not loaded.", self._show, storage.loads, content)

    def _receive(self, to: str, **message: Any) -> None:
        session = self._session
        match to:
            case "run":
                self._arrivals.take(message)
            case "saved" if session.result:
                self._download(to, ".run", storage.dumps, session.result)
            case "report" if session.result:
                self._download(to, ".html", report_bytes, session.result, session.tau, session.rho)
            case "figure":
                self._save_figure(message["figure"], message["format"])
            case "drafts":
                session.drafts.receive(json.loads(message["values"]))
            case "back":
                self._go_back(message["place"], message["returns"])
            case "copied":
                refused = "The browser would not copy the link. Copy it from the address bar."
                self._complain(
                    writing.left_out(session) or (session.notice if message["copied"] else refused)
                )

    def _write_address(self) -> None:
        session = self._session
        place = f"lessons/{session.lesson}" if session.tab == "lessons" else session.tab
        now = {"query": writing.write_query(session), "place": place, "returns": self._returns}
        if now != self.address:
            self.address = now

    def _go_back(self, place: str, returns: int) -> None:
        session, (tab, _, lesson) = self._session, place.partition("/")
        self._returns = returns
        if tab in TABS:
            session.param.update(tab=tab, lesson=lesson if tab == "lessons" else session.lesson)
        self._write_address()

    def _show(self, result: Result) -> None:
        session = self._session
        session.show(result, uploaded=True)
        if session.tab != "inspector":
            session.tab = "solve" if kinds.kind_of(result.problem).has_surface else "problem"

    def _save_figure(self, name: str, suffix: str) -> None:
        try:
            filename, call = vectors.job(self._session, name, suffix)
        except InputError as error:
            self._complain(str(error))
        else:
            self._download("figure", f"-{filename}", *call)

    def _download(self, button: str, ending: str, *call: Any) -> None:
        name = files.file_stem(self._session.problem.name) + ending
        self._work(
            button, f"{name} was not written.", lambda data: self._send_msg(files.saving(name, data)), *call
        )

    def _work(self, button: str, failure: str, use: Callable[[Any], object], *call: Any) -> None:
        def end(error: Exception | None = None) -> None:
            self.working = [each for each in self.working if each != button]
            if error:
                self._complain(f"{failure} {error}")

        self.working = [*self.working, button]
        self._session.submit(jobs.call, *call, on_item=use, on_error=end, on_done=end)

    def _complain(self, message: str) -> None:
        self._session.notice = message
