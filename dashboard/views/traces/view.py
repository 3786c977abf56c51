"""Live traces of a run. Above each plot, its legend gives the values at the cursor."""

import json
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.kit import assets, figures, layout
from dashboard.run.session import Session
from dashboard.views.entries import Entry
from dashboard.views.traces import figure
from dashboard.views.traces.charts import Chart, Timeline, charts_for, draw
from dashboard.views.traces.legend import legend
from elastic.table.printed import paper_row

_FOLLOWED = ("problem", "options", "timeline", "coarse_levels", "pinned", "stage", "coarse_level")


class TracePlots(JSComponent):
    """The plots exist only in the browser. Four Bokeh figures would double what a session costs."""

    blank = param.String(doc="The JSON of the blank plots.")
    tools = param.String(figures.TOOLS)
    drawings = param.String("{}", doc="The JSON of each plot's settings, by its name.")
    cursors = param.String("[]", doc="The JSON of each plot's legend, and of its cursor's place.")

    _esm = assets.script(__file__, "traces")
    _stylesheets = [assets.stylesheet(__file__, "traces")]  # noqa: RUF012


class Traces(pn.viewable.Viewer):
    """`coarse` adds the levels of a coarse start. Other keywords are those of `layout.grid`."""

    def __init__(self, session: Session, tab: str | None = None, coarse: bool = False, **sizes: Any) -> None:
        super().__init__()
        self._session, self._coarse = session, coarse
        self._shown: object = None
        look: dict[str, Any] = {"wide": (1, 1), "height": 200, "gap": 6, "margin": 0, **sizes}
        look["styles"] = figures.vector("traces") | look.get("styles", {})
        self._plots = TracePlots(blank=figure.blank_plots(), **layout.grid(cell=".figure", **look))
        layout.as_grid(self._plots)
        session.follow(self._draw, *_FOLLOWED, tab=tab)

    def __panel__(self) -> TracePlots:
        return self._plots

    def _draw(self) -> None:
        session = self._session
        timeline, pinned = session.entries if self._coarse else session.timeline, session.pinned
        charts = charts_for(session.options, *([pinned.options] if pinned else []))
        row = paper_row(session.problem) if session.problem else None
        paper = row.objective if row else None
        if (shown := (charts, timeline, pinned.timeline if pinned else (), paper)) != self._shown:
            self._shown, self._drawn = shown, _drawn(*shown)
        entry = (self._coarse and session.coarse_level) or session.stage
        position = timeline.index(entry) if entry in timeline else -1
        cursors = [
            (legend(chart, entry, pinned, paper), places[position])
            for chart, places in zip(charts, self._drawn.cursors, strict=True)
        ]
        self._plots.param.update(drawings=self._drawn.settings, cursors=json.dumps(cursors))


class _Drawn(NamedTuple):
    settings: str  # as JSON
    cursors: list[list[int]]  # each chart's place for each entry, and last for none


# A class watches the same records of one cached run. These go when the run's last entry does.
_SHARED: WeakKeyDictionary[Entry, dict[object, _Drawn]] = WeakKeyDictionary()


def _drawn(charts: tuple[Chart, ...], timeline: Timeline, pinned: Timeline, paper: float | None) -> _Drawn:
    known = _SHARED.setdefault(timeline[-1], {}) if timeline and not pinned else {}
    if (key := (charts, len(timeline), paper)) not in known:
        drawings = {
            chart.name: draw(chart, timeline, pinned, paper if chart.name == "objective" else None)
            for chart in charts
        }
        cursors = [
            [each.places.of(entry) if entry in each.places else figure.OUT_OF_SIGHT for entry in timeline]
            + [figure.OUT_OF_SIGHT]
            for each in drawings.values()
        ]
        settings = {name: figure.settings(drawing) for name, drawing in drawings.items()}
        known[key] = _Drawn(json.dumps(settings), cursors)
    return known[key]
