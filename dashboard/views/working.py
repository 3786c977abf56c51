"""The working of a point, or a line on why there is none."""

import re
import secrets
from html import escape
from typing import Any
from weakref import WeakKeyDictionary

import panel as pn
import param

from dashboard.kit import figures, theme, tips
from elastic.errors import InputError
from elastic.examining.working import Working

STYLE = f"""
:host > div {{ width: 100%; }}
.elastic-working, .no-working {{ font-family: {theme.FONT}; font-size: 14px; color: {theme.INK}; }}
figure:popover-open figcaption {{ flex: none !important; }}
.no-working {{ margin: 0; color: {theme.MUTED}; overflow-wrap: anywhere; }}
@media (min-width: 1300px) {{ .elastic-working, .no-working {{ font-size: 15px; }} }}
@media (min-width: 1700px) {{ .elastic-working, .no-working {{ font-size: 18px; }} }}
"""
_PICTURE = (
    "The dark set holds every (η̂_y, η̂_w) that this pair has in some solution of the stationarity equation. "
    "S is where neither is negative, M adds the two negative half-axes, C adds where both are negative, "
    "and W is the whole plane. The large dot is the choice on which the verdict rests."
)
_LATEX = (
    '<div style="position: relative"><button type="button" data-vector-format="tex" data-explain="Download '
    'this working as a LaTeX document, with its pictures." style="{styles}; position: absolute; right: 0; '
    f"display: var(--vector-tools, none); padding: 1px 8px; border: 1px solid {theme.FREE}; z-index: 1; "
    'border-radius: 6px; background: white; color: inherit; font-size: 13px; cursor: pointer">LaTeX</button>'
    "</div>"
)
_FIGURE = re.compile(r'<figure(?: data-pair="(\d+)")?>')
# Markup can only name a working. The names are unguessable, since one process serves many readers.
_NAMES: WeakKeyDictionary[Working, str] = WeakKeyDictionary()


def shown(name: str, pair: str = "") -> tuple[Working, int | None]:
    """The working, and any pair, that the markup of `working_html` names."""
    for working, its_name in list(_NAMES.items()):
        if its_name == name:
            return working, int(pair) if pair else None
    raise InputError("That working is no longer on show.")


def working_html(working: Working | None, message: str = "") -> str:
    """Its pictures can be enlarged. While the caller holds the working, they and it can be downloaded."""
    if working is None:
        return f'<p class="no-working">{escape(message)}</p>' if message else ""
    name = _NAMES.setdefault(working, secrets.token_hex(8))

    def styles(pair: str | None = None) -> str:
        return "; ".join(map(": ".join, figures.vector(f"working {name} {pair or ''}".strip()).items()))

    html = _FIGURE.sub(
        lambda tag: f'<figure data-figure style="position: relative; {styles(tag[1])}">', working.html()
    )
    html = html.replace("<svg ", f"<svg {tips.attributes(_PICTURE)} ")
    return _LATEX.format(styles=styles()) + html.replace("</figure>", f"{figures.TOOLS}</figure>")


class WorkingView(pn.viewable.Viewer):
    """Other keywords are the layout of its pane."""

    working = param.Parameter(None)
    message = param.String("", doc="Plain text that stands in for a working, such as why there is none.")

    def __init__(self, working: Working | None = None, message: str = "", **layout: Any) -> None:
        super().__init__(working=working, message=message)
        html = pn.bind(working_html, self.param.working, self.param.message)
        layout = {"sizing_mode": None if "width" in layout else "stretch_width", **layout}
        self._pane = pn.pane.HTML(html, stylesheets=[STYLE], disable_math=True, **layout)

    def __panel__(self) -> pn.pane.HTML:
        return self._pane
