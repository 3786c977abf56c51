"""What Jupyter shows for each kind of record. Every piece of text is escaped."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice

import numpy as np

from elastic.examining.numerals import assignments, numeral
from elastic.examining.snap import Snapped
from elastic.examining.stationary import StationaryPoint, StationaryPoints
from elastic.examining.working import MultiplierCheck, MultiplierSet, Working, html, wording
from elastic.examining.working.blocks import Pictures, Section
from elastic.formatting import number, objective_text
from elastic.problem import Problem
from elastic.records import Snapshot, Step, html_of
from elastic.result import Result
from elastic.search.crossing.record import Crossing
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.indicators import NearM
from elastic.stationarity.wording import LADDER
from elastic.status import Scope, Status

_SHOWN_VARIABLES = _SHOWN_INDICES = 12
_CHECKS = {"b_stationary": "B", "licq": "LICQ", "ulsc": "ULSC", "second_order": "2nd order"}
_MARKS = {True: "✓", False: "✗", None: "?"}
_STEP_COLUMNS = {"c": "c", "ε": "eps", "ζ₁": "zeta1", "ζ₂": "zeta2", "Cstat": "cstat", "Mstat": "mstat"}
# Colours are inherited, so that a dark theme works too.
_CHIP = "display:inline-block;margin:0 2px 4px;padding:1px 7px;border:1px solid;border-radius:5px;"


@html_of.register
def snapshot_html(snapshot: Snapshot) -> str:
    said = _paragraph(getattr(snapshot, "sentence", ""))
    return _frame(_timeline([snapshot]), said, _variables(snapshot.variables))


@html_of.register
def problem_html(problem: Problem) -> str:
    at, statement = problem.layout, problem.statement()
    counts = {"variable": len(problem.variable_index), "pair": at.n_pairs}
    size = " and ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    parts = [f"<p><strong>{escape(problem.name)}</strong>: {size}</p>"]
    if statement:
        parts.append(html.as_html([Section("", [wording.problem(statement)])]))
    if values := problem.parameters:
        parts.append(_paragraph(f"Parameters: {_values(values)}."))
    return _frame(*parts, *map(_paragraph, problem.notes))


@html_of.register
def near_m_html(found: NearM) -> str:
    stage, order = found.snapshot, found.ranking
    rows = [
        [
            str(k),
            str(found.kinds[k]),
            *(number(side[k]) for side in (stage.y, stage.w, stage.eta_y, stage.eta_w)),
        ]
        for k in order[:_SHOWN_INDICES]
    ]
    counts = f"{len(found.suspicious):,} suspicious and {len(found.harmless):,} harmless"
    limits = f"τ = {found.tau:g} and ρ = {found.rho:g}"
    said = f"Near-M indices with {limits}: {counts}."
    more = f"The other {len(order) - len(rows):,} are in .ranking." * (len(order) > len(rows))
    table = _table(["pair", "kind", "y", "w", "η̂ of y", "η̂ of w"], rows) if rows else ""
    return _frame(_paragraph(said), table, _paragraph(more))


@html_of.register
def multiplier_check_html(check: MultiplierCheck) -> str:
    return _frame(f"<p>{_MARKS[check.holds]} {html.text(check.sentence)}</p>")


def table_html(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return _frame(_table(header, rows))


@html_of.register
def result_html(result: Result) -> str:
    objective = f", objective {number(result.objective, 7)}" if result.point else ""
    heading = f"<p><strong>{escape(result.problem.name)}: {result.status}{objective}</strong></p>"
    effort = (
        f"Uc = {result.Uc}, Ut = {result.Ut}; {result.iterations} inner iterations in {result.seconds:.2g} s."
    )
    parts = [heading, _paragraph(f"{result.message} {scope_sentence(result)}".strip())]
    if result.timeline:
        parts += [_timeline(result.timeline), _paragraph(effort), _variables(result.variables)]
    if tried := [f"{each.label.capitalize()}: {each.sentence}" for each in result.attempts]:
        parts.append(_list(tried))
    if result.crossings:
        parts.append(_list(f"Crossing of {each.name}: {each.sentence}" for each in result.crossings))
    if result.certificate:
        said = _list(result.certificate.sentences())
        parts += [_ladder(result.certificate), f"<details><summary>The certificate</summary>{said}</details>"]
    return _frame(*parts)


@html_of.register
def certificate_html(certificate: Certificate) -> str:
    return _frame(_ladder(certificate), _list(certificate.sentences()))


@html_of.register
def working_html(working: Working) -> str:
    return working.html()


@html_of.register
def multiplier_set_html(found: MultiplierSet) -> str:
    return html.as_html([Section("The multipliers of the pair", [Pictures([found])])])


@html_of.register
def snapped_html(point: Snapped) -> str:
    rows = [
        [f"{each.distance:.2g}", numeral(each.objective), assignments(each.variables, _SHOWN_VARIABLES)]
        for each in (point, *point.alternatives)
    ]
    return _frame(_paragraph(point.sentence), _table(["distance", "objective", "point"], rows, left=True))


@html_of.register
def stationary_point_html(point: StationaryPoint) -> str:
    where = f"At {assignments(point.variables)} the objective is {numeral(point.objective)}."
    return _frame(_paragraph(f"{where} {point.sentence}"), _ladder(point.certificate))


@html_of.register
def stationary_points_html(found: StationaryPoints) -> str:
    header, *rows = found.table()
    table = _table(header, rows, left=True) if rows else ""
    return _frame(_paragraph(found.sentence), table, *map(_paragraph, found.remarks))


@html_of.register
def crossing_html(crossing: Crossing) -> str:
    heading = f"<p><strong>Crossing of {escape(crossing.name)}: {crossing.outcome}</strong></p>"
    return _frame(heading, _paragraph(crossing.sentence), _profile(crossing))


def scope_sentence(result: Result) -> str:
    """How far an answer reaches. Any other ending says that in its own message."""
    if result.status is not Status.SOLVED:
        return ""
    if result.scope is Scope.GLOBAL:
        return "The answer is global: no feasible point is better."
    kind = "maximum" if result.problem.sense < 0 else "minimum"
    known = result.certificate.local_minimum if result.certificate else None
    bounded = result.bound is not None and math.isfinite(result.bound)
    reach = (
        f"no feasible point is better than {number(result.bound or 0.0, 7)}"
        if bounded
        else "a better one may exist"
    )
    if known:
        return f"The answer is local, and {reach}."
    return f"The answer is {'not known to be' if known is None else 'not'} a local {kind}, and {reach}."


def _profile(crossing: Crossing) -> str:
    """The objective along the unfolded L. Each arm has a scale of its own, since y and w have units."""
    if len(crossing.profile) < 2:
        return ""
    sides, values = np.array([(station.position, station.objective) for station in crossing.profile]).T
    first, second = "yw" if sides[0] > 0 else "wy"
    sides *= -1 if first == "y" else 1
    arms = np.where(sides < 0, -sides.min(), sides.max())
    xs = 240 + 150 * sides / np.where(arms > 0, arms, 1.0)
    ys = 130 - 115 * (values - values.min()) / (np.ptp(values) or 1.0)
    labels = [
        (82, 19, "end", number(values.max(), 7)),
        *[(82, 134, "end", number(values.min(), 7))] * bool(np.ptp(values)),
        (150, 156, "middle", f"{first} > 0"),
        (240, 156, "middle", "corner"),
        (330, 156, "middle", f"{second} > 0"),
    ]
    return (
        '<svg viewBox="0 0 400 164" width="400" style="max-width:100%" fill="currentColor" font-size="12" '
        'role="img" aria-label="The objective along the two arms of the pair">'
        '<path d="M90 140H390M240 8V140" stroke="currentColor" opacity="0.35"/>'
        f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))}" '
        'fill="none" stroke="currentColor" stroke-width="2"/>'
        f'<circle cx="{xs[0]:.1f}" cy="{ys[0]:.1f}" r="4"/>'
        + "".join(
            f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
            for x, y, anchor, text in labels
        )
        + "</svg>"
    )


def _frame(*parts: str) -> str:
    # The classes keep Jupyter from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>" if text else ""


def _list(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], *, left: bool = False) -> str:
    look = ' style="text-align:left;padding-right:1em"' * left

    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}{look}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"


def _timeline(stages: Sequence[Snapshot]) -> str:
    """Its numbers are written as Python reads them, so that they can be copied into a cell."""

    def cells(stage: Snapshot) -> list[str]:
        values = (getattr(stage, name, math.nan) for name in _STEP_COLUMNS.values())
        numbers = ["" if math.isnan(value) else f"{value:.3g}" for value in values]
        rule = stage.rule.value if isinstance(stage, Step) else ""
        return [getattr(stage, "label", ""), objective_text(stage.objective), *numbers, rule]

    return _table(["", "objective", *_STEP_COLUMNS, "rule"], map(cells, stages))


def _variables(values: Mapping[str, float]) -> str:
    if len(values) > _SHOWN_VARIABLES:
        return _paragraph(f"Its {len(values)} variables are in .variables.")
    return _paragraph(_values(values))


def _values(values: Mapping[str, float]) -> str:
    shown = [f"{name} = {number(value, 7)}" for name, value in islice(values.items(), _SHOWN_VARIABLES)]
    return ", ".join(shown) + ", …" * (len(values) > len(shown))


def _ladder(certificate: Certificate) -> str:
    def chip(verdict: str) -> str:
        holds = certificate.holds(verdict)
        look = "font-weight:600" if holds else "opacity:0.6"
        text = f"{_CHECKS.get(verdict, verdict)} {_MARKS[holds]}"
        return f'<span style="{_CHIP}{look}" title="{escape(certificate.explain(verdict))}">{text}</span>'

    return f"<p>{'→'.join(map(chip, LADDER))}&emsp;{''.join(map(chip, _CHECKS))}</p>"
