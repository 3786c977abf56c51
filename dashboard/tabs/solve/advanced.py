"""The algorithm's parameters."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.kinds.kind import read_number, typed
from dashboard.kit import cards, form
from dashboard.run import presets
from dashboard.run.session import Session
from dashboard.tabs.solve import story
from dashboard.tabs.solve.controls import use_options
from dashboard.views.glossary import MEANINGS
from elastic.errors import InputError
from elastic.methods import METHODS
from elastic.options import Options

# Each option's label and explanation.
NUMBERS = {
    "c0": (
        "First c₀",
        "The first penalty: the price of a unit of ζ₁ + ζ₂ in the first subproblem. On a membrane, fast’s "
        "gentle value gives way to a stiff one.",
    ),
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
RELAXATION = {
    "t0": ("First t", "How far each pair is relaxed in the first subproblem."),
    "t_ratio": ("t shrinks by", "t is divided by this from each subproblem to the next."),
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
_ELASTIC_ONLY = ("c0", "K", "q", "eps0", "eps_ratio", "eps_min", "second_order_steps")
_OPTIONAL = ("time_limit", "search_seconds")


def _number(name: str, text: str) -> float | None:
    if name in _OPTIONAL and not text.strip():
        return None
    value = read_number(name, text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


class _Parameters(ABC):
    """Valid values take effect at once. Others stay in their boxes, beside the reason."""

    def __init__(self, session: Session, tab: str | None = None) -> None:
        self._session = session
        self._refused: dict[str, str] = {}
        self._error = ""
        self.form = form.Form(margin=(6, 0, 0, 0), stylesheets=[cards.STYLE, story.STYLE])
        session.follow(self._draw, "options", tab=tab)

    def _draw(self) -> None:
        self.form.show([*self._controls(), form.message("error", self._error)])

    @abstractmethod
    def _controls(self) -> Iterator[form.Control]: ...

    def _boxes(self, numbers: Mapping[str, tuple[str, str]]) -> Iterator[form.Control]:
        self._refused = {name: text for name, text in self._refused.items() if name in numbers}
        self._error *= bool(self._refused)
        for name, (label, meaning) in numbers.items():
            value = getattr(self._session.options, name)
            text = self._refused.get(name, "" if value is None else typed(value))
            look: dict[str, Any] = {"invalid": name in self._refused, "style": "width: 90px"}
            yield form.box(label, meaning, text, partial(self._type, name), **look)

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

    def _use(self, options: Options) -> None:
        self._refused, self._error = {}, ""
        use_options(self._session, options)
        self._draw()


class Advanced(_Parameters):
    """Those that the chosen method uses."""

    def _controls(self) -> Iterator[form.Control]:
        options = self._session.options
        unused = _ELASTIC_ONLY * (options.method != "elastic")
        yield from self._boxes({name: about for name, about in NUMBERS.items() if name not in unused})
        for name, (label, meaning) in SWITCHES.items():
            if name not in unused:
                yield form.checkbox(label, meaning, getattr(options, name), partial(self._switch, name))
        yield form.button("Restore preset", "Put every parameter back to the preset’s value.", self._restore)

    def _switch(self, name: str, value: Any) -> None:
        use_options(self._session, replace(self._session.options, **{name: value}))

    def _restore(self) -> None:
        options = self._session.options
        self._use(presets.with_preset(options, presets.preset_of(options)))


class Relaxation(_Parameters):
    """What a method other than the elastic mode does, with its t."""

    def _controls(self) -> Iterator[form.Control]:
        if method := METHODS.get(self._session.options.method):
            yield form.markup("method", f'<div class="note method">{story.of_method(method)}</div>')
            yield from self._boxes({} if method.once else RELAXATION)
