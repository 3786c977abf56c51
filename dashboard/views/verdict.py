"""A certificate as the ladder W → C → M → S, with the other verdicts beside it."""

from typing import Any

import panel as pn
import param

from dashboard.kit import theme, tips
from dashboard.kit.typeset import plain
from dashboard.views import scope
from elastic.result import Result
from elastic.stationarity.certificate import Certificate

LADDER = ("W", "C", "M", "S")
CHECKS = {
    "b_stationary": "B",
    "licq": "LICQ",
    "ulsc": "ULSC",
    "second_order": "2nd order",
    "local_minimum": "local min",
}
_MARKS = {True: ("holds", "✓"), False: ("fails", "✗"), None: ("unknown", "?")}

# A page shows the reasons as its own tips. `.why` is for the report, which has no such script.
STYLE = f"""
.verdict {{ position: relative; font: 13px/1.35 {theme.FONT}; color: {theme.INK}; }}
.verdict .chips {{ display: flex; flex-wrap: wrap; gap: 5px 16px; }}
.verdict .group {{ display: flex; flex-wrap: wrap; align-items: center; gap: 4px; color: {theme.MUTED}; }}
.verdict .chip {{ padding: 3px 8px; border: 1.5px solid var(--hue); border-radius: 6px; color: var(--hue);
  background: white; font-weight: 600; white-space: nowrap; cursor: help; }}
.verdict :is(.fails, .flat, .unknown) {{ color: {theme.MUTED}; border-color: {theme.FREE};
  font-weight: 400; }}
.verdict .unknown {{ border-style: dashed; }}
.verdict .strongest {{ color: white; background: var(--hue); }}
.verdict .why {{ display: none; position: absolute; z-index: 50; left: 0; right: 0; max-width: 30em;
  margin-top: 8px; padding: 8px 10px; border-radius: 6px; background: {theme.INK}; color: white;
  font-weight: 400; white-space: normal; overflow-wrap: anywhere; pointer-events: none; }}
.verdict .chip:is(:hover, :focus-visible) .why {{ display: var(--own-tips, block); }}
.verdict p {{ margin: 6px 0 0; max-height: var(--said-height); overflow-y: auto; overflow-wrap: anywhere; }}
.verdict .pending {{ color: {theme.MUTED}; }}
.verdict sub {{ line-height: 0; }}
@media (min-width: 1700px) {{ .verdict {{ font-size: 14.5px; }} }}
"""


def _chip(certificate: Certificate | None, verdict: str) -> str:
    state, mark = _MARKS[certificate.holds(verdict) if certificate else None]
    if certificate and (verdict, state, certificate.curvature) == ("second_order", "fails", "flat"):
        state, mark = "flat", "flat"  # as at any optimum that is not isolated
    strongest = " strongest" * bool(certificate and certificate.stationarity == verdict)
    why = certificate.explain(verdict) if certificate else "There is no certificate."
    name = (
        "local max"
        if verdict == "local_minimum" and certificate and certificate.maximised
        else CHECKS.get(verdict, verdict)
    )
    return (
        f'<div class="chip {state}{strongest}" data-verdict="{verdict}" {tips.attributes(why)} '
        f'style="--hue: {theme.CLASSES.get(verdict, theme.GOOD)}">{name} {mark}'
        f'<div class="why">{plain(why)}</div></div>'
    )


def _scope_chip(run: Result) -> str:
    why = scope.meaning(run)
    return (
        f'<div class="chip {"holds" if scope.is_proved(run) else "unknown"}" data-verdict="scope" '
        f'{tips.attributes(why)} style="--hue: {theme.GOOD}">{plain(scope.label(run))}'
        f'<div class="why">{plain(why)}</div></div>'
    )


def _said(certificate: Certificate) -> list[str]:
    """Its sentences. Whether it is a local minimum is what people want to know, so that joins the first."""
    first, *others = certificate.sentences()
    answer = [each for each in others if each.endswith(f"because {certificate.local_minimum_reason}.")][-1:]
    return [" ".join([first, *answer]), *(each for each in others if each not in answer)]


def verdict_html(
    certificate: Certificate | None, message: str = "", sentences: int | None = 1, run: Result | None = None
) -> str:
    """The ladder, a plain-text message, then that many of the certificate's sentences (None for all).

    `run` adds its scope and bound, where the certificate is that of its answer.
    """
    ladder = "→".join(_chip(certificate, rung) for rung in LADDER)
    checks = "".join(_chip(certificate, check) for check in CHECKS)
    reach = _scope_chip(run) if run and scope.sentence(run) else ""
    said = " ".join([message, *(_said(certificate)[:sentences] if certificate else [])]).strip()
    text = f'<p class="{"said" if certificate else "pending"}">{plain(said)}</p>' if said else ""
    return (
        f'<div class="verdict"><div class="chips"><div class="group">{ladder}</div>'
        f'<div class="group">{checks}{reach}</div></div>{text}</div>'
    )


class Verdict(pn.viewable.Viewer):
    """Other keywords are the layout of its pane."""

    certificate = param.Parameter(None)
    run = param.Parameter(None, doc="The Result whose answer this is, for its scope and bound.")
    message = param.String("", doc="Plain text under the ladder, such as why there is no certificate.")
    sentences = param.Integer(1, allow_None=True, doc="How many of the certificate's to show. None is all.")

    def __init__(self, certificate: Certificate | None = None, message: str = "", **options: Any) -> None:
        super().__init__(certificate=certificate, message=message, sentences=options.pop("sentences", 1))
        html = pn.bind(
            verdict_html, *(self.param[name] for name in ("certificate", "message", "sentences", "run"))
        )
        layout = {"sizing_mode": None if "width" in options else "stretch_width", **options}
        sheets = [STYLE, *layout.pop("stylesheets", [])]
        self._pane = pn.pane.HTML(html, stylesheets=sheets, disable_math=True, **layout)

    def __panel__(self) -> pn.pane.HTML:
        return self._pane
