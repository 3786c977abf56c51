"""Reads the query of an address. Nothing in a query can name a file."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from dashboard import kinds
from dashboard.run import presets, replay
from dashboard.run.state import CHOICES, COLOURINGS, TABS
from dashboard.sharing.writing import OMISSIONS, OWN_NAME, PRACTICE
from elastic.errors import InputError, shorten
from elastic.options import Options
from elastic.problem import Problem
from elastic.teaching.practice import LAST_SEED, LEVELS

_OPTIONS = {option.name: option.type for option in fields(Options)}
_NOT_OURS = re.compile(r"bokeh-.*|utm_.*|fbclid|gclid|theme")
_POSITION = range(10**6)
_LONGEST_NAME = 80


@dataclass
class Link:
    """What a query asks for. Each part that cannot be used falls back, and adds to `faults`."""

    problem: Problem
    options: Options = field(default_factory=Options)
    model: str = ""  # the text of a reader's own problem
    data: str = ""  # and of its .dat file
    name: str = OWN_NAME
    start: str = ""  # where its solve begins
    actions: str = ""  # what the sender did after the solve, for `replay`
    objective: float | None = None  # that the sender then saw
    entry: int | None = None  # of the timeline, under the cursor
    pick: int | None = None
    omitted: list[str] = field(default_factory=list)  # keys of OMISSIONS
    run_query: dict[str, str] = field(default_factory=dict)  # the parts that describe the run, as given
    view: dict[str, Any] = field(default_factory=dict)  # values of the Session's parameters
    faults: list[str] = field(default_factory=list)

    @property
    def replays(self) -> bool:
        """Whether the sender looked at a run's outcome, and not at its progress."""
        return bool(self.actions) or self.entry is not None or self.objective is not None

    def attempt(self, read: Callable[[], Any], fallback: Any = None) -> Any:
        try:
            return read()
        except InputError as error:
            self.faults.append(shorten(str(error), 160))
            return fallback


def read_query(query: str, default: str, lessons: Collection[str]) -> Link:
    """`default` names the instance for a query that has none. `lessons` are their slugs."""
    given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    whole, link = dict(given), Link(kinds.instance(default))
    _read_run(link, given)
    link.run_query = {name: text for name, text in whole.items() if name not in given}
    _read_view(link, given, lessons)
    unknown = (name for name in given if not _NOT_OURS.fullmatch(name))
    link.faults += [f"There is no setting “{shorten(name, 30)}”." for name in unknown]
    return link


def _read_run(link: Link, given: dict[str, str]) -> None:
    link.model = given.pop("model", "")
    if "problem" in given:
        link.problem = link.attempt(lambda: kinds.instance(given.pop("problem")), link.problem)
    if settings := {name: given.pop(name) for name in kinds.SETTINGS if name in given}:
        link.problem = link.attempt(lambda: kinds.kind_of(link.problem).altered(settings), link.problem)
    usual = presets.default_preset(0 if link.model else kinds.kind_of(link.problem).size)
    standard = link.attempt(lambda: Options.preset(given.pop("preset", usual)), Options.preset(usual))
    changes = _take(link, given, _OPTIONS)
    link.options = link.attempt(lambda: Options.preset(presets.preset_of(standard), **changes), standard)
    link.data, link.start = _beside_a_model(link, given, "data"), given.pop("start", "")
    link.name = _beside_a_model(link, given, "name")[:_LONGEST_NAME] or OWN_NAME
    if actions := given.pop("then", ""):
        link.actions = link.attempt(lambda: replay.checked(actions), "")
    seen = _take(link, given, {"objective": float, "entry": _POSITION})
    link.objective, link.entry = seen.get("objective"), seen.get("entry")


def _read_view(link: Link, given: dict[str, str], lessons: Collection[str]) -> None:
    link.view = _take(link, given, {"tau": _fraction, "rho": _fraction, "tab": TABS, "lesson": lessons})
    if colouring := _take(link, given, {"colour": COLOURINGS}):
        link.view["colouring"] = colouring["colour"]
    if exercise := _take(link, given, {"level": range(1, len(LEVELS) + 1), "seed": range(1, LAST_SEED + 1)}):
        link.view = {"lesson": PRACTICE} | link.view | exercise
    if "lesson" in link.view or link.model:
        link.view.setdefault("tab", "lessons" if "lesson" in link.view else "problem")
    if point := _beside_a_model(link, given, "point"):
        link.view["point"] = point
    if choices := {name: text[:_LONGEST_NAME] for name in CHOICES if (text := given.pop(name, ""))}:
        link.view["choices"] = choices
    link.pick = _take(link, given, {"pick": _POSITION}).get("pick")
    link.omitted = [name for name in given.pop("omits", "").split(".") if name in OMISSIONS]


def _take(link: Link, given: dict[str, str], forms: dict[str, Any]) -> dict[str, Any]:
    """Remove these parts from the query, and give those that can be read."""
    texts = {name: given.pop(name) for name in forms if name in given}
    found = {name: link.attempt(partial(_value, name, texts[name], forms[name])) for name in texts}
    return {name: value for name, value in found.items() if value is not None}


def _beside_a_model(link: Link, given: dict[str, str], name: str) -> str:
    if (text := given.pop(name, "")) and not link.model:
        link.faults.append(f"“{name}” needs a model beside it.")
    return text if link.model else ""


def _fraction(text: str) -> float:
    if not 0 <= float(text) <= 1:
        raise ValueError(text)
    return float(text)


def _value(name: str, text: str, kind: Any) -> Any:
    """`kind` is a type, a function that converts, a range, or a collection of words."""
    try:
        if kind is bool:
            return {"true": True, "1": True, "false": False, "0": False}[text.lower()]
        if kind is str:
            return text
        if isinstance(kind, range):
            return kind[kind.index(int(text))]
        if isinstance(kind, Collection):
            return {word: word for word in kind}[text]
        return (kind if kind in (int, _fraction) else float)(text)
    except (KeyError, ValueError):
        raise InputError(f"{name} cannot be “{shorten(text, 30)}”.") from None
