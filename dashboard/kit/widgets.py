"""Panel's widgets in the page's look."""

from collections.abc import Callable
from typing import Any

import panel as pn

from dashboard.kit import assets

LOOK: dict[str, Any] = {
    "stylesheets": [assets.stylesheet(__file__, "widgets")],
    "margin": (0, 3),
    "align": "end",
}


def button(label: str, action: Callable[[], object], **options: Any) -> pn.widgets.Button:
    return pn.widgets.Button(label=label, on_click=lambda event: action(), **{**LOOK, **options})


def select(label: str, **options: Any) -> pn.widgets.Select:
    return pn.widgets.Select(label=label, **{**LOOK, **options})


def message(kind: str) -> pn.pane.HTML:
    """A hidden line for a "warning" or an "error". Escape what goes into it."""
    look = {"sizing_mode": "stretch_width", "margin": (5, 3, 0, 3), "stylesheets": LOOK["stylesheets"]}
    return pn.pane.HTML(css_classes=["message", kind], visible=False, disable_math=True, **look)
