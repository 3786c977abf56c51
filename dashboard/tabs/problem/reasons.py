"""The verdict on the examined point, the working behind it, and what can be done from there."""

from typing import Any

import panel as pn

from dashboard.kit import cards, layout, widgets
from dashboard.kit.tips import explain
from dashboard.kit.typeset import number, plain
from dashboard.run import examining
from dashboard.tabs.problem.examiner import TAB, Examiner
from dashboard.tabs.problem.point import brief
from dashboard.views.reveal import Reveal
from dashboard.views.verdict import Verdict
from dashboard.views.working import WorkingView
from elastic.examining.numerals import numeral

OFFERED_PAIRS = 200  # of a large model, the biactive ones first; the inspector picks any other
_NO_MULTIPLIERS = (
    '<div class="note muted no-inspector">The inspector shows multipliers, and this point has none. '
    "Solve from here to reach a point that has.</div>"
)


class Reasons(pn.viewable.Viewer):
    def __init__(self, examiner: Examiner, **sizes: Any) -> None:
        super().__init__()
        self._examiner, self._session = examiner, examiner.session
        self._heading = cards.note(margin=(8, 10, 4, 10))
        self._readings = pn.widgets.RadioButtonGroup(css_classes=["readings"], **widgets.LOOK)
        self._readings.param.watch(self._choose, "value")
        self._solve = widgets.button("Solve from here", examiner.solve_from_here, color="primary")
        self._snap = widgets.button("Snap it", examiner.snap)
        self._inspect = widgets.button("Open in the inspector", self._open_inspector)
        self._back = widgets.button("Back to the answer", lambda: examiner.type(""))
        self._pair = widgets.select("Pair", width=200)
        self._pair.param.watch(self._pick, "value")
        for widget, text in [
            (self._readings, "These exact points are about equally near the one that was given."),
            (self._solve, "Run the solver with this point as its start."),
            (self._snap, "Move a nearly feasible point to the exact one beside it, and classify that."),
            (self._inspect, "See every pair at this point. It takes the place of the run on show."),
            (self._pair, "The working of a large model covers one pair. The inspector can pick any."),
        ]:
            explain(widget, text)
        self._actions = layout.bar(
            self._readings,
            self._solve,
            self._snap,
            self._inspect,
            self._back,
            self._pair,
            margin=(0, 7, 4, 7),
        )
        self._verdict = Verdict(margin=(4, 10))
        self._working = WorkingView(margin=(4, 10, 10, 10))
        styles = {"overflow-y": "auto"}
        self._reveal = Reveal(examiner.answered)
        self._no_inspector = cards.note(_NO_MULTIPLIERS, margin=(0, 10), visible=False)
        parts = (self._reveal, self._heading, self._actions, self._no_inspector, self._verdict, self._working)
        self._layout = cards.card(*parts, styles=styles, css_classes=["reasons"], **sizes)
        examiner.param.watch(
            lambda *events: self._draw(), ["reading", "readings", "busy", "fault", "stale", "answered"]
        )
        self._session.follow(self._draw, "result", "point", tab=TAB)

    def __panel__(self) -> pn.Column:
        return self._layout

    def _draw(self) -> None:
        reading, given = self._examiner.reading, bool(self._session.point)
        self._heading.object = f'<div class="note examined">{self._title()}</div>'
        self._working.working = reading.working if reading else None
        self._actions.visible = self._verdict.__panel__().visible = bool(reading)
        self._inspect.disabled = bool(given and reading and reading.certificate.multipliers is None)
        self._no_inspector.visible = self._inspect.disabled and not self._examiner.stale
        self._reveal.count = self._examiner.answered
        if not reading:
            return
        verdict, readings = reading.certificate, self._examiner.readings
        self._verdict.certificate = verdict
        self._solve.visible = given
        self._back.visible = given and self._session.result is not None
        self._snap.visible = reading.as_typed and verdict.stationarity in ("none", "unknown")
        self._inspect.visible = not self._examiner.stale
        labels = {
            f"{k + 1}: {each.certificate.stationarity}, {number(each.distance, 2)} away": k
            for k, each in enumerate(readings)
        }
        self._readings.param.update(options=labels, value=readings.index(reading), visible=len(readings) > 1)
        self._offer_pairs(reading)

    def _title(self) -> str:
        examiner, reading = self._examiner, self._examiner.reading
        if reading is None:
            waiting = "Type a point, or wait for the run to end: the working then shows for its answer."
            said = (
                "Working it out…" if examiner.busy else "There is no working." if examiner.fault else waiting
            )
            return f'<span class="muted">{said}</span>'
        where = "At" if self._session.point else "The run ends at"
        value = f"objective {numeral(reading.certificate.objective)}{' · working…' * examiner.busy}"
        remark = f"<p>{plain(reading.remark)}</p>" * bool(reading.remark)
        place = brief(self._session.problem.variables(reading.point.vector))
        return f'<h3>{where} {place} <span class="muted">· {value}</span></h3>{remark}'

    def _offer_pairs(self, reading: examining.Reading) -> None:
        names, picked = self._session.problem.pair_names, self._session.selected
        ranked = dict.fromkeys([picked, *reading.certificate.biactive, *range(len(names))])
        pairs = sorted([k for k in ranked if k is not None][:OFFERED_PAIRS])
        options = {"The most telling": None} | {names[k]: k for k in pairs}
        self._pair.param.update(
            options=options, value=picked, visible=bool(pairs) and not reading.working.whole
        )

    def _pick(self, event: Any) -> None:
        self._session.selected = event.new

    def _choose(self, event: Any) -> None:
        readings = self._examiner.readings
        if event.new in range(len(readings)) and readings[event.new] is not self._examiner.reading:
            self._examiner.choose(readings[event.new])

    def _open_inspector(self) -> None:
        session, reading = self._session, self._examiner.reading
        if session.point and reading and reading.certificate.multipliers:
            session.show(examining.as_result(session.problem, session.options, reading))
        session.tab = "inspector"
