"""The heading of a trace, with its values at the cursor."""

from math import isfinite

from dashboard import kinds
from dashboard.kit import theme
from dashboard.kit.tips import attributes, tip
from dashboard.kit.typeset import number, plain
from dashboard.run import presets
from dashboard.run.state import Pinned
from dashboard.views import entries
from dashboard.views.entries import Entry
from dashboard.views.glossary import term
from dashboard.views.traces.charts import PENALTY, Chart, Series
from elastic.records import Level

_KEYS = {"circle": "●", "square": "■", None: "╌"}


def legend(chart: Chart, entry: Entry | None, pinned: Pinned | None, paper: float | None) -> str:
    """As HTML. `paper` is the objective that the paper prints for this problem, if any."""
    digits, remark = 7 if chart.name == "objective" else 2, ""
    keys = [_key(series, _name(series), series.value(entry), digits) for series in chart.series]
    if chart.series[-1].marker is None:
        remark = keys.pop()
    if chart.name == "objective" and paper is not None:
        name = tip("paper", "The objective that the paper’s Table 6.1 prints for this problem.")
        remark = _key(Series("", "", theme.REFERENCE, None), name, paper, digits)
    if PENALTY in chart.series:
        remark = f'<span style="color: {PENALTY.colour}">▲</span> c grows'
    if isinstance(entry, Level) and Level not in chart.leaves_out:
        keys.append(f'<span class="aside">{entries.label(entry)}</span>')
    elif chart.name == "objective" and pinned:
        caption = f"faint: {_caption(pinned)}"
        keys.append(f'<span class="aside pinned" {attributes(caption)}>{plain(caption)}</span>')
    title = f"<b>{tip(chart.title, chart.meaning)}</b>"
    heading = f'<div class="heading">{title}<span class="aside">{remark}</span></div>'
    values = f'<div class="entries">{"".join(keys)}</div>'
    return f'<div class="trace-legend {chart.name}">{heading}{values}</div>'


def _name(series: Series) -> str:
    return tip(series.label, series.meaning) if series.meaning else term(series.label)


def _caption(pinned: Pinned) -> str:
    parts = presets.caption(pinned.problem.name, pinned.options), kinds.kind_of(pinned.problem).caption
    return ", ".join(filter(None, parts))


def _key(series: Series, name: str, value: float, digits: int) -> str:
    whole = isfinite(value) and value.is_integer() and abs(value) < 1e4
    shown = f" = {number(value, 4 if whole else digits)}" if isfinite(value) else ""
    return f'<span><span style="color: {series.colour}">{_KEYS[series.marker]}</span> {name}{shown}</span>'
