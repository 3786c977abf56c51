"""Every pair as one mark, in one data source that all the inspector's plots draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    CustomJSHover,
    CustomJSTransform,
    HoverTool,
    LinearColorMapper,
)
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure
from bokeh.transform import transform
from numpy.typing import NDArray

from dashboard.kit import assets, theme
from dashboard.kit.tips import attributes
from dashboard.views.glossary import MEANINGS
from elastic.arrays import Floats
from elastic.search.crossing.record import Crossing
from elastic.stationarity.indicators import Kind, NearM


@dataclass(frozen=True)
class Look:
    label: str
    meaning: str
    colour: str
    marker: str
    size: float  # relative to a plain mark
    hollow: bool = False


# In drawing order. Shapes tell the kinds apart where colours cannot.
LOOKS = {
    Kind.FREE: Look("free", MEANINGS["free"], theme.FREE, "circle", 1),
    Kind.CONTACT: Look("contact", MEANINGS["contact"], theme.CONTACT, "circle", 1),
    Kind.HARMLESS: Look("near-M, harmless", MEANINGS["harmless"], theme.NEAR_M_HARMLESS, "square", 1.15),
    Kind.BIACTIVE: Look("biactive", MEANINGS["biactive"], theme.BIACTIVE, "diamond", 1.75),
    Kind.SUSPICIOUS: Look(
        "near-M, suspicious", MEANINGS["suspicious"], theme.NEAR_M_SUSPICIOUS, "triangle", 1.55
    ),
}
# What a crossing makes of a kind. One that ends unknown leaves the mark as it was.
TESTED = {
    "cleared": Look(
        "no gain", "Suspicious, but a crossing found nothing better, or could not reach the corner.",
        theme.NEAR_M_SUSPICIOUS, "triangle", 1.55, hollow=True,
    ),
    "pays": Look(
        "pays", "A crossing found a better point on its other arm.", theme.NEAR_M_SUSPICIOUS, "star", 2.6,
    ),
}  # fmt: skip
MARKS: dict[str, Look] = {**{kind.value: look for kind, look in LOOKS.items()}, **TESTED}
CORNERED = "A biactive pair with a negative multiplier is marked as suspicious, and is counted there."
PLACES = ("s", "t", "y", "w", "eta_y", "eta_w", "open", "pull")
_SHAPES = {
    "circle": '<circle cx="7" cy="7" r="5"/>',
    "square": '<path d="M2 2H12V12H2Z"/>',
    "diamond": '<path d="M7 0L12 7L7 14L2 7Z"/>',
    "triangle": '<path d="M7 1.5L13 12.5H1Z"/>',
    "star": '<path d="M7 0L8.7 5H14L9.7 8.3L11.3 13.5L7 10.3L2.7 13.5L4.3 8.3L0 5H5.3Z"/>',
}


def marks_of(kinds: NDArray[np.str_], crossings: Mapping[int, Crossing]) -> NDArray[np.str_]:
    """The key of `MARKS` for each pair."""
    marks = kinds.copy()
    for pair, crossing in crossings.items():
        if crossing.outcome == "better":
            marks[pair] = "pays"
        elif crossing.outcome != "unknown" and kinds[pair] == Kind.SUSPICIOUS:
            marks[pair] = "cleared"
    return marks


def cornered(near: NearM, marks: NDArray[np.str_]) -> int:
    """How many of the pairs that are marked as suspicious are biactive."""
    return int(np.sum(near.biactive & (marks == Kind.SUSPICIOUS)))


def symbol_html(look: Look) -> str:
    paint = (
        f'fill="white" stroke="{look.colour}" stroke-width="1.6"' if look.hollow else f'fill="{look.colour}"'
    )
    return f'<svg width="14" height="14" {paint}>{_SHAPES[look.marker]}</svg>'


def legend_html(near: NearM | None, target: bool, crossings: Mapping[int, Crossing] | None = None) -> str:
    marks = marks_of(near.kinds, crossings or {}) if near else None
    keys = [
        f'<span {attributes(look.meaning)} data-kind="{mark}">{symbol_html(look)}{look.label} '
        f"<b>{'' if marks is None else np.sum(marks == mark)}</b></span>"
        for mark, look in reversed(MARKS.items())
        if crossings or mark not in TESTED
    ]
    if marks is not None and near and (count := cornered(near, marks)):
        place = next(k for k, key in enumerate(keys) if 'data-kind="suspicious"' in key) + 1
        keys.insert(place, f"<span {attributes(CORNERED)}>of these, biactive <b>{count}</b></span>")
    if target:
        outline = f'<path d="M2 2H12V12H2Z" fill="none" stroke="{theme.TARGET}" stroke-width="2"/>'
        keys.append(
            f'<span {attributes(MEANINGS["Ω₀"])}><svg width="14" height="14">{outline}</svg>Ω₀</span>'
        )
    return f'<div class="note legend">{"".join(keys)}</div>'


class Marks:
    """`pairs` has a row for each pair, in drawing order. `picked` has a row for the picked one, if any."""

    def __init__(self) -> None:
        self.pairs = ColumnDataSource({c: [] for c in ("pair", "kind", "shade", *PLACES)}, name="pairs")
        self.picked = ColumnDataSource({c: [] for c in ("pair", *PLACES)}, name="picked")
        self.names = ColumnDataSource({"name": []})
        self._places: dict[str, Floats] = {}
        looks = MARKS.values()
        self.colour = _painted(["#ffffff" if look.hollow else look.colour for look in looks])
        self.outline = _painted([look.colour if look.hollow else "#00000000" for look in looks])
        self._marker = transform("kind", _lookup([look.marker for look in looks]))

    def draw(self, plot: figure, x: str, y: str, **style: Any) -> GlyphRenderer:
        """Put the marks and the highlight on a plot, and let a tap on it pick."""
        sizes = transform("kind", _lookup([]))
        paint = {"fill_color": self.colour, "line_color": self.outline, "line_width": 1.4}
        look = {**paint, "marker": self._marker, "size": sizes, **style}
        marks = plot.scatter(x, y, source=self.pairs, **look)
        self.resize(marks, 6.5)
        # The overlay is a canvas of its own, so a new pick repaints none of the marks.
        for colour, width in [("white", 6), (theme.SELECTED, 3)]:
            plot.scatter(
                x, y, source=self.picked, size=19, fill_color=None, line_color=colour, line_width=width,
                level="overlay",
            )  # fmt: skip
        name = CustomJSHover(args={"names": self.names}, code="return names.data.name[value] ?? ''")
        plot.add_tools(
            HoverTool(
                renderers=[marks], tooltips="@pair{name}", formatters={"@pair": name}, limit=1, visible=False
            )
        )
        arguments = {"plot": plot, "pairs": self.pairs, "picked": self.picked, "x": x, "y": y}
        plot.js_on_event(Tap, CustomJS(args=arguments, code=assets.script(__file__, "pick")))
        return marks

    @staticmethod
    def resize(marks: GlyphRenderer, pixels: float) -> None:
        """Flagged marks stay large enough to see on a fine mesh."""
        sizes = [pixels if look.size == 1 else look.size * max(pixels, 4.5) for look in MARKS.values()]
        marks.glyph.size.transform.args = {"table": sizes}

    def show(
        self, near: NearM, places: dict[str, Floats], shade: Floats, marks: NDArray[np.str_] | None = None
    ) -> None:
        """`marks` has a key of `MARKS` for each pair, in place of its kind. A place left out is 0."""
        self._places = places = dict.fromkeys(PLACES, np.zeros(shade.size)) | places
        marks = near.kinds if marks is None else marks
        kinds = np.select([marks == mark for mark in MARKS], range(len(MARKS))).astype(np.uint8)
        order = np.argsort(kinds, kind="stable").astype(np.int32)
        columns = {**places, "shade": shade}
        self.pairs.data = {"pair": order, "kind": kinds[order]} | {
            column: values[order].astype(np.float32) for column, values in columns.items()
        }

    def clear(self) -> None:
        self._places = {}
        self.pairs.data = {column: [] for column in self.pairs.data}

    def pick(self, pair: int | None) -> None:
        rows = [pair] if pair is not None and self._places else []
        self.picked.data = {"pair": rows} | {c: [float(self._places[c][k]) for k in rows] for c in PLACES}


def _painted(palette: list[str]) -> Any:
    return transform("kind", LinearColorMapper(palette=palette, low=-0.5, high=len(palette) - 0.5))


def _lookup(table: list[Any]) -> CustomJSTransform:
    return CustomJSTransform(args={"table": table}, v_func="return Array.from(xs, (x) => table[x])")
