"""Layout by the room that the page has, which in a notebook is less than the window's."""

import re
from collections.abc import Sequence
from typing import Any, TypeVar

import panel as pn
from panel.custom import JSComponent

from dashboard.kit import assets, theme

WIDE = 1180  # pixels, from which four plots fit side by side
NARROW = 640  # below which two do not
SHORT = 660  # of height, below which a tab scrolls even if it is wide

_ROOMS = {
    "wide": f"(width >= {WIDE}px)",
    "medium": f"({NARROW}px <= width < {WIDE}px)",
    "narrow": f"(width < {NARROW}px)",
    "compact": f"(width < {WIDE}px)",
    "short": f"(height < {SHORT}px)",
}
_SCRIPTED = "--own-tips: none; --figure-tools: flex"  # for markup that is also shown outside any page
_DISPLAY = (":host { display: none !important; }", ":host { display: grid !important; }")
_BY_CONTENT = "flex: 1 0 auto; height: auto; max-height: none"

Component = TypeVar("Component", bound=pn.viewable.Viewable)


class _AsGiven:
    """Panel would make a layout, and all around it, as large as its children added up, even hidden ones."""

    sizing_mode: Any

    def _compute_sizing_mode(self, children: Any, props: Any) -> dict[str, Any]:
        return {"sizing_mode": self.sizing_mode}


class _Row(_AsGiven, pn.Row):
    pass


class _Column(_AsGiven, pn.Column):
    pass


def as_grid(component: Component) -> Component:
    """Whatever outweighs Bokeh's own `display` outweighs its way of hiding too."""

    def display(*events: object) -> None:
        others = [sheet for sheet in component.stylesheets if sheet not in _DISPLAY]
        component.stylesheets = [*others, _DISPLAY[component.visible]]

    display()
    component.param.watch(display, "visible")
    return component


def _forced(declarations: str) -> str:
    """Bokeh writes sizes into style sheets of its own, which come after ours."""
    return "".join(f"{each.strip()} !important;" for each in re.findall(r"[^;]*:[^;]*", declarations))


def when(always: str = "", *, on: str = ":host", **rooms: str) -> str:
    """A style sheet from CSS declarations for each room: wide, medium, narrow, compact (both) or short.

    It asks the nearest CSS container, so nothing between it and the `page` may be one.
    """
    rules = [f"@container {_ROOMS[room]} {{ {on} {{{_forced(css)}}} }}" for room, css in rooms.items()]
    return "\n".join([f"{on} {{{_forced(always)}}}"] * bool(always) + rules)


class PageScript(JSComponent):
    """Shows the explanations, and enlarges and saves the figures, of the page that it is part of."""

    _esm = "\n".join(assets.script(__file__, name) for name in ("tips", "snapshot", "enlarge", "page"))
    _stylesheets = [assets.stylesheet(__file__, "tips")]  # noqa: RUF012


def page(*parts: Any, **layout: Any) -> pn.Column:
    """The root of whatever is shown. It scrolls if its parts need more height than it has."""
    styles = {"background": theme.PAPER, "font-family": theme.FONT, "color": theme.INK}
    sheet = when(f"container-type: size; overflow: hidden auto; min-width: 0; min-height: 0; {_SCRIPTED}")
    script = PageScript(margin=0, width=0, height=0)
    defaults = {"sizing_mode": "stretch_both", "css_classes": ["page"], "styles": styles}
    if "height" in layout:
        defaults["sizing_mode"] = "stretch_width"
    return _Column(script, *parts, stylesheets=[sheet], **{**defaults, **layout})


def column(*parts: Any, **layout: Any) -> pn.Column:
    """Fills the height that there is, and grows beyond it where its parts' least heights add up to more."""
    sheets = [when(_BY_CONTENT), *layout.pop("stylesheets", [])]
    return _Column(*parts, stylesheets=sheets, **{"sizing_mode": "stretch_both", **layout})


def row(*cells: Any, **layout: Any) -> pn.Row:
    """Cells side by side, on as many lines as they need. It takes the keywords of `grid`."""
    return as_grid(_Row(*cells, **grid(**layout)))


def grid(
    wide: Sequence[float] | None = None,
    medium: Sequence[float] = (1, 1),
    narrow: Sequence[float] = (1,),
    height: int = 240,
    grow: float = 1,
    gap: int = 0,
    cell: str = ":host > *",
    **layout: Any,
) -> dict[str, Any]:
    """Parameters for a component `as_grid`, with columns of these relative widths. `wide` has one a cell.

    On a wide page the grid takes its share `grow` of the `column`, and at least `height`. Elsewhere each
    cell is as tall as its content, and at least `height`. With `grow=0` the content decides on a wide
    page too. `cell` is the CSS selector of the cells.
    """

    def tracks(widths: Sequence[float]) -> str:
        return "grid-template-columns: " + " ".join(f"minmax(0, {width}fr)" for width in widths)

    one_line = tracks(wide) if wide else "grid-auto-flow: column; grid-auto-columns: minmax(0, 1fr)"
    share = f"flex: {grow} 0 0px" if grow else "flex: none"
    sheets = [
        when(
            f"gap: {gap}px; height: auto; max-height: none; {share}; min-height: {height}px; "
            f"{one_line}; grid-auto-rows: minmax(0, 1fr)",
            compact=f"flex: {grow} 0 auto; min-height: 0; grid-auto-flow: row; grid-auto-rows: auto",
            medium=tracks(medium),
            narrow=tracks(narrow),
        ),
        when(
            "width: auto; height: auto; max-height: none; min-width: 0",
            compact=f"min-height: {height}px",
            on=f"{cell}:not(:popover-open)",
        ),
        *layout.pop("stylesheets", []),
    ]
    return {"stylesheets": sheets, "sizing_mode": "stretch_both", **layout}


def bar(*controls: Any, **layout: Any) -> pn.Row:
    """Controls side by side, on more lines where they need them."""
    sheets = [when("flex-wrap: wrap; row-gap: 4px"), *layout.pop("stylesheets", [])]
    return _Row(*controls, stylesheets=sheets, **{"sizing_mode": "stretch_width", **layout})
