"""The examined point without its verdict, for a student who wants to find the multipliers first."""

from typing import Any

import panel as pn

from dashboard.kit import cards, form
from dashboard.tabs.problem.examiner import Examiner
from dashboard.tabs.problem.point import brief
from dashboard.views.reveal import Reveal
from dashboard.views.typed_multipliers import TypedMultipliers


class Trying(pn.viewable.Viewer):
    def __init__(self, examiner: Examiner) -> None:
        super().__init__()
        self._examiner = examiner
        self._point: Any = self  # none that a reading has
        self._reveal, self._heading = Reveal(examiner.answered), cards.note(margin=(8, 10, 4, 10))
        reveal = form.button(
            "Show the working",
            "See the verdict, and all the multipliers that there are.",
            lambda: examiner.show("working"),
        )
        self.typed = TypedMultipliers(examiner.session, lambda: [reveal], margin=(0, 7, 10, 7))
        self._layout = cards.card(self._reveal, self._heading, self.typed, styles={"overflow-y": "auto"})
        examiner.param.watch(lambda *events: self._draw(), ["reading", "busy", "view", "answered", "stale"])
        self._draw()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _draw(self) -> None:
        examiner, reading = self._examiner, self._examiner.reading
        if examiner.view != "multipliers":
            return
        problem, point = examiner.session.problem, reading and reading.point
        said = "Reading the point…" if examiner.busy else "Type a point, or click the picture."
        title = (
            f"<h3>At {brief(problem.variables(point.vector))}</h3>"
            if point
            else f'<span class="muted">{said}</span>'
        )
        self._heading.object, self._reveal.count = f'<div class="note tried">{title}</div>', examiner.answered
        self.typed.form.visible = not examiner.stale  # they would be checked against the old text
        if point is not self._point:
            self._point = point
            self.typed.turn_to(problem, point)
