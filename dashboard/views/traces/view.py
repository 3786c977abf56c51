"""Live traces of a run. Above each plot, its legend gives the values at the cursor."""

import json
from collections.abc import Sequence
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.kit import assets, figures, layout
from dashboard.run.session import Session
from dashboard.views.entries import Entry
from dashboard.views.traces import figure
from dashboard.views.traces.charts import CHARTS, Chart, Drawing, draw
from dashboard.views.traces.legend import legend
from elastic.result import Result
from elastic.table.printed import paper_row

STYLE = assets.stylesheet(__file__, "traces")
_FOLLOWED = ("problem", "options", "timeline", "coarse_levels", "pinned", "stage", "coarse_level")


class TracePlots(JSComponent):
    """The plots exist only in the browser. Four Bokeh figures would double what a session costs."""

    blank = param.String(doc="The JSON of the blank plots.")
    tools = param.String(figures.TOOLS)
    drawings = param.String("{}", doc="The JSON of each plot's settings, by its name.")
    cursors = param.String("[]", doc="The JSON of each plot's legend, and of its cursor's place.")

    _esm = assets.script(__file__, "traces")
    _stylesheets = [STYLE, assets.stylesheet(__file__, "grid")]  # noqa: RUF012


class Traces(pn.viewable.Viewer):
    """`coarse` adds the levels of a coarse start. Other keywords are those of `layout.grid`."""

    def __init__(self, session: Session, tab: str | None = None, coarse: bool = False, **sizes: Any) -> None:
        super().__init__()
        self._session, self._coarse = session, coarse
        self._drawn: object = None
        self._drawings: dict[Chart, Drawing] = {}
        look = {"wide": (1, 1), "height": 200, "gap": 6, "margin": 0, "styles": figures.vector("traces")}
        self._plots = TracePlots(blank=figure.blank_plots(), **layout.grid(cell=".figure", **look | sizes))
        session.follow(self._draw, *_FOLLOWED, tab=tab)

    def __panel__(self) -> TracePlots:
        return self._plots

    def _draw(self) -> None:
        session, changes = self._session, {}
        timeline = session.entries if self._coarse else session.timeline
        pinned, paper = session.pinned, _paper(session.problem)
        if (shown := (timeline, pinned, paper, session.options)) != self._drawn:
            self._drawn = shown
            self._drawings = _drawings(timeline, pinned.timeline if pinned else (), paper)
            drawn = {chart.name: figure.settings(drawing) for chart, drawing in self._drawings.items()}
            changes["drawings"] = json.dumps(drawn)
        entry = (self._coarse and session.coarse_level) or session.stage
        cursors = [
            (legend(chart, entry, pinned, paper), figure.cursor_at(drawing, entry))
            for chart, drawing in self._drawings.items()
        ]
        self._plots.param.update(cursors=json.dumps(cursors), **changes)


def legends_and_plots(result: Result) -> tuple[list[str], list[Any]]:
    """The traces of a finished run for a file: each one's legend as HTML, and its Bokeh figure."""
    paper, last = _paper(result.problem), result.timeline[-1] if result.timeline else None
    drawings = _drawings(result.timeline, (), paper)
    plots = [figure.filled_plot(chart.name, drawing) for chart, drawing in drawings.items()]
    return [legend(chart, last, None, paper) for chart in drawings], plots


def _paper(problem: Any) -> float | None:
    row = paper_row(problem) if problem else None
    return row.objective if row else None


def _drawings(
    timeline: Sequence[Entry], pinned: Sequence[Entry], paper: float | None
) -> dict[Chart, Drawing]:
    return {
        chart: draw(chart, timeline, pinned, paper if chart.name == "objective" else None) for chart in CHARTS
    }
