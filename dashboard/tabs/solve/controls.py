"""The bar above the plots: which membrane to solve, and by which method and preset."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from dashboard import kinds
from dashboard.kit import form
from dashboard.run import presets
from dashboard.run.session import Session
from dashboard.views.comparison import method_meaning
from elastic.errors import InputError
from elastic.methods import TITLES
from elastic.options import PRESETS, Options

_OWN = ""  # the family of a problem that is in none
_FAMILIES = {key: f"{key} · {title}" for kind in kinds.KINDS.values() for key, title in kind.families.items()}
_HEADINGS = {key: kind.heading for kind in kinds.KINDS.values() for key in kind.families}
_MEANINGS = {
    "Family": "pr, pc and is are the paper’s problems, which design the frame. tr is ours, and ends with "
    "near-M nodes to inspect.\nThe oc problems control the membrane by a force, and have whole regions of "
    "biactive nodes.",
    "Preset": "\n".join(f"{name}: {text}" for name, text in presets.DESCRIPTIONS.items()),
    "Pin run": "Keep these traces, drawn faintly behind those of later runs.",
}


class Controls:
    """Lists the controls as they now stand, and acts on them."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._chosen: dict[str, int] = {}  # the last value of each choice, which outlasts the family
        self._typed: dict[str, Mapping[str, str]] = {}  # what was typed for each family that has been left

    def of_problem(self) -> Iterator[form.Control]:
        kind = kinds.kind_of(self._session.problem)
        controls = kind.controls
        self._chosen |= {name: choice.value for name, choice in controls.choices.items()}
        own = {} if controls.family else {_OWN: "Your mesh" if kind.has_surface else "Your problem"}
        yield form.select(
            "Family", _MEANINGS["Family"], controls.family, own | _FAMILIES, self._open_family,
            groups=_HEADINGS, classes="family",
        )  # fmt: skip
        for name, choice in controls.choices.items():
            choose = partial(self._choose, controls.family, name)
            yield form.select(choice.label, choice.meaning, choice.value, choice.options, choose)

    def of_solver(self) -> Iterator[form.Control]:
        session = self._session
        names = {name: name for name in PRESETS}
        yield form.select(
            "Preset", _MEANINGS["Preset"], presets.preset_of(session.options), names, self._preset
        )
        method = session.options.method
        yield form.select("Method", method_meaning(method), method, TITLES, self._method, classes="method")

    def pin(self) -> form.Control:
        session = self._session
        return form.button(
            "Unpin" if session.pinned else "Pin run", _MEANINGS["Pin run"], self._toggle_pin,
            disabled=not (session.pinned or session.timeline), style="width: 64px",
        )  # fmt: skip

    def _choose(self, family: str, name: str, value: int) -> None:
        self._chosen[name] = value
        self._open(family, kinds.kind_of(self._session.problem).changes)

    def _open_family(self, family: str) -> None:
        before = kinds.kind_of(self._session.problem)
        settings = before.controls.settings
        self._typed[before.controls.family] = {
            n: t for n, t in before.changes.items() if not settings[n].stops
        }
        if family != _OWN:
            self._open(family, self._typed.get(family, {}))

    def _open(self, family: str, changes: Mapping[str, str]) -> None:
        session = self._session
        kind = kinds.kind_of(kinds.instance(kinds.kind_with(family).name_of(family, self._chosen)))
        problem = kind.problem
        try:
            problem = kind.altered(changes)
        except InputError as error:  # such as a formula with a pole at one of the new nodes
            kept = ", ".join(f"{name} = {text}" for name, text in changes.items())
            session.notice = f"{problem.name} was opened without your changes ({kept}). {error}"
        options = presets.regrid(session.options, kinds.kind_of(session.problem).size, kind.size)
        session.open(problem, options, run=False)

    def _preset(self, name: str) -> None:
        use_options(self._session, presets.with_preset(self._session.options, name))

    def _method(self, name: str) -> None:
        use_options(self._session, replace(self._session.options, method=name))

    def _toggle_pin(self) -> None:
        if self._session.pinned:
            self._session.pinned = None
        else:
            self._session.pin()


def use_options(session: Session, options: Options) -> None:
    """End the run and keep the reader's start, unless nothing would change."""
    if options != session.options:
        session.open(session.problem, options, run=False, start=session.start)
