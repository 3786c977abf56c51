"""One trace as a HoloViews plot. It is rendered blank, once for all sessions, and each browser fills it."""

from functools import cache
from typing import Any

import bokeh
from bokeh.core.json_encoder import serialize_json
from bokeh.core.serialization import Serializer
from bokeh.models import FixedTicker, HoverTool
from bokeh.models.annotations.geometry import Span

from dashboard.kit import theme
from dashboard.views.traces.charts import LAYERS, Drawing

OUT_OF_SIGHT = -99  # the place of a cursor that has none
_NAME = "trace-blank"  # which the browser replaces in each copy

Settings = dict[str, dict[str, Any]]  # the new properties of each named part of a plot


def settings(drawing: Drawing) -> Settings:
    """What turns a blank plot into this drawing."""
    axis, places = drawing.axis, drawing.places
    parts: Settings = {layer: {"data": columns} for layer, columns in drawing.layers.items()}
    for side, (start, end), ticks in [("x", places.limits, places.ticks), ("y", axis.limits, axis.ticks)]:
        parts[f"{side}-range"] = {"start": start, "end": end}
        if ticks is not None:
            parts[f"{side}-ticker"] = {"ticks": sorted(ticks)}
            parts[f"{side}-axis"] = {"major_label_overrides": ticks}
    parts["x-axis"]["axis_label"] = places.caption
    return parts


@cache
def blank_plots() -> str:
    """The JSON of two Bokeh documents: a plot that chooses its vertical ticks, and one that is given them."""
    plots = (Serializer(deferred=False).encode(_blank_plot(own)) for own in (False, True))
    return serialize_json([{"version": bokeh.__version__, "roots": [plot]} for plot in plots], pretty=False)


def _blank_plot(own_ticks: bool) -> Any:
    plot = _rendered()
    # With WebGL, plots that start together lose their markers, and so few are quicker without it.
    plot.update(name=_NAME, sizing_mode="stretch_both", output_backend="canvas")
    theme.style(plot)
    plot.add_tools(HoverTool(renderers=plot.renderers[-1:], tooltips="@text"))
    plot.xgrid.visible = False
    below, left = plot.below[0], plot.left[0]
    below.update(ticker=FixedTicker(), axis_label_text_font_size="12px", axis_label_text_color=theme.MUTED)
    if own_ticks:
        left.ticker = plot.ygrid.ticker = FixedTicker()
    else:
        left.ticker.desired_num_ticks = 4
    look: dict[str, Any] = {"line_color": theme.ACCENT, "line_alpha": 0.13, "line_width": 16}
    cursor = Span(location=OUT_OF_SIGHT, dimension="height", level="underlay", **look)
    plot.add_layout(cursor)
    parts = {layer: each.data_source for layer, each in zip(LAYERS, plot.renderers, strict=True)}
    for side, axis, scale in [("x", below, plot.x_range), ("y", left, plot.y_range)]:
        parts |= {f"{side}-axis": axis, f"{side}-ticker": axis.ticker, f"{side}-range": scale}
    for part, model in (parts | {"cursor": cursor}).items():
        model.name = f"{_NAME}-{part}"
    return plot


def _rendered() -> Any:
    """The layers, with two unlike rows each: HoloViews would turn a constant column into a fixed style."""
    import holoviews as hv  # this takes a second, which a server for lessons need never spend
    import holoviews.plotting.bokeh

    look = {
        "color": "color",
        "alpha": "alpha",
        "apply_ranges": False,
        "default_tools": [],
        "backend": "bokeh",
    }
    styles, columns = [(theme.INK, 0.0), (theme.MUTED, 1.0)], LAYERS["lines"]
    rows = [(0, 0, 0, 0, *style) for style in styles]
    guides, lines = (hv.Segments(rows, columns[:4], columns[4:]) for _ in range(2))
    marks, columns = (
        [(0, 0, *styles[0], "circle", 1, ""), (0, 0, *styles[1], "square", 2, "")],
        LAYERS["points"],
    )
    points = hv.Points(marks, columns[:2], columns[2:])
    overlay = hv.Overlay(
        [
            guides.opts(line_width=1.6, line_dash="dashed", **look),
            lines.opts(line_width=2.2, line_cap="round", **look),
            points.opts(marker="marker", size="size", **look),
        ]
    ).opts(
        responsive=True,
        toolbar=None,
        default_tools=[],
        show_legend=False,
        show_grid=True,
        border=4,
        xlabel="outer iteration",
        ylabel="",
        apply_ranges=False,
        shared_axes=False,
        backend="bokeh",
    )
    return hv.render(overlay, backend="bokeh")
