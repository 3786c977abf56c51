"""The picked pair's crossing: its button, its profile, and a slider that walks along it."""

from typing import Any

import panel as pn

from dashboard.kit import cards, figures, layout, tips, typeset, widgets
from dashboard.run.session import Preview, Session
from dashboard.tabs.inspector.parts import COMPACT, heading, note, small_button
from dashboard.tabs.inspector.trials import Trials
from dashboard.views.pairs.profile import Profile
from elastic.errors import InputError
from elastic.records import Point
from elastic.search.crossing.record import Crossing

_ABOUT = (
    "The objective along the picked pair’s L, unfolded: in along its own arm, through the corner, and out "
    "along the other. At each dot the pair is held, and everything else is optimised."
)
_INVITATION = (
    "A crossing drives the picked pair into its corner and out along its other arm, and optimises everything "
    "else on the way. It tells whether a better point lies there."
)


class CrossingCard(pn.viewable.Viewer):
    def __init__(self, session: Session, trials: Trials, **options: Any) -> None:
        super().__init__()
        self._session, self._trials = session, trials
        self._shown: Crossing | None = None
        self._preview: Preview | None = None
        self._profile = Profile()
        self._plot = pn.Column(
            cards.plot_pane(self._profile.figure), sizing_mode="stretch_both", visible=False
        )
        self._text, self._gain = note(), note(margin=(2, 10))
        self._cross = widgets.button(
            "Cross",
            lambda: trials.cross([] if session.selected is None else [session.selected]),
            color="primary",
            align="start",
            margin=(4, 10, 0, 10),
        )
        self._stop = widgets.button("Stop crossing", trials.stop, align="start", margin=(4, 10, 0, 10))
        self._go = tips.explain(
            small_button("Go there", self._go_there, color="primary"),
            "Add the better point to the run, and certify it.",
        )
        # It holds a share of the way, since its End key keeps to the range that it was first drawn with.
        self._slider = pn.widgets.FloatSlider(
            start=0, end=1, show_value=False, tooltips=False, css_classes=["along"], stylesheets=COMPACT,
            sizing_mode="stretch_width", margin=(0, 14), align="center", min_width=0,
        )  # fmt: skip
        tips.explain(self._slider, "Walk along the L. The mesh and the picture follow.")
        self._slider.param.watch(lambda event: self._walk(), "value")
        self._controls = layout.bar(self._slider, self._go, margin=(0, 4, 6, 0), visible=False)
        title = heading(tips.tip("Does this one matter?", _ABOUT))
        self._caption = note(stylesheets=[figures.ENLARGED_ONLY])
        parts = (
            title,
            self._gain,
            self._cross,
            self._stop,
            self._text,
            self._plot,
            self._controls,
            self._caption,
        )
        self._layout = cards.card(*parts, **options)

    def __panel__(self) -> pn.Column:
        return self._layout

    def draw(self, pair: int | None) -> None:
        session, trials = self._session, self._trials
        crossing = None if pair is None else trials.found.get(pair)
        waits = pair is not None and trials.is_waiting(pair)
        if crossing is not self._shown:
            self._turn_to(crossing)
        if session.preview is not self._preview:  # the Session has dropped it
            self._preview = session.preview
            self._slider.value = self._start / self._strides
        if waits:
            words = "Crossing…" if trials.waiting[0] == pair else "It is waiting for its turn…"
        else:
            first = trials.hindrance or trials.fault or "Pick an index first." * (pair is None)
            words = "" if crossing else f"{first} {_INVITATION}"
        self._text.param.update(
            object=f'<div class="note muted">{typeset.plain(words)}</div>', visible=bool(words)
        )
        gain = trials.gain * (crossing is None)
        self._gain.param.update(
            object=f'<div class="note gain">{typeset.plain(gain)}</div>', visible=bool(gain)
        )
        again = crossing is None or crossing.outcome == "unknown"
        self._cross.param.update(
            visible=again and not waits, disabled=pair is None or trials.busy or bool(trials.hindrance)
        )
        self._stop.visible = waits and trials.total == 1
        self._go.param.update(visible=bool(crossing and trials.improves(crossing)), loading=trials.moving)

    @property
    def _strides(self) -> int:
        return max(len(self._shown.profile) - 1, 1) if self._shown else 1

    @property
    def _start(self) -> int:
        """The station that is the run's own point: the first, or the corner if the pair was in it."""
        stage, profile = self._session.stage, self._shown.profile if self._shown else ()
        here = stage.y[self._shown.pair] - stage.w[self._shown.pair] if self._shown else 0.0
        return min(range(len(profile)), key=lambda k: abs(profile[k].position - here), default=0)

    def _turn_to(self, crossing: Crossing | None) -> None:
        self._shown = crossing
        self._plot.visible = self._controls.visible = crossing is not None
        if crossing:
            self._profile.show(crossing)
            self._profile.mark(self._start)
        caption = typeset.plain(f"{crossing.name}: {crossing.sentence}") if crossing else ""
        self._caption.object = f'<div class="note">{caption}</div>'
        fixed = crossing is None or len(crossing.profile) < 2
        self._slider.param.update(step=1 / self._strides, value=self._start / self._strides, disabled=fixed)
        self._show(None)

    def _walk(self) -> None:
        session, crossing = self._session, self._shown
        index = round((self._slider.value or 0) * self._strides)
        if crossing is None or index >= len(crossing.profile):
            return
        self._profile.mark(index)
        if index == self._start:
            self._show(None)
            return
        station = crossing.profile[index]
        try:
            v = station.vector(session.problem, session.stage.vector)
        except InputError as error:  # a saved run can hold any design
            session.notice = str(error)
            return
        side = f"y = {typeset.number(station.y, 2)}" if station.y else f"w = {typeset.number(station.w, 2)}"
        where = f"at {side}" if station.position else "in its corner"
        self._show(Preview(Point(**session.problem.layout.split(v)), f"{crossing.name} {where}"))

    def _show(self, preview: Preview | None) -> None:
        self._preview = self._session.preview = preview

    def _go_there(self) -> None:
        if self._shown:
            self._trials.go_there(self._shown)
