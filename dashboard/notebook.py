"""The dashboard and its views in Jupyter. `dashboard` exports these functions without importing them."""

import asyncio
import io
import sys
from contextlib import suppress
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import quote

import panel as pn
from bokeh.models import ImportedStyleSheet, InlineStyleSheet
from panel.io.notebook import replace_inline_css
from panel.io.resources import CDN_DIST, patch_stylesheet

import elastic
from dashboard import kinds
from dashboard.app import OPENING_PROBLEM, Dashboard
from dashboard.kit import cards, layout
from dashboard.run.presets import default_preset
from dashboard.run.session import Session
from dashboard.server.page import KEEP_EARLY_MESSAGES, STOP_ECHOES
from dashboard.tabs.inspector import Inspector
from dashboard.views.membrane.view import MembraneView
from dashboard.views.timeline import Timeline
from dashboard.workers import warm_up
from elastic.storage.atomic import write_atomically

_FLUSH_SECONDS = 0.1
_MENDING = f"""{STOP_ECHOES}{KEEP_EARLY_MESSAGES}
const mend = () => [stopEchoes, keepEarlyMessages].forEach((part) => part(Bokeh))
const waiting = setInterval(() => window.Bokeh?.Panel && (clearInterval(waiting), mend()), 20)"""
# For each client of the kernel: the cell whose output carries the scripts, and the request that ran it.
_with_scripts: dict[str | None, tuple[str | None, str | None]] = {}


def _bridge(cell: str | None) -> str:
    """Outside Jupyter's own pages, Panel reaches the kernel only through jupyter_bokeh. Gives any advice."""
    in_vs_code = str(cell).startswith("vscode-notebook-cell:")
    if not (in_vs_code or "google.colab" in sys.modules):
        return ""
    if find_spec("jupyter_bokeh"):
        if in_vs_code:  # Panel asks the kernel's environment, which tells nothing of a remote kernel's editor
            pn.config.comms = "vscode"  # type: ignore[misc]
        return ""
    return (
        f"In {'VS Code' if in_vs_code else 'Colab'}, this view can neither move nor answer without the "
        "package jupyter_bokeh. Run <code>%pip install jupyter_bokeh</code>, restart the kernel and run the "
        "cell again."
    )


def _load_scripts() -> None:
    """They are large, so one cell's output carries them for the whole page."""
    from IPython import get_ipython
    from IPython.display import HTML, Javascript, display

    request = getattr(get_ipython(), "parent_header", {})
    page, execution = (request.get("header", {}).get(key) for key in ("session", "msg_id"))
    cell = request.get("metadata", {}).get("cellId", execution)  # nbclient does not name its cells
    if advice := _bridge(cell):
        display(HTML(f'<p role="alert">{advice}</p>'))
    carrier, carried_in = _with_scripts.get(page, (cell, ""))
    if carrier == cell and carried_in != execution:
        _with_scripts[page] = cell, execution
        pn.extension(inline=True)
        display(Javascript(f"{{{_MENDING}}}"))


def _embed(sheet: ImportedStyleSheet) -> None:
    """Panel inlines its style sheets at first, but links whatever changes later to the internet."""
    patch_stylesheet(sheet, CDN_DIST)
    if isinstance(inline := replace_inline_css(sheet), InlineStyleSheet):
        sheet.url = f"data:text/css,{quote(inline.css)}"


class _OfflineSheets(dict[str, ImportedStyleSheet]):
    """Takes the place of Panel's cache of one document's style sheets."""

    def __setitem__(self, url: str, sheet: ImportedStyleSheet) -> None:
        _embed(sheet)
        super().__setitem__(url, sheet)


def _keep_offline(document: Any) -> None:
    if document and not isinstance(pn.state._stylesheets.get(document), _OfflineSheets):
        pn.state._stylesheets[document] = _OfflineSheets()


class _PatientSession(Session):
    """Panel jumbles what it sends before the browser has connected, so workers' results wait until then."""

    output: "Embedded | None" = None

    def tick(self) -> bool:
        return bool(self.output is not None and self.output._connecting) or super().tick()


class Embedded(pn.Column):
    """A view as a cell's output. It has its own light background, whatever the notebook's theme."""

    def __init__(self, session: _PatientSession, page: Any, height: int, drawn_as: str = "") -> None:
        super().__init__(page, height=height, sizing_mode="stretch_width")
        self._session, session.output = session, self
        self._drawn_as = drawn_as  # the kind of `dashboard.figure` that shows the same
        self._loop: asyncio.AbstractEventLoop | None = None
        self._unwatched: elastic.Result | None = None

    @property
    def result(self) -> elastic.Result | None:
        """The run on show, or None while it streams to a browser.

        Where no browser shows the view, as under nbclient, asking for it solves the problem and waits.
        """
        session = self._session
        if session.result or (self._models and not self._connecting):
            return session.result
        if self._unwatched is None or self._unwatched.status is elastic.Status.STOPPED:
            self._unwatched = elastic.solve(session.problem, session.options)
        return self._unwatched

    def save(self, filename: Any, *args: Any, **kwargs: Any) -> None:
        """Write the view as HTML, or the view of a membrane as a PDF or SVG figure.

        Parameters
        ----------
        filename : str, path or file
            Its suffix tells the format.
        *args, **kwargs
            For HTML, those of Panel's `save`.

        Raises
        ------
        InputError
            If this view cannot be written in that format.
        """
        suffix = Path(filename).suffix.lower() if isinstance(filename, str | PathLike) else ""
        if suffix in ("", ".html", ".png"):
            super().save(filename, *args, **kwargs)
        elif suffix in (".pdf", ".svg") and self._drawn_as and (result := self.result):
            from dashboard.figures import figure

            session = self._session
            stage = result.timeline.index(session.stage) if session.stage else -1
            shown = figure(
                result, self._drawn_as, stage=stage, pair=session.selected, colour=session.colouring
            )
            shown.savefig(content := io.BytesIO(), format=suffix[1:])
            write_atomically(Path(filename), content.getvalue())
        else:
            raise elastic.InputError(
                f"This view cannot be saved as a {suffix} file. Save it as .html, or draw a figure with "
                'dashboard.figure(result, "traces").savefig("traces.pdf"). The other figures are "membrane" '
                'and "multipliers".'
            )

    @property
    def _connecting(self) -> bool:
        """Whether it has been displayed, and no browser has answered yet."""
        return bool(self._comms) and not any(comm._comm for comm, _ in self._comms.values())

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        _load_scripts()
        bundle = super()._repr_mimebundle_(include, exclude)
        for root, _ in self._models.values():
            _keep_offline(root.document)  # jupyter_bokeh has just moved it to a document of its own
        with suppress(RuntimeError):
            self._loop = asyncio.get_running_loop()
        self._flush_later()
        return bundle

    def _on_msg(self, ref: str, manager: Any, msg: Any) -> None:
        """Some JupyterLabs deliver these on another thread, whose answers would interleave with ours."""
        if self._loop:
            self._loop.call_soon_threadsafe(super()._on_msg, ref, manager, msg)
        else:
            super()._on_msg(ref, manager, msg)

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        _keep_offline(doc)
        return super()._get_model(doc, root, parent, comm)

    def _preprocess(self, root: Any, changed: Any = None, old_models: Any = None) -> None:
        _keep_offline(root.document)
        super()._preprocess(root, changed, old_models)
        for sheet in root.select({"type": ImportedStyleSheet}):
            _embed(sheet)

    def _flush_later(self) -> None:
        if self._loop:
            self._loop.call_later(_FLUSH_SECONDS, self._flush)

    def _flush(self) -> None:
        """In a notebook, Panel sends changes to plain Bokeh models only along with changes to its own."""
        if self._models:
            self._flush_later()
            if not self._connecting:
                pn.io.push_notebook(self)
        else:  # Panel has dropped the output
            self._session.close()


def live(
    problem: elastic.Problem | str | PathLike[str] = OPENING_PROBLEM, options: elastic.Options | None = None
) -> Embedded:
    """The whole dashboard, solving this problem in a worker process while the kernel stays free.

    Parameters
    ----------
    problem : Problem, str or path
        A problem, or what `elastic.load` takes.
    options : Options, optional
        By default the paper's, or the fast preset on a fine mesh.

    Returns
    -------
    panel.Column
        The view, to put at the end of a cell. Its `result` is the run once that has ended.

    Raises
    ------
    InputError
        If the problem cannot be loaded, or `options` is something else.

    Examples
    --------
    >>> import dashboard
    >>> page = dashboard.live("pr-1-8")
    >>> page.result.certificate.stationarity
    'S'
    """
    if isinstance(problem, str | PathLike):
        problem = elastic.load(problem)
    if not isinstance(problem, elastic.Problem):
        raise elastic.InputError(f"Expected a problem, its name or its file, not {type(problem).__name__}.")
    if not isinstance(options, elastic.Options | None):
        raise elastic.InputError(f"Expected elastic.Options, not {type(options).__name__}.")
    warm_up()
    if (kind := kinds.kind_of(problem)).has_surface:
        session, preset = _PatientSession(drawn=False), default_preset(kind.size)
    else:
        session, preset = _PatientSession(tab="problem"), "paper"
    session.open(problem, options or elastic.Options.preset(preset), run=False)
    page = Embedded(session, Dashboard(session), height=770)
    session.when_drawn(session.run)
    return page


def membrane(result: elastic.Result) -> Embedded:
    """The 3D view of a membrane's result, with a slider over its timeline.

    Parameters
    ----------
    result : Result
        What `elastic.solve` returned, for either kind of membrane.

    Returns
    -------
    panel.Column
        The view, to put at the end of a cell. Its `save` writes a PDF or SVG of what it shows.

    Raises
    ------
    InputError
        If `result` is not the result of a membrane.

    Examples
    --------
    >>> import dashboard
    >>> view = dashboard.membrane(elastic.solve(elastic.load("pr-1-8")))
    """
    session = _showing(result)
    if not kinds.kind_of(result.problem).has_surface:
        raise elastic.InputError(f"{result.problem.name} is not a membrane. Try dashboard.inspect(result).")
    view = cards.card(MembraneView(session), figure=True)
    return Embedded(session, layout.page(view, Timeline(session)), height=440, drawn_as="membrane")


def inspect(result: elastic.Result) -> Embedded:
    """The inspector for any result: its pairs, their multipliers, and crossings.

    Parameters
    ----------
    result : Result
        What `elastic.solve` returned.

    Returns
    -------
    panel.Column
        The view, to put at the end of a cell.

    Raises
    ------
    InputError
        If `result` is not a result.

    Examples
    --------
    >>> import dashboard
    >>> view = dashboard.inspect(elastic.solve(elastic.load("pr-1-8")))
    """
    session = _showing(result)
    return Embedded(session, layout.page(Inspector(session, tab=None)), height=720)


def _showing(result: elastic.Result) -> _PatientSession:
    if not isinstance(result, elastic.Result):
        raise elastic.InputError(f"Expected what elastic.solve returns, not {type(result).__name__}.")
    session = _PatientSession()
    session.show(result)
    return session
