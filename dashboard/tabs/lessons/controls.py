"""A lesson's controls as markup, each with what the server does when it is used."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any, Generic, Protocol, Self, TypeVar, overload

import numpy as np

from dashboard.kit.tips import attributes
from dashboard.tabs.lessons.drawing import Drawing
from elastic.arrays import Floats
from elastic.formatting import number

Value = TypeVar("Value")


class _Owner(Protocol):
    settings: dict[str, Any]


class Setting(Generic[Value]):
    """An attribute of a lesson that has one of a few values, and that the browser keeps."""

    def __init__(self, label: str, meaning: str, values: Sequence[Value], default: Value) -> None:
        self.label, self.meaning, self.values, self.default = label, meaning, tuple(values), default

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, lesson: None, owner: type) -> Self: ...
    @overload
    def __get__(self, lesson: _Owner, owner: type) -> Value: ...
    def __get__(self, lesson: _Owner | None, owner: type) -> Self | Value:
        return self if lesson is None else lesson.settings.get(self.name, self.default)

    def __set__(self, lesson: _Owner, value: Value) -> None:
        lesson.settings[self.name] = self.values[self.values.index(value)]


class Controls:
    """Writes controls. Only those that it has written can act, whatever a browser sends."""

    def __init__(self, lesson: _Owner) -> None:
        self._lesson = lesson
        self._acts: dict[str, Callable[[Any], object]] = {}

    def act(self, name: str, value: Any) -> None:
        if name in self._acts:
            self._acts[name](value)

    def button(
        self,
        label: str,
        meaning: str,
        act: Callable[[], object] | None,
        look: str = "",
        reveals: str = "",
    ) -> str:
        """It is disabled without an `act`. `reveals` selects what a press scrolls into view."""
        if act:
            self._acts[label] = lambda _: act()
        extras = f' data-reveals="{reveals}"' * bool(reveals) + " disabled" * (not act) + _explained(meaning)
        return f'<button name="{escape(label)}" class="{look}"{extras}>{escape(label)}</button>'

    def slider(self, name: str) -> str:
        setting, value = self._offer(name)
        return (
            f'<label class="slider"><span {attributes(setting.meaning)}>{escape(setting.label)}: '
            f'<b>{number(value)}</b></span><input type="range" name="{name}" min="0" '
            f'max="{len(setting.values) - 1}" value="{setting.values.index(value)}" '
            f'aria-label="{escape(setting.label)}" aria-valuetext="{number(value)}" '
            f'data-explain="{escape(setting.meaning)}"></label>'
        )

    def choice(self, name: str, titles: Mapping[Any, str] = {}, meanings: Mapping[str, str] = {}) -> str:
        """Buttons for a setting's values, of which None has no button."""
        setting, chosen = self._offer(name)
        shown = {value: titles.get(value, value) for value in setting.values if value is not None}
        meanings = {title: meanings.get(title, setting.meaning) for title in shown.values()}
        return self._buttons(name, setting.values, shown, chosen, meanings)

    def menu(self, label: str, meaning: str, titles: Mapping[Any, str], chosen: Any, take: Callable) -> str:
        self._acts[label] = _indexed(tuple(titles), take)
        options = "".join(
            f'<option value="{k}"{" selected" * (value == chosen)}>{escape(title)}</option>'
            for k, (value, title) in enumerate(titles.items())
        )
        return _field(
            label, f'<select name="{label}" aria-label="{label}"{_explained(meaning)}>{options}</select>'
        )

    def tabs(self, name: str, titles: Mapping[Any, str], chosen: Any, take: Callable) -> str:
        self._acts[name] = _indexed(tuple(titles), take)
        return self._buttons(name, tuple(titles), titles, chosen, {})

    def whole_number(self, label: str, meaning: str, value: int, take: Callable[[str], object]) -> str:
        """`take` gets the text as it was typed."""
        self._acts[label] = lambda text: take(str(text))
        field = (
            f'<input type="number" name="{label}" aria-label="{label}" value="{value}"{_explained(meaning)}>'
        )
        return _field(label, field)

    def pointer(self, drawing: Drawing, take: Callable[[Floats], object]) -> None:
        """`take` gets each point of the drawing that is clicked or dragged over."""

        def point(pixel: Any) -> None:
            if np.isfinite(at := drawing.point_at(pixel)).all():
                take(at)

        self._acts[drawing.name] = point

    def listens_to(self, drawing: Drawing) -> bool:
        return drawing.name in self._acts

    def _offer(self, name: str) -> tuple[Setting[Any], Any]:
        setting = getattr(type(self._lesson), name)
        self._acts[name] = _indexed(setting.values, lambda value: setattr(self._lesson, name, value))
        return setting, getattr(self._lesson, name)

    @staticmethod
    def _buttons(
        name: str, values: Sequence[Any], titles: Mapping[Any, str], chosen: Any, meanings: Mapping[str, str]
    ) -> str:
        buttons = "".join(
            f'<button name="{name}" value="{values.index(value)}" '
            f'aria-pressed="{str(value == chosen).lower()}"'
            f"{_explained(meanings.get(title, ''))}>{escape(title)}</button>"
            for value, title in titles.items()
        )
        return f'<div class="choice {name}">{buttons}</div>'


def _indexed(values: Sequence[Any], take: Callable[[Any], object]) -> Callable[[Any], None]:
    by_position = {str(k): value for k, value in enumerate(values)}

    def pick(position: Any) -> None:
        if str(position) in by_position:
            take(by_position[str(position)])

    return pick


def _explained(meaning: str) -> str:
    return f" {attributes(meaning)}" if meaning else ""


def _field(label: str, control: str) -> str:
    return f'<div class="field" data-field="{label}"><span>{label}</span>{control}</div>'
