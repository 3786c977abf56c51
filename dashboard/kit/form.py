"""A bar of controls as one component. Each of Panel's own widgets would cost a session as much as all."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.kit import assets

LONGEST_TEXT = 2000  # in a box


@dataclass(frozen=True)
class Control:
    """The functions below make these. In `look` they take `disabled`, a CSS `style` and CSS `classes`."""

    type: str
    label: str  # no two controls of a form have the same
    tip: str = ""
    value: Any = None
    act: Callable[[Any], object] | None = None
    look: Mapping[str, Any] = field(default_factory=dict)
    accepts: Callable[[Any], bool] = lambda value: True  # whatever a browser sends is checked


def button(label: str, tip: str, act: Callable[[], object], **look: Any) -> Control:
    """`pressed` makes it a toggle, and the class "primary" makes it stand out."""
    return Control("button", label, tip, None, lambda value: act(), look)


def select(
    label: str, tip: str, value: Any, options: Mapping[Any, str], act: Callable[[Any], object], **look: Any
) -> Control:
    """`options` has the text of each value. `groups` may give a heading for each value."""
    values, groups = {str(each): each for each in options}, look.pop("groups", {})
    listed = [[str(each), text, groups.get(each, "")] for each, text in options.items()]
    return Control(
        "select", label, tip, str(value), lambda sent: act(values[sent]), look | {"options": listed},
        lambda sent: isinstance(sent, str) and sent in values,
    )  # fmt: skip


def slider(
    label: str, tip: str, at: int, stops: Sequence[str], act: Callable[[int], object], **look: Any
) -> Control:
    """`act` gets the position among the stops when the slider is let go."""
    look |= {"stops": list(stops)}
    return Control(
        "slider", label, tip, at, act, look, lambda sent: type(sent) is int and 0 <= sent < len(stops)
    )


def box(label: str, tip: str, text: str, act: Callable[[str], object], **look: Any) -> Control:
    """`act` gets the text on Enter, or when the box is left. It also takes `placeholder` and `invalid`.

    With `lasting`, a text that is still being typed outlives a reload.
    """
    look |= {"longest": LONGEST_TEXT}
    return Control(
        "box", label, tip, text, act, look, lambda sent: isinstance(sent, str) and len(sent) <= LONGEST_TEXT
    )


def checkbox(label: str, tip: str, checked: bool, act: Callable[[bool], object], **look: Any) -> Control:
    return Control("checkbox", label, tip, checked, act, look, lambda sent: isinstance(sent, bool))


def markup(name: str, html: str, **look: Any) -> Control:
    """The caller escapes users' text."""
    return Control("markup", name, value=html, look=look)


def message(kind: str, text: str, name: str = "") -> Control:
    """A "warning" or an "error" in plain text, on a line of its own. Without text, nothing shows."""
    return Control("message", name or kind, value=text, look={"classes": kind})


class Form(JSComponent):
    """Shows controls side by side, on more lines where they need them. A browser sends [label, value]."""

    content = param.String("[]", doc="The controls as JSON, which is far cheaper to send than nested lists.")

    _esm = assets.script(__file__, "form")
    _stylesheets = [assets.stylesheet(__file__, "form")]  # noqa: RUF012

    def __init__(self, **layout: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0, **layout})
        self.controls: dict[str, Control] = {}  # type: ignore[assignment]
        self._entered: Counter[str] = Counter()  # a box is set again even if its value has stayed

    def show(self, controls: Iterable[Control]) -> None:  # type: ignore[override]
        """A control that stays keeps the focus, and a box keeps what is being typed into it."""
        self.controls = {each.label: each for each in controls if each.type != "message" or each.value}
        self.content = json.dumps([
            {"type": each.type, "label": each.label, "tip": each.tip, "value": each.value, **each.look}
            | {"entered": self._entered[each.label]}
            for each in self.controls.values()
        ])  # fmt: skip

    def use(self, label: str, value: Any = None) -> None:
        """Do what the reader does. A control that has meanwhile gone, or been disabled, does nothing."""
        control = self.controls.get(label)
        if control and control.act and control.accepts(value) and not control.look.get("disabled"):
            self._entered[label] += control.type == "box"
            control.act(value)

    def _handle_msg(self, data: Any) -> None:
        if isinstance(data, list) and len(data) == 2 and isinstance(data[0], str):
            self.use(*data)
