"""The settings of the membrane on show: sliders, numbers and formulas, and a mesh of the reader's own."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from dashboard.kinds import kind_of
from dashboard.kinds.kind import Setting, typed
from dashboard.kit import form, layout
from dashboard.run.session import Session
from elastic.errors import InputError
from elastic.formatting import number

DRAFT = "solve/refused"


class Physics:
    """A valid change ends any run, and shows the start of the changed membrane.

    A text that is refused stays in its box beside the reason, even through a reload, until it is mended.
    """

    def __init__(self, session: Session, tab: str | None = None) -> None:
        self._session = session
        self._refused: dict[str, str] = {}
        self._error = ""
        self.form = form.Form(styles={"flex": "1 1 300px", "min-width": "0"})
        self.body = layout.bar(self.form, css_classes=["physics"], margin=(6, 0, 0, 0))
        session.follow(self._draw, "problem", tab=tab)
        session.drafts.recall(DRAFT, self._recall)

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
                    style="flex: 3 1 150px" if setting.formula else "flex: 1 1 84px",
                )  # fmt: skip
        yield form.button(
            "Restore physics", "Put these back to the values of this instance.", self._restore,
            disabled=not (kind.changes or refused),
        )  # fmt: skip
        yield form.message("error", self._error if refused else "")

    def _slider(self, name: str, setting: Setting, value: float) -> form.Control:
        stops = sorted({*setting.stops, value})  # a value from the address is one more stop

        def slide(position: int) -> None:
            if stops[position] != value:
                self._open(kind_of(self._session.problem).altered({name: typed(stops[position])}))

        shown = [number(stop, 4) for stop in stops]
        return form.slider(setting.label, setting.meaning, stops.index(value), shown, slide)

    def _type(self, name: str, text: str) -> None:
        """Texts that were refused are tried again with this one, since a bound may have waited for the other."""
        kind, texts = kind_of(self._session.problem), self._refused | {name: text}
        try:
            problem = kind.altered(texts)
        except InputError as error:
            self._refuse(texts, str(error))
        else:
            self._refuse({}, "")
            self._open(problem)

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
                self._refuse({name: text for name, text in texts.items() if isinstance(text, str)}, reason)

    def _restore(self) -> None:
        self._refuse({}, "")
        self._open(kind_of(self._session.problem).restored())

    def _open(self, problem: Any) -> None:
        if problem is not self._session.problem:
            self._session.open(problem, run=False)
