"""The card of the flagged indices: their table, its CSV, and the test of all that are suspicious."""

from collections import Counter
from collections.abc import Iterable
from html import escape
from typing import Any, get_args

import pandas as pd
import panel as pn

from dashboard import kinds
from dashboard.kit import cards, layout, tips, typeset, widgets
from dashboard.kit.files import Download, file_stem
from dashboard.run.session import Session, State
from dashboard.tabs.inspector.parts import heading, heading_html, note, small_button
from dashboard.tabs.inspector.trials import Trials
from dashboard.views import entries
from dashboard.views.glossary import MEANINGS, term
from dashboard.views.pairs.flagged import FlaggedTable, flagged_frame
from dashboard.views.pairs.marks import marks_of
from elastic.arrays import Floats
from elastic.export import to_csv
from elastic.membrane import examples
from elastic.options import Options
from elastic.search.crossing.estimate import ranked
from elastic.search.crossing.record import Crossing, Finding
from elastic.stationarity.indicators import NearM

_SHOWCASE = examples.false_alarms().instance
_HIDDEN_VALLEYS = kinds.kind_of(examples.hidden_valleys()).query
_WAITING = {
    State.READY: "Nothing has run yet. Press Run.",
    State.ENDED: "The run ended before its first step.",
}


class Listing(pn.viewable.Viewer):
    def __init__(self, session: Session, trials: Trials, **options: Any) -> None:
        super().__init__()
        self._session, self._trials = session, trials
        self._near: NearM | None = None
        self._estimates: Floats | None = None
        self.table = FlaggedTable(sizing_mode="stretch_both", margin=(0, 6, 2, 6))
        self._count = heading(margin=(0, 10), align="center", min_width=150)
        self._csv = Download("CSV", self._write_csv, margin=(0, 3), align="center")
        self._jumps = {name: self._jump_button(name) for name in ("Cstat", "Mstat")}
        self._empty = note()
        self._offer = widgets.button(
            f"Open {_SHOWCASE}",
            lambda: session.open(examples.false_alarms(), Options()),
            margin=(2, 10),
            align="start",
        )
        self._vacancy = pn.Column(self._empty, self._offer, sizing_mode="stretch_both")
        self._test = tips.explain(
            small_button("Test all", lambda: trials.cross(self._untested()), color="primary"),
            "Cross every suspicious index that has not been tested, the lowest estimated barrier first.",
        )
        self._stop = small_button("Stop testing", trials.stop)
        self._tally = note(margin=(0, 6), align="center", min_width=130)
        self._example = tips.explain(
            small_button("An example that pays", lambda: session.open(examples.hidden_valleys(), Options())),
            "Open tr-2-16 with a heavy load and a soft obstacle. Some of its suspicious nodes hide a better "
            "point, and others are false alarms.",
        )
        head = layout.bar(self._count, *self._jumps.values(), self._csv, margin=(4, 3, 0, 0))
        foot = layout.bar(self._test, self._stop, self._tally, self._example, margin=(3, 3, 6, 6))
        self._layout = cards.card(head, self.table, self._vacancy, foot, **options)

    def __panel__(self) -> pn.Column:
        return self._layout

    def fill(self, near: NearM | None, estimates: Floats | None) -> None:
        self._near, self._estimates, found = near, estimates, self._trials.found
        stage = near.snapshot if near else None
        if near:
            frame = self._frame(near)
            left = frame.pair.isin(list(self._trials.earlier))  # these say nothing about the point on show
            frame.loc[left, "outcome"] = "was " + frame.outcome[left]
            self.table.fill(frame, marks_of(near.kinds, found))
        else:
            self.table.fill(None)
        count = near.ranking.size if near else 0
        flagged = term("near-M", f"{count or 'No'} flagged {'index' if count == 1 else 'indices'}")
        self._count.object = heading_html(f"{flagged} at {entries.place(stage)}" if stage else flagged)
        self._csv.disabled = not (count or found or self._trials.earlier)
        for name, button in self._jumps.items():
            known = bool(stage and stage.y.size)
            value = f" = {typeset.number(getattr(stage, name.lower()), 2)}" if known else ""
            button.param.update(label=f"Go to {name}{value}", disabled=not known)

    def draw_state(self) -> None:
        session, trials, near = self._session, self._trials, self._near
        problem = session.problem
        why = (
            near.why_empty if near else _WAITING.get(session.state, "Waiting for the first outer iteration…")
        )
        why = None if trials.found or trials.earlier else why
        offered = bool(why and near) and problem.instance != _SHOWCASE
        offer = f"<p>{_SHOWCASE} ends with near-M indices of both kinds.</p>" * offered
        self._empty.object = f'<div class="note empty">{typeset.plain(why)}{offer}</div>' if why else ""
        self.table.visible, self._vacancy.visible, self._offer.visible = not why, bool(why), offered
        self._stop.visible = testing = bool(trials.waiting) and trials.total > 1
        idle = not (trials.busy or trials.hindrance)
        self._test.param.update(visible=not testing, disabled=not (idle and self._untested()))
        self._tally.object = (
            f'<div class="note tally">{self._progress() if testing else self._summary()}</div>'
        )
        self._example.visible = kinds.kind_of(problem).query != _HIDDEN_VALLEYS

    def _progress(self) -> str:
        total = self._trials.total
        done = total - len(self._trials.waiting)
        return f'<progress max="{total}" value="{done}"></progress>{done} of {total} tested'

    def _summary(self) -> str:
        if self._trials.fault:
            return f'<span class="fault">{escape(self._trials.fault)}</span>'
        parts = _tally(self._trials.found.values())
        if untested := len(self._untested()):
            parts.append(f"{untested} untested" if parts else f"{untested} suspicious, none tested")
        if earlier := _tally(self._trials.earlier.values()):
            return f"Before the move: {', '.join(earlier)}." + f" Here: {', '.join(parts)}." * bool(parts)
        return ", ".join(parts)

    def _untested(self) -> list[int]:
        if self._near is None:
            return []
        wanted = set(self._near.suspicious.tolist()) - self._trials.found.keys()
        return [pair for pair in ranked(self._near, self._estimates, {}).tolist() if pair in wanted]

    def _frame(self, near: NearM) -> pd.DataFrame:
        trials = self._trials
        crossings = trials.earlier | trials.found
        frame = flagged_frame(self._session.problem, near, crossings, self._estimates)
        origins = {pair: trials.origin(crossing) for pair, crossing in crossings.items()}
        return frame.assign(crossed_at=frame.pair.map(origins).astype("str"))

    def _jump_button(self, name: str) -> pn.widgets.Button:
        def jump() -> None:
            if stage := self._session.stage:
                self._session.selected = getattr(stage, f"{name.lower()}_index")

        return tips.explain(small_button("", jump), f"Pick the index that attains {name}. {MEANINGS[name]}")

    def _write_csv(self) -> None:
        if self._near:
            name = f"{file_stem(self._session.problem.name)}-flagged.csv"
            self._csv.send(name, to_csv(self._frame(self._near)).encode("utf-8-sig"))


def _tally(crossings: Iterable[Crossing]) -> list[str]:
    outcomes = Counter(crossing.outcome for crossing in crossings)
    return [f"{outcomes[name]} {name}" for name in get_args(Finding) if outcomes[name]]
