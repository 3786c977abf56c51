"""The algorithm's parameters."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.kinds.kind import read_number, typed
from dashboard.kit import form
from dashboard.run import presets
from dashboard.run.session import Session
from dashboard.tabs.solve.controls import use_options
from dashboard.views.glossary import MEANINGS
from elastic.errors import InputError
from elastic.options import Options

# Each option's label and explanation.
NUMBERS = {
    "c0": ("First c₀", "The first penalty: the price of a unit of ζ₁ + ζ₂ in the first subproblem."),
    "K": ("Growth K", "The factor by which the penalty c grows when ζ₁ + ζ₂ is above the threshold."),
    "q": ("Exponent q", "The threshold is the q-th root of ε. A larger q lets c grow less readily."),
    "eps0": ("First ε₀", "The tolerance to which the first subproblem is solved."),
    "eps_ratio": (
        "ε shrinks by",
        "ε is divided by this at each outer iteration. The theory needs it above K.",
    ),
    "eps_min": ("Least ε", "ε goes no lower than this. From there on, c grows at every outer iteration."),
    "zeta_tol": ("Stop at ζ ≤", "The loop may stop once ζ₁ + ζ₂ is this small."),
    "eps_tol": ("and at ε ≤", "The loop may stop only once ε is this small."),
    "max_outer": ("Outer limit", "The most subproblems that the loop may solve."),
    "max_inner": ("Inner limit", "The most iterations that Ipopt may take on one subproblem."),
    "max_escapes": ("Escape limit", "How often a way down from a stationary point may be followed."),
    "time_limit": ("Time limit, s", "For the whole solve. Leave it empty for none."),
    "search_seconds": ("Search time, s", "For a search. Left empty, it is the time limit, or else 10 s."),
}
SWITCHES = {
    "finish": ("Finish", MEANINGS["finish"]),
    "recover": (
        "Recover",
        "If the loop gives up, try the finish, other relaxations and SCIP to reach a feasible point.",
    ),
    "second_order_steps": (
        "Second-order steps",
        "Move each step along negative curvature until it has none, as Theorems 3.1 and 3.2 need.",
    ),
}
_OPTIONAL = ("time_limit", "search_seconds")


def _number(name: str, text: str) -> float | None:
    if name in _OPTIONAL and not text.strip():
        return None
    value = read_number(name, text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


class Advanced:
    """Valid values take effect at once. Others stay in their boxes, beside the reason."""

    def __init__(self, session: Session, tab: str | None = None) -> None:
        self._session = session
        self._refused: dict[str, str] = {}
        self._error = ""
        self.form = form.Form(margin=(6, 0, 0, 0))
        session.follow(self._draw, "options", tab=tab)

    def _draw(self) -> None:
        self.form.show(self._controls())

    def _controls(self) -> Iterator[form.Control]:
        options = self._session.options
        for name, (label, meaning) in NUMBERS.items():
            value = getattr(options, name)
            text = self._refused.get(name, "" if value is None else typed(value))
            look: dict[str, Any] = {"invalid": name in self._refused, "style": "width: 90px"}
            yield form.box(label, meaning, text, partial(self._type, name), **look)
        for name, (label, meaning) in SWITCHES.items():
            yield form.checkbox(label, meaning, getattr(options, name), partial(self._switch, name))
        yield form.button("Restore preset", "Put every parameter back to the preset’s value.", self._restore)
        yield form.message("error", self._error)

    def _type(self, name: str, text: str) -> None:
        """Texts that were refused are tried again with this one, which may be what they lacked."""
        texts = self._refused | {name: text}
        try:
            values: dict[str, Any] = {name: _number(name, text) for name, text in texts.items()}
            self._use(replace(self._session.options, **values))
        except InputError as error:
            self._refused = texts
            self._error = f"{error} Until that is corrected, runs use the last valid settings."
            self._draw()

    def _switch(self, name: str, value: Any) -> None:
        use_options(self._session, replace(self._session.options, **{name: value}))

    def _restore(self) -> None:
        self._use(Options.preset(presets.preset_of(self._session.options)))

    def _use(self, options: Options) -> None:
        self._refused, self._error = {}, ""
        use_options(self._session, options)
        self._draw()
