"""Live traces of a run. Above each plot, its legend gives the values at the cursor."""

from html import escape
from math import isfinite
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn
from bokeh.models import FixedTicker, HoverTool, Span

from dashboard import assets, presets, theme
from dashboard.session import Session
from dashboard.trace_plots import CHARTS, PENALTY, Chart, Drawing, Series, draw
from elastic.table import paper_row

_KEYS = {"circle": "●", "square": "■", None: "╌"}
_LOOK = {"color": "colour", "alpha": "opacity", "apply_ranges": False}
_STYLES = {
    "Segments.Segments.guides": {**_LOOK, "line_width": 1.6, "line_dash": "dashed"},
    "Segments.Segments.lines": {**_LOOK, "line_width": 2.2, "line_cap": "round"},
    "Points": {**_LOOK, "marker": "mark", "size": "pixels"},
}
_FRAME = {"responsive": True, "toolbar": None, "show_legend": False, "show_grid": True, "border": 4}
_FRAME |= {"xlabel": "outer iteration", "ylabel": "", "title": "", "shared_axes": False}


class Trace:
    """One chart. HoloViews draws its layers; the axes and the cursor are set on the Bokeh figure."""

    def __init__(self, chart: Chart, drawing: Drawing) -> None:
        self.chart, self._drawing = chart, drawing
        self._cursors: list[Span] = []
        self._cursor = 0
        self._pipe = hv.streams.Pipe(data=drawing.layers)
        frame = {**_FRAME, "hooks": [self._fit], "apply_ranges": False, "default_tools": []}
        styles = {layer: {**style, "default_tools": []} for layer, style in _STYLES.items()}
        live = hv.DynamicMap(lambda data: data, streams=[self._pipe], cache_size=1)
        live = live.opts({**styles, "Overlay": frame}, backend="bokeh")
        plot = pn.pane.HoloViews(
            live,
            sizing_mode="stretch_both",
            margin=(0, 6, 2, 2),
            linked_axes=False,
            backend="bokeh",
            min_height=70,
        )
        self.legend = pn.pane.HTML(
            stylesheets=[assets.stylesheet("traces")],
            sizing_mode="stretch_width",
            margin=0,
            disable_math=True,
        )
        self.card = pn.Column(
            self.legend, plot, sizing_mode="stretch_both", styles={**theme.CARD, "min-width": "0"}
        )

    def show(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._pipe.send(drawing.layers)

    def point_at(self, stage: Any) -> None:
        self._cursor = self._drawing.places.of(stage) if stage else -9
        for cursor in self._cursors:
            cursor.location = self._cursor

    def _fit(self, plot: Any, element: Any) -> None:
        figure, axis, places = plot.state, self._drawing.axis, self._drawing.places
        if figure.name is None:
            self._furnish(figure)
        for scale, (start, end) in [(figure.x_range, places.limits), (figure.y_range, axis.limits)]:
            scale.update(start=start, end=end)
        for side, ticks in [(figure.xaxis[0], places.ticks), (figure.yaxis[0], axis.ticks)]:
            if ticks is not None:
                side.ticker.ticks, side.major_label_overrides = sorted(ticks), ticks

    def _furnish(self, figure: Any) -> None:
        name = figure.name = f"trace-{self.chart.name}"
        theme.style(figure)
        for renderer, layer in zip(figure.renderers, ("guides", "lines", "points"), strict=True):
            renderer.data_source.name = f"{name}-{layer}"
        figure.add_tools(HoverTool(renderers=figure.renderers[-1:], tooltips="@text"))
        figure.xgrid.visible = False
        figure.xaxis.ticker = FixedTicker()
        figure.xaxis.axis_label_text_font_size, figure.xaxis.axis_label_text_color = "12px", theme.MUTED
        if self._drawing.axis.ticks is None:
            figure.yaxis[0].ticker.desired_num_ticks = 4
        else:
            figure.yaxis.ticker = figure.ygrid.ticker = FixedTicker()
        look = {"line_color": theme.ACCENT, "line_alpha": 0.13, "line_width": 16, "level": "underlay"}
        self._cursors.append(Span(location=self._cursor, dimension="height", name=f"{name}-cursor", **look))
        figure.add_layout(self._cursors[-1])


class Traces(pn.viewable.Viewer):
    def __init__(self, session: Session, tab: str | None = None, ncols: int = 2, **layout: Any) -> None:
        super().__init__()
        self._session = session
        self._drawn = self._inputs()
        self._traces = [Trace(chart, self._drawing(chart)) for chart in CHARTS]
        cards = [trace.card for trace in self._traces]
        stretch: dict[str, Any] = {"sizing_mode": "stretch_both"}
        rows = [
            pn.Row(*cards[k : k + ncols], margin=(6 if k else 0, 0, 0, 0), styles={"gap": "6px"}, **stretch)
            for k in range(0, len(cards), ncols)
        ]
        self._layout = pn.Column(*rows, **{**stretch, **layout})
        session.follow(self._draw, "problem", "timeline", "pinned", "stage", tab=tab)

    def __panel__(self) -> pn.Column:
        return self._layout

    @property
    def _paper(self) -> float | None:
        row = paper_row(self._session.problem) if self._session.problem else None
        return row.objective if row else None

    def _inputs(self) -> tuple[Any, ...]:
        return self._session.timeline, self._session.pinned, self._paper

    def _drawing(self, chart: Chart) -> Drawing:
        timeline, pinned, paper = self._drawn
        return draw(
            chart, timeline, pinned.timeline if pinned else (), paper if chart.name == "objective" else None
        )

    def _draw(self) -> None:
        changed, self._drawn = self._inputs() != self._drawn, self._inputs()
        for trace in self._traces:
            if changed:
                trace.show(self._drawing(trace.chart))
            trace.point_at(self._session.stage)
            trace.legend.object = self._legend(trace.chart)

    def _legend(self, chart: Chart) -> str:
        stage, pinned, remark = self._session.stage, self._session.pinned, ""
        digits = 7 if chart.name == "objective" else 2
        entries = [_entry(series, series.value(stage), digits) for series in chart.series]
        if chart.series[-1].marker is None:
            remark = entries.pop()
        if chart.name == "objective" and self._paper is not None:
            remark = _entry(Series("paper", "", theme.REFERENCE, None), self._paper, digits)
        if PENALTY in chart.series:
            remark = f'<span style="color: {PENALTY.colour}">▲</span> c grows'
        if chart.name == "objective" and pinned:
            caption = escape(presets.caption(pinned.problem.name, pinned.options))
            entries.append(f'<span class="aside pinned" title="{caption}">faint: {caption}</span>')
        heading = f'<div class="heading"><b>{chart.title}</b><span class="aside">{remark}</span></div>'
        values = f'<div class="entries">{"".join(entries)}</div>'
        return f'<div class="trace-legend {chart.name}">{heading}{values}</div>'


def _entry(series: Series, value: float, digits: int) -> str:
    whole = isfinite(value) and value.is_integer() and abs(value) < 1e5
    number = (
        f"{value:.0f}"
        if whole
        else f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    )
    shown = f" = {number.replace('-', '−')}" if isfinite(value) else ""
    label = series.label.replace("^(1/q)", "<sup>1/q</sup>")
    return f'<span><span style="color: {series.colour}">{_KEYS[series.marker]}</span> {label}{shown}</span>'
