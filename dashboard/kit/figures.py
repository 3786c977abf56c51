"""The buttons that enlarge a figure and save it as an image. The `layout.page` around them acts on them."""

from html import escape

import panel as pn

from dashboard.kit import theme
from dashboard.kit.layout import when

# For a legend that stands elsewhere on the page, and that an enlarged figure needs within it.
ENLARGED_ONLY = when("display: var(--when-enlarged, none)")

_BUTTON = (
    "width: 26px; height: 26px; padding: 5px; border: 0; border-radius: 6px; background: #fffc; "
    f"color: {theme.MUTED}; cursor: pointer"
)


_ONLY_ENLARGED, _ONLY_SMALL = "var(--when-enlarged, none)", "var(--unless-enlarged, block)"


def _path(outline: str, display: str = "block") -> str:
    return f'<path d="{outline}" style="display: {display}"/>'


def _button(act: str, label: str, hint: str, icon: str, display: str) -> str:
    # The styles are inline, so that the markup works in any pane.
    return (
        f'<button type="button" data-figure-tool="{act}" aria-label="{label}" data-explain="{hint}" '
        f'style="{_BUTTON}; display: {display}"><svg viewBox="0 0 16 16" fill="none" stroke="currentColor" '
        'stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round" aria-hidden="true" '
        f'style="display: block; width: 16px; height: 16px">{icon}</svg></button>'
    )


def _vector_button(suffix: str) -> str:
    return (
        f'<span style="display: {_ONLY_ENLARGED}"><button type="button" data-vector-format="{suffix}" '
        f'data-explain="Save this figure as {suffix.upper()}, drawn afresh for a column of a paper." '
        f'style="{_BUTTON}; width: auto; font: 600 12px {escape(theme.FONT)}; '
        f'display: var(--vector-tools, none)">'
        f"{suffix.upper()}</button></span>"
    )


def vector(name: str) -> dict[str, str]:
    """Styles for a figure that the page can also save as SVG and PDF, by `dashboard.figure(result, name)`."""
    return {"--vector-figure": name, "--vector-tools": "var(--page-saves-vectors, none)"}


# Goes inside an element with the attribute `data-figure` and a relative position, beside its <svg>.
TOOLS = (
    '<div class="figure-tools" style="position: absolute; top: 2px; right: 2px; z-index: 5; '
    'display: var(--figure-tools, none)">'
    + _vector_button("svg")
    + _vector_button("pdf")
    + _button(
        "save", "Save as image", "Save this figure as a PNG for a slide.",
        _path("M8 2v8M4.5 7 8 10.5 11.5 7M2.5 13.5h11"), _ONLY_ENLARGED,
    )
    + _button(
        "enlarge", "Enlarge", "Fill the window with this figure, and save it from there. Esc or × goes back.",
        _path("M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4", _ONLY_SMALL)
        + _path("M3 3l10 10M13 3 3 13", _ONLY_ENLARGED),
        "block",
    )
    + "</div>"
)  # fmt: skip


def tools() -> pn.pane.HTML:
    """For a Panel layout with the class "figure"."""
    styles = {"position": "absolute", "top": "0", "right": "0", "z-index": "5"}
    return pn.pane.HTML(TOOLS, disable_math=True, margin=0, width=0, height=0, styles=styles)
