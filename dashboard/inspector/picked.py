"""The picked pair in numbers and in one sentence."""

from collections.abc import Sequence
from html import escape

from dashboard.inspector.flagged import NUMBERS
from dashboard.inspector.marks import LOOKS
from elastic.membrane import Membrane
from elastic.problem import Problem
from elastic.records import Stage
from elastic.stationarity.indicators import Kind, NearM


def picked_html(problem: Problem, near: NearM | None, pair: int | None, timeline: Sequence[Stage]) -> str:
    if near is None or pair is None:
        return (
            '<div class="note"><h3>No index is picked</h3><p class="muted">Click one in any view to see its '
            "numbers, and its path through both planes over the run.</p></div>"
        )
    name, about = problem.pair_names[pair], LOOKS[Kind(near.kinds[pair])].label
    if isinstance(problem, Membrane):
        name, about = f"Node {name}", f"MacMPEC {problem.macmpec[pair]} · {about}"
    numbers = "".join(
        f"<span>{symbol} = <b>{getattr(near.snapshot, field)[pair] + 0.0:.3g}</b></span>"
        for field, symbol in NUMBERS.items()
    )
    return (
        f'<div class="note picked" data-pair="{pair}"><h3 class="one-line">{escape(name)} '
        f'<span class="muted">{about}</span></h3><div class="numbers">{numbers}</div>'
        f"<p>{escape(near.sentence(pair))}</p>{_history(timeline, near, pair)}</div>"
    )


def _history(timeline: Sequence[Stage], near: NearM, pair: int) -> str:
    """Shown where the screen has room for it."""
    head = "".join(f"<th>{symbol}</th>" for symbol in ("", *NUMBERS.values()))
    rows = "".join(
        f'<tr class="{"now" * (stage is near.snapshot)}"><td>{stage.label}</td>'
        + "".join(f"<td>{getattr(stage, field)[pair] + 0.0:.3g}</td>" for field in NUMBERS)
        + "</tr>"
        for stage in timeline
    )
    return f'<table class="history"><tr>{head}</tr>{rows}</table>'
