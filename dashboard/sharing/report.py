"""A run as one HTML file, which holds every script that it needs."""

import io
from base64 import b64encode
from dataclasses import asdict
from typing import Any

import jinja2
import pandas as pd
from bokeh.embed import components
from bokeh.resources import Resources

from dashboard import kinds
from dashboard.kit import assets, cards, theme, typeset
from dashboard.run import jobs
from dashboard.views import verdict
from dashboard.views.landscape import Landscape
from dashboard.views.pairs.flagged import flagged_frame
from dashboard.views.pairs.marks import legend_html
from dashboard.views.pairs.plots import LinkedPlots
from dashboard.views.pairs.profile import Profile
from dashboard.views.run_landscape import key_html
from elastic.display import scope_sentence
from elastic.examining.working import working
from elastic.export import crossings_frame
from elastic.records import Stage
from elastic.result import Result
from elastic.search.crossing.record import begun_at
from elastic.stationarity.indicators import near_m
from elastic.teaching import landscape
from elastic.teaching.framing import framed

STEP_COLUMNS = [
    "stage",
    "objective",
    "c",
    "eps",
    "eps_achieved",
    "zeta1",
    "zeta2",
    "cstat",
    "mstat",
    "iterations",
]
_HEADINGS = {
    "eps": "ε asked",
    "eps_achieved": "ε reached",
    "zeta1": "ζ₁",
    "zeta2": "ζ₂",
    "cstat": "Cstat",
    "mstat": "Mstat",
    "eta_y": "η̂_y",
    "eta_w": "η̂_w",
    "macmpec": "MacMPEC",
    "far_objective": "other arm",
}
_PLANES = {
    "mesh": "The pairs",
    "sides": "The two sides of each pair",
    "pulls": "Open side and multiplier",
    "multipliers": "Both multipliers",
}
_PICTURE_WIDTH = 7.5  # inches
_MOST_VECTOR_NODES = 1000  # a finer membrane would take megabytes
_PROFILES = 8  # those that gain most come first
_OBJECTIVES = ("objective", "far_objective")  # which get more digits


def report_bytes(result: Result, tau: float, rho: float, pair: int | None = None) -> bytes:
    return report_html(result, tau, rho, pair).encode()


def report_html(result: Result, tau: float, rho: float, pair: int | None = None) -> str:
    """The working of a large model covers `pair`: by default a biactive one, or the first that is flagged."""
    template = assets.text(__file__, "report.html")
    missing = "" if result.certificate else "There is no certificate."
    return jinja2.Template(template, autoescape=True).render(
        result=result,
        theme=theme,
        plain=typeset.plain,
        scope=scope_sentence(result),
        subtitle=kinds.kind_of(result.problem).title,
        styles="\n".join([cards.STYLE.replace(":host {", ":root {", 1), verdict.STYLE]),
        verdict=verdict.verdict_html(result.certificate, missing, sentences=None, run=result),
        source=jobs.source_of(result.problem),
        options=asdict(result.options),
        **(_drawn(result, result.point, tau, rho, pair) if result.point else {}),
    )


def _drawn(result: Result, point: Stage, tau: float, rho: float, pair: int | None) -> dict[str, Any]:
    problem, near = result.problem, near_m(point, tau, rho)
    surface = problem.surface()
    plots: dict[str, Any] = {}
    tested = begun_at(result.crossings, result.timeline)
    parts: dict[str, Any] = {
        "variables": list(result.variables.items()),
        "traces": _picture(result, "traces"),
    }
    if problem.layout.n_pairs:
        linked = LinkedPlots()
        linked.turn_to(problem)
        linked.show(near, crossings=tested)
        plots |= {name: getattr(linked, name).figure for name in _PLANES}
    if surface:
        parts["variables"] = parts["variables"][: problem.layout.n_x]
        parts["scene"] = _picture(result, "membrane")
        if "control" in surface.fields:
            classed = result.certificate and result.certificate.biactive
            parts["scene"] += _picture(result, "membrane", colour="class" if classed else "control")
    elif landscape.is_planar(problem):
        path = landscape.path(problem, result.timeline)
        (view, terrain), picture = framed(problem, path), Landscape()
        picture.show(terrain, view)
        picture.show_path(path)
        plots["landscape"], parts["key"] = picture.figure, key_html(terrain)
    if result.certificate:
        if pair is None and near.ranking.size and not result.certificate.biactive:
            pair = int(near.ranking[0])
        parts["working"] = working(problem, result, pair=pair).html()
    if result.crossings:
        parts["crossings"] = _table(crossings_frame(result).drop(columns="pair"), "crossings")
    profiled = [crossing for crossing in tested.values() if len(crossing.profile) > 1]
    parts["profiles"] = sorted(profiled, key=lambda crossing: -crossing.gain)[:_PROFILES]
    for k, crossing in enumerate(parts["profiles"]):
        profile = Profile()
        profile.show(crossing)
        plots[f"profile{k}"] = profile.figure
    flagged = flagged_frame(problem, near, tested or None)
    embedding, places = components(plots) if plots else ("", {})
    return parts | {
        "near": near,
        "kinds": legend_html(near, target=bool(surface and surface.region is not None), crossings=tested),
        "planes": _PLANES,
        "flagged": _table(flagged.drop(columns=["pair", "finding"], errors="ignore"), "flagged"),
        "steps": _table(result.steps_frame()[STEP_COLUMNS], "steps"),
        "plots": places,
        "embedding": embedding,
        "scripts": Resources(mode="inline", components=["bokeh"]).js_raw if plots else (),
    }


def _picture(result: Result, kind: str, **options: Any) -> str:
    """An <img>, which keeps the picture's styles and names apart from the page's."""
    from dashboard.figures import figure  # the server imports this file, and only workers need Matplotlib

    picture = figure(result, kind, width=_PICTURE_WIDTH, **options)
    vector = kind != "membrane" or result.problem.layout.n_pairs <= _MOST_VECTOR_NODES
    picture.savefig(image := io.BytesIO(), format="svg" if vector else "png")
    source = f"data:image/{'svg+xml' if vector else 'png'};base64,{b64encode(image.getvalue()).decode()}"
    return f'<img class="still {kind}" alt="The {kind}" src="{source}">'


def _table(frame: pd.DataFrame, name: str) -> str:
    def cell(column: str, entry: Any) -> str:
        if pd.isna(entry):
            return "<td></td>"
        digits = 7 if column in _OBJECTIVES else 3
        text = typeset.number(entry, digits) if isinstance(entry, float) else str(entry)
        return f"<td>{typeset.plain(text)}</td>"

    head = "".join(f"<th>{typeset.plain(_HEADINGS.get(column, column))}</th>" for column in frame)
    rows = ("".join(map(cell, frame, row)) for row in frame.itertuples(index=False))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table class="figures {name}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
