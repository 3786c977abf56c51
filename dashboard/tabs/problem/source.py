"""Where a problem comes from: the text, an example or uploaded files."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from importlib.resources import files
from itertools import count
from pathlib import PurePosixPath
from typing import Any

import panel as pn
import param
from panel.custom import Child, JSComponent

from dashboard import kinds
from dashboard.kit import assets, cards, drafts, widgets
from dashboard.kit.files import Files, Upload
from dashboard.kit.typeset import plain
from dashboard.run import jobs, presets
from dashboard.run.session import Session
from dashboard.sharing.writing import OWN_NAME
from dashboard.tabs.problem.examiner import is_own
from dashboard.workers import Job
from elastic import modelling
from elastic.errors import InputError, shorten
from elastic.problem import Problem

_FIRST = (
    "leader-and-follower",
    "two-minima",
    "growing-penalty",
    "curved-branches",
    "saturation",
    "toll-road",
)
_FILES = {file.name.removesuffix(".mpcc"): file for file in files(__package__).joinpath("examples").iterdir()}
EXAMPLES = {name: _FILES[name].read_text(encoding="utf-8") for name in (*_FIRST, *sorted(_FILES))}
_AS_TEXT = (".mpcc", ".mod", ".txt")
_BESIDE = (".col", ".row", ".dat")
_CHOOSE = "Choose one .mpcc or .mod file with its .dat file, or one .nl file with its .col and .row files."
SHOWN_NOTES = 20


@dataclass(frozen=True)
class Sheet:
    """What the editor holds. Two are equal if they state the same model."""

    text: str | None  # None if it is too long to be sent
    dat: str = ""
    name: str = field(default="", compare=False)  # for the problem
    id: str = field(default="", compare=False)  # of the browser's draft


class CodeArea(JSComponent):
    """The browser owns the texts. Panel's own code editor fetches parts of itself from the internet."""

    examples = param.List([(name, text.splitlines()[0][2:], text) for name, text in EXAMPLES.items()])
    offer = param.Dict({}, doc="A Sheet's fields and its kind: read, upload or opened.")
    fault = param.Dict({})
    busy = param.Boolean(False)
    most_letters = param.Integer(modelling.TEXT_BYTES)
    upload = Child()

    _esm = "\n".join([drafts.SCRIPT, assets.script(__file__, "texts"), assets.script(__file__, "editor")])
    _stylesheets = [assets.stylesheet(__file__, "editor")]  # noqa: RUF012


class Source(pn.viewable.Viewer):
    stale = param.Boolean(False, doc="The editor no longer shows the reader's problem that is open.")

    def __init__(self, session: Session, tab: str | None = None, **sizes: Any) -> None:
        super().__init__()
        self._session = session
        self._job: Job | None = None
        self._sheet = Sheet(EXAMPLES[_FIRST[0]], name=_FIRST[0])
        self._problem: Problem | None = None
        self._offers = count()
        upload = Upload(
            "Upload…", self.receive, self._fail, hint=_CHOOSE, accept=",".join([*_AS_TEXT, ".nl", *_BESIDE]),
            most_files=3, most_bytes=modelling.NL_BYTES,
            styles={"--button-height": "32px"}, margin=0, css_classes=["upload-model"],
        )  # fmt: skip
        self._area = CodeArea(upload=upload, sizing_mode="stretch_both", margin=(6, 10, 6, 10))
        self._notes = widgets.message("warning")
        self._notes.param.update(
            margin=(0, 10, 8, 10), css_classes=["message", "warning", "model-notes"], max_height=110,
            styles={"overflow-y": "auto"},
        )  # fmt: skip
        self._layout = cards.card(self._area, self._notes, **sizes)
        self._area.on_msg(lambda event: self.hear(event.data["why"], Sheet(**event.data["sheet"])))
        session.follow(self._adopt, "problem", tab=tab)

    def __panel__(self) -> pn.Column:
        return self._layout

    def add(self, part: Any) -> None:
        """Under the text."""
        self._layout.insert(1, part)

    def with_model(self, then: Callable[[], object]) -> None:
        """Call back once the Session is on the problem that the text states. That starts no run."""
        if is_own(self._session.problem) and not self.stale:
            then()
        else:
            self._read_sheet(then)

    def hear(self, why: str, sheet: Sheet) -> None:
        """The browser shows this sheet. `why` is "solve", "edit", or "show" if the reader did nothing."""
        self._sheet = sheet
        text, data, _ = jobs.written(self._problem)
        # A problem from a file has no text to compare with, and stays the subject until the reader types.
        differs = sheet != Sheet(text, data) if text else self.stale or why != "show"
        self.stale = is_own(self._problem) and differs
        if why == "solve":
            self._read_sheet()

    def receive(self, uploaded: Files) -> None:
        """File names only label the problem and tell the formats apart. Data alone go with the text."""
        by_suffix = {PurePosixPath(name).suffix.lower(): (name, content) for name, content in uploaded}
        models = [suffix for suffix in by_suffix if suffix not in _BESIDE]
        if len(by_suffix) < len(uploaded) or (len(models) != 1 and list(by_suffix) != [".dat"]):
            self._fail(_CHOOSE)
            return
        name, content = by_suffix[(models or [".dat"])[0]]
        if models and models[0] not in _AS_TEXT:
            beside = {suffix[1:]: by_suffix[suffix][1] for suffix in _BESIDE if suffix in by_suffix}
            self._read(jobs.read_model, name, content, beside, origin=shorten(name))
            return
        try:
            text = _decoded(name, content) if models else self._sheet.text
            sheet = Sheet(text, _decoded(*by_suffix.get(".dat", ("", b""))), PurePosixPath(name).stem)
        except InputError as error:
            self._fail(str(error))
            return
        if text is not None:
            self._offer("upload", sheet, title=shorten(name))
        self.hear("solve", sheet)

    def _offer(self, kind: str, sheet: Sheet, title: str = "") -> None:
        self._area.offer = {"kind": kind, "title": title, "number": next(self._offers), **asdict(sheet)}

    def _adopt(self) -> None:
        """Show the notes of any problem, and the text of one that came from a link or a saved run."""
        problem = self._session.problem
        notes = list(problem.notes if is_own(problem) else ())
        if len(notes) > SHOWN_NOTES:
            notes[SHOWN_NOTES:] = [f"There are {len(notes) - SHOWN_NOTES:,} more notes."]
        text, data, _ = jobs.written(problem)
        if is_own(problem) and not text:
            notes.insert(0, f"The open problem is “{shorten(problem.name)}”, which is not the text above.")
        self._notes.param.update(object="<br>".join(map(plain, notes)), visible=bool(notes))
        if problem is self._problem:
            return
        self._problem, self.stale, self._area.fault = problem, False, {}
        link = self._session.awaited  # whose model is on show while it is read, and if it cannot be
        if text or "model" in link:
            linked = Sheet(link.get("model"), link.get("data", ""), link.get("name", OWN_NAME))
            self._sheet = Sheet(text, data, problem.name) if text else linked
            self._offer("opened", self._sheet)

    def _read_sheet(self, then: Callable[[], object] | None = None) -> None:
        sheet = self._sheet
        if sheet.text is None:
            self._fail(f"The text has more than {modelling.TEXT_BYTES:,} characters, which is the limit.")
        else:
            self._read(jobs.read_text, sheet.text, sheet.name, sheet.dat, then=then)

    def _read(
        self, reader: Any, *arguments: Any, origin: str = "", then: Callable[[], object] | None = None
    ) -> None:
        """`origin` names a file that is not in the text area. `then` takes the place of the run."""
        session, sheet = self._session, self._sheet

        def opened(problem: Problem) -> None:
            self._problem, self._area.busy, self.stale = problem, False, False
            if not origin:
                self._offer("read", sheet)
            options = presets.regrid(session.options, kinds.kind_of(session.problem).size, 0)
            session.open(problem, options, run=then is None, uploaded=bool(origin))
            if then:
                then()

        def fail(error: Exception) -> None:
            place = {name: getattr(error, name, None) for name in ("line", "column", "in_data") if not origin}
            self._fail(f"{origin}: {error}" if origin else str(error), **place)

        if self._job:
            self._job.cancel()
        self._area.param.update(busy=True, fault={})
        self._job = session.submit(jobs.call, reader, *arguments, on_item=opened, on_error=fail)

    def _fail(self, message: str, **place: int | None) -> None:
        self._area.param.update(busy=False, fault={"message": message, **place})


def _decoded(name: str, content: bytes) -> str:
    try:
        if len(content) > modelling.TEXT_BYTES:
            raise InputError(f"It has more than {modelling.TEXT_BYTES:,} bytes, which is the limit.")
        return modelling.decode(content)
    except InputError as error:
        raise InputError(f"{shorten(name)}: {error}") from None
