"""The settings of the membrane on show: sliders, numbers and formulas, and a mesh of the reader's own."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from dashboard.kinds import controlled, kind_of
from dashboard.kinds.kind import Setting, typed
from dashboard.kit import form, layout
from dashboard.kit.files import Files, Upload
from dashboard.run import jobs, presets
from dashboard.run.session import Session
from dashboard.workers import Job
from elastic.control import MAX_MESH_BYTES, MESH_SUFFIXES
from elastic.errors import InputError
from elastic.formatting import number

DRAFT = "solve/refused"
MESH_DRAFT = "solve/mesh"  # the fields of an uploaded mesh, which the address cannot carry
_UPLOAD = (
    "Solve on a flat triangle mesh of your own, with the numbers and formulas in these boxes. The membrane "
    f"is held on its boundary, around holes too. Files: {', '.join(MESH_SUFFIXES)}."
)


class Physics:
    """A valid change ends any run, and shows the start of the changed membrane.

    A text that is refused stays in its box beside the reason, even through a reload, until it is mended.
    """

    def __init__(self, session: Session, tab: str | None = None) -> None:
        self._session = session
        self._refused: dict[str, str] = {}
        self._error = self._mesh_fault = ""
        self._reading: Job | None = None
        self._upload = Upload(
            "Upload mesh", self._read_mesh, self._tell, hint=_UPLOAD, accept=",".join(MESH_SUFFIXES),
            most_bytes=MAX_MESH_BYTES, margin=(15, 3, 0, 3), styles={"--button-height": "32px"},
        )  # fmt: skip
        self.form = form.Form(styles={"flex": "1 1 300px", "min-width": "0"})
        self.body = layout.bar(self.form, self._upload, css_classes=["physics"], margin=(6, 0, 0, 0))
        session.follow(self._turn, "problem", tab=tab)
        session.drafts.recall(DRAFT, self._recall)

    def _turn(self) -> None:
        self._mesh_fault = ""
        problem = self._session.problem
        controls = kind_of(problem).controls
        self._upload.visible = controls.takes_mesh
        if controls.takes_mesh and not controls.family:
            self._session.drafts.keep(MESH_DRAFT, {"name": problem.name, "texts": dict(controls.values)})
        self._draw()

    def _draw(self) -> None:
        self.form.show(self._controls())

    def _controls(self) -> Iterator[form.Control]:
        kind = kind_of(self._session.problem)
        controls = kind.controls
        refused = {name: text for name, text in self._refused.items() if name in controls.settings}
        refused = {name: text for name, text in refused.items() if not controls.settings[name].stops}
        for name, setting in controls.settings.items():
            if setting.stops:
                yield self._slider(name, setting, float(controls.values[name]))
            else:
                yield form.box(
                    setting.label, setting.meaning, refused.get(name, controls.values[name]),
                    partial(self._type, name), placeholder=setting.placeholder, invalid=name in refused,
                    lasting=True, style="flex: 3 1 150px" if setting.formula else "flex: 1 1 84px",
                )  # fmt: skip
        yield form.button(
            "Restore physics", "Put these back to the values of this instance.", self._restore,
            disabled=not (kind.changes or refused),
        )  # fmt: skip
        yield form.message("error", self._error if refused else "")
        yield form.message("error", self._mesh_fault, "mesh")

    def _slider(self, name: str, setting: Setting, value: float) -> form.Control:
        stops = sorted({*setting.stops, value})  # a value from the address is one more stop

        def slide(position: int) -> None:
            if stops[position] != value:
                self._open(kind_of(self._session.problem).altered({name: typed(stops[position])}))

        shown = [number(stop, 4) for stop in stops]
        return form.slider(setting.label, setting.meaning, stops.index(value), shown, slide)

    def _type(self, name: str, text: str) -> None:
        """Texts that were refused are tried again with this one, since one bound may wait for the other."""
        self._open(self._with(self._session.problem, self._refused | {name: text}))

    def _with(self, problem: Any, texts: dict[str, str]) -> Any:
        """The problem with as many of these texts as it takes. The others are refused."""
        with suppress(InputError):
            problem, texts = kind_of(problem).altered(texts), {}
        refused, reasons = {}, []
        for name, text in texts.items():
            try:
                problem = kind_of(problem).altered({name: text})
            except InputError as error:
                refused[name] = text
                reasons.append(str(error))
        self._refuse(refused, " ".join(dict.fromkeys(reasons)))
        return problem

    def _read_mesh(self, files: Files) -> None:
        if self._reading:
            self._reading.cancel()
        self._upload.busy = True
        self._reading = self._session.submit(
            jobs.call, controlled.on_mesh, *files[0],
            on_item=self._take_mesh, on_error=lambda error: self._tell(str(error)),
        )  # fmt: skip

    def _take_mesh(self, bare: Any) -> None:
        """The new mesh takes the texts in the boxes, or those that it had when it was last on show."""
        session, before = self._session, kind_of(self._session.problem)
        texts = before.controls.values if before.controls.takes_mesh else {}
        match session.drafts.under(MESH_DRAFT).get(""):
            case {"name": bare.name, "texts": dict(kept)}:
                texts = _texts(kept)
        problem = self._with(bare, {name: text for name, text in texts.items() if text} | self._refused)
        options = presets.regrid(session.options, before.size, kind_of(problem).size)
        session.open(problem, options, run=False, uploaded=True)
        self._upload.busy = False

    def _tell(self, mesh_fault: str) -> None:
        self._mesh_fault, self._upload.busy = mesh_fault, False
        self._draw()

    def _refuse(self, texts: dict[str, str], reason: str) -> None:
        self._refused, self._error = (
            texts,
            f"{reason} Until that is corrected, runs use the last valid values.",
        )
        self._session.drafts.keep(DRAFT, {"texts": texts, "reason": reason} if texts else None)
        self._draw()

    def _recall(self, draft: Any) -> None:
        match draft:
            case {"texts": dict(texts), "reason": str(reason)}:
                self._refuse(_texts(texts), reason)

    def _restore(self) -> None:
        self._refuse({}, "")
        self._open(kind_of(self._session.problem).restored())

    def _open(self, problem: Any) -> None:
        if problem is not self._session.problem:
            self._session.open(problem, run=False)


def _texts(draft: dict[Any, Any]) -> dict[str, str]:
    """What a browser kept may be anything."""
    return {
        name: text for name, text in draft.items() if name in controlled.SETTINGS and isinstance(text, str)
    }
