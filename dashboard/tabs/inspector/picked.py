"""The picked pair in numbers and in words."""

from collections.abc import Sequence
from html import escape

from dashboard import kinds
from dashboard.kit.tips import tip
from dashboard.kit.typeset import number, plain
from dashboard.run.session import Session
from dashboard.views import entries
from dashboard.views.glossary import term
from dashboard.views.pairs.flagged import MACMPEC, NUMBERS, SYMBOLS
from dashboard.views.pairs.marks import LOOKS
from elastic.records import Stage
from elastic.search.crossing.record import Crossing
from elastic.stationarity.indicators import Kind, NearM


def picked_html(session: Session, near: NearM | None, crossing: Crossing | None, origin: str = "") -> str:
    """`origin` names the entry at which the crossing began, if that is not the point on show."""
    problem, pair = session.problem, session.selected
    if near is None or pair is None:
        return (
            '<div class="note"><h3>No index is picked</h3><p class="muted">Click one in any view to see its '
            "numbers, its path over the run, and whether it matters.</p></div>"
        )
    name, about = kinds.kind_of(problem).pair_title(pair), LOOKS[Kind(near.kinds[pair])].label
    if (macmpec := problem.pair_columns().get("macmpec")) is not None:
        about = f"{tip(f'no. {macmpec[pair]}', MACMPEC)} · {about}"
    numbers = "".join(
        f"<span>{term(symbol)} = <b>{number(getattr(near.snapshot, field)[pair])}</b></span>"
        for field, symbol in SYMBOLS.items()
    )
    began = f"Crossed at {origin}: " * bool(origin)
    finding = (
        f'<p class="finding" data-outcome="{crossing.outcome}">{plain(began + crossing.sentence)}</p>'
        if crossing
        else ""
    )
    return (
        f'<div class="note picked" data-pair="{pair}"><h3>{escape(name)} '
        f'<span class="muted">{about}</span></h3><div class="numbers">{numbers}</div>{finding}'
        f'<p class="sentence">{plain(near.sentence(pair) + _caveat(session, pair))}</p>'
        f"{_history(session.timeline, near, pair)}</div>"
    )


def _caveat(session: Session, pair: int) -> str:
    """The solver's multipliers can be of a weaker class than the verdict, which asks what exists."""
    found = session.result and session.result.certificate
    if not found or found.licq is not False or found.multipliers is None:
        return ""
    if session.stage is not session.timeline[-1] or pair not in found.biactive:
        return ""
    eta = f"({number(found.multipliers.eta_y[pair], 2)}, {number(found.multipliers.eta_w[pair], 2)})"
    return f" Without MPCC-LICQ they are not unique: the verdict {found.stationarity} rests on {eta}."


def _history(timeline: Sequence[Stage], near: NearM, pair: int) -> str:
    """Shown where the screen has room for it."""
    head = "".join(f"<th>{symbol}</th>" for symbol in ("", *NUMBERS.values()))
    rows = "".join(
        f'<tr class="{"now" * (stage is near.snapshot)}"><td>{entries.place(stage)}</td>'
        + "".join(f"<td>{number(getattr(stage, field)[pair], 2)}</td>" for field in NUMBERS)
        + "</tr>"
        for stage in timeline
    )
    return f'<div class="history"><table><tr>{head}</tr>{rows}</table></div>'
