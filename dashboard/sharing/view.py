"""The header's buttons."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.kit import assets
from dashboard.kit.drafts import DraftStore
from dashboard.kit.files import STYLE, Download, Files, Upload, file_stem
from dashboard.run import errands
from dashboard.run.session import Session
from dashboard.sharing import address
from dashboard.sharing.report import report_bytes
from elastic import storage
from elastic.errors import shorten
from elastic.membrane import Membrane
from elastic.result import Result

RUN_BYTES = 100_000_000  # that the page loads; Python reads larger files


class LinkButton(JSComponent):
    query = param.String()

    _esm = assets.script(__file__, "link")
    _stylesheets = [STYLE]  # noqa: RUF012


class Sharing(pn.viewable.Viewer):
    """In a notebook it leaves the address bar alone, which is Jupyter's."""

    def __init__(self, session: Session, **layout: Any) -> None:
        super().__init__()
        self._session = session
        look: dict[str, Any] = {"margin": (0, 3), "align": "center"}
        self._save = Download("Save run", self._save_run, hint="Download the run, once it has ended", **look)
        self._load = Upload(
            "Load run", self.load, self._complain, hint="Open a saved run", most_bytes=RUN_BYTES,
            css_classes=["upload-run"], **look,
        )  # fmt: skip
        self._report = Download(
            "Report", self._write_report, hint="Download one HTML file that opens offline", **look
        )
        self._layout = pn.Row(self._save, self._load, self._report, **{"align": "center", **layout})
        session.follow(self._enable, "result")
        if pn.state.curdoc and pn.state.curdoc.session_context:
            link = LinkButton(**look)
            link.on_msg(lambda event: self._copied(event.data["copied"]))
            self._layout.extend([link, DraftStore(session.drafts)])
            session.follow(
                lambda: link.param.update(query=address.write_query(session)),
                "problem",
                "options",
                "start",
                *address.VIEW,
            )

    def __panel__(self) -> pn.Row:
        return self._layout

    def load(self, uploaded: Files) -> None:
        name, content = uploaded[0]
        self._work(self._load, f"{shorten(name)} was not loaded.", self._show, storage.loads, content)

    def _enable(self) -> None:
        self._save.disabled = self._report.disabled = self._session.result is None

    def _show(self, result: Result) -> None:
        session = self._session
        session.notice = ""
        session.show(result, uploaded=True)
        if session.tab != "inspector":
            session.tab = "solve" if isinstance(result.problem, Membrane) else "problem"

    def _save_run(self) -> None:
        self._download(self._save, "run", storage.dumps)

    def _write_report(self) -> None:
        session = self._session
        self._download(self._report, "html", report_bytes, session.tau, session.rho)

    def _download(self, button: Download, suffix: str, write: Callable[..., bytes], *arguments: Any) -> None:
        if result := self._session.result:
            name = f"{file_stem(result.problem.name)}.{suffix}"
            self._work(
                button,
                f"{name} was not written.",
                lambda data: button.send(name, data),
                write,
                result,
                *arguments,
            )

    def _work(
        self, button: Download | Upload, failure: str, use: Callable[[Any], object], *call: Any
    ) -> None:
        def fail(error: Exception) -> None:
            button.busy = False
            self._complain(f"{failure} {error}")

        button.busy = True
        self._session.submit(
            errands.call, *call, on_item=use, on_error=fail, on_done=lambda: button.param.update(busy=False)
        )

    def _copied(self, copied: bool) -> None:
        if missing := address.left_out(self._session):
            self._complain(missing)
        elif not copied:
            self._complain("The browser would not copy the link. Copy it from the address bar.")

    def _complain(self, message: str) -> None:
        self._session.notice = message
