"""Lesson 3: the second-order test rejects a C-point and lets an M-point through."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from dashboard.kit import theme
from dashboard.kit.typeset import plain
from dashboard.tabs.lessons import pictures, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Axis, Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction, ladder
from dashboard.views.glossary import MEANINGS
from elastic import second_order_step
from elastic.arrays import Floats
from elastic.formatting import number
from elastic.stationarity.certificate import Certificate
from elastic.teaching.landscape import Contour
from elastic.teaching.one_pair import level_curves, position_on_the_l
from elastic.teaching.traps import TRAPS, escape_from

PENALTIES = (3.0, 4.0, 6.0, 10.0, 20.0, 50.0, 100.0, 1000.0)
VIEW = ((-0.1, 1.38), (-0.1, 1.38))
NOTES = {
    "C": r"""
        $$f = (y-1)^2 + (w-1)^2$$

        The subproblem minimises $f + c\,yw$ over $y, w \ge 0$. It has a stationary point at
        $y = w = 2/(2+c)$. **Raise $c$**, and that point runs into the corner: a C-point, as Theorem 2.5
        promises, and a local *maximum* along the L.

        But for $c > 2$ the point is a saddle, with curvature $2 - c$ along the dashed line. A solver that
        tests second-order conditions rejects it. That is Theorem 3.1: with MPCC-LICQ, points that pass
        the test can converge only to M-points.

        **Escape** follows the certificate's way down and solves again on that arm.
    """,
    "M": r"""
        $$f = (y-1)^2 + w^4$$

        At $(0, 4/c)$ the penalty holds $y$ on its bound, and $f$ is so flat in $w$ that the point is
        $\varepsilon$-stationary with $\varepsilon = 4w^3$. **Raise $c$**: even $c\,\varepsilon$ tends to 0,
        as the theorems ask, and the point runs into the corner.

        The corner is an M-point, since its multipliers are $({-2}, 0)$. Yet the $y$ arm leads straight down.
        Theorem 3.2 would give S, but it needs both multipliers to be nonzero (ULSC).

        **Escape** follows the certificate's way down and solves again on that arm.
    """,
}


@cache
def _subproblem(name: str, c: float) -> tuple[tuple[Contour, ...], Floats, Any]:
    """Its level curves, its stationary points up to this c, and the second-order test of the last."""
    trap = TRAPS[name]
    contours = level_curves(trap.subproblem(c).objective, ((0, VIEW[0][1]),) * 2)
    steps = [trap.step(each) for each in PENALTIES if each <= c]
    return contours, np.array([step.vector for step in steps]), second_order_step(trap.problem, steps[-1])


@cache
def _profile(name: str) -> Floats:
    positions = np.linspace(-1.5, 1.5, 121)
    return np.column_stack([positions, TRAPS[name].heights(positions)])


class TwoTraps(Lesson):
    slug = "traps"
    title = "Two traps"
    question = "Can stationary points converge to a point with a way down?"
    text = NOTES["C"]
    guess = Prediction(
        "At $c = 1000$, what does the second-order test say to the M trap's point?",
        ("Rejects it", "Passes it"),
        trap="M",
        c=1000.0,
    )

    trap = Setting("Trap", "Which objective to look at. Each has a corner with a way down.", list(TRAPS), "C")
    c = Setting("Penalty c", MEANINGS["c"], PENALTIES, 4.0)
    escaped = Setting("", "", [None, *TRAPS], None)

    def notes(self) -> str:
        return prose.render(NOTES[self.trap])

    def controls(self) -> Sequence[str]:
        meaning = "Follow the way down from the corner, and solve again."
        escape = self.form.button(
            "Escape", meaning, lambda: setattr(self, "escaped", self.trap), "primary", ".exhibit + * .readout"
        )
        titles = {name: trap.name for name, trap in TRAPS.items()}
        return self.form.choice("trap", titles), self.form.slider("c"), escape

    def exhibits(self) -> Sequence[str]:
        landing = self.computed(escape_from, self.trap) if self.escaped == self.trap else None
        return self._relaxed(landing), self._unfolded(landing)

    def finding(self) -> Finding:
        _, _, test = _subproblem(*type(self).guess.experiment.values())
        choice = {False: "Rejects it", True: "Passes it", None: None}[test.holds]
        return Finding(choice, "With y held on its bound, the test looks only along w, where f curves up.")

    def _relaxed(self, landing: tuple[Floats, Certificate] | None) -> str:
        contours, trail, test = _subproblem(self.trap, self.c)
        drawing = pictures.plane("traps", VIEW, contours)
        if test.holds is False and test.direction is not None:
            bend = trail[-1] + np.outer([-0.3, 0.3], test.direction)
            drawing.lines([bend], theme.DESCENT, 3, "bend", dash=pictures.DASHED)
        drawing.dots(trail, theme.PATH)
        pictures.ring(drawing, trail[-1])
        if landing:
            pictures.way_down(drawing, landing[0], 0.3)
            drawing.dots(landing[0], theme.GOOD, 9, "landing")
        exactness = "exactly stationary" if test.eps < 1e-12 else f"ε = {number(test.eps, 2)}"
        verdict = plain(str(test))
        if test.holds is not None and test.curvature is not None:
            outcome = prose.mark(test.holds, "Passes" if test.holds else "Fails")
            verdict = f"{outcome} the second-order test: the least curvature is {number(test.curvature)}."
        return self.exhibit(
            r"The subproblem: $f + c\,yw$",
            "Level curves of the subproblem. The ring is its stationary point, and dots are for smaller c.",
            drawing,
            f"(y, w) = {prose.point(*trail[-1])}, {exactness}.",
            verdict,
        )

    def _unfolded(self, landing: tuple[Floats, Certificate] | None) -> str:
        verdict = TRAPS[self.trap].certificate
        arms = Axis("← w arm · y arm →", (-1.6, 1.6), {-1: "w = 1", 0: "corner", 1: "y = 1"})
        drawing = Drawing("profile", arms, Axis("f", (-0.2, 2.4)), height=370)
        drawing.lines([_profile(self.trap)], theme.FEASIBLE, 5)
        drawing.dots((0, verdict.objective), theme.INK, 7)
        drawing.label((0, verdict.objective), f"{verdict.stationarity}-point")
        said = f"In the corner, f = {number(verdict.objective)}."
        if landing:
            v, reached = landing
            drawing.dots((position_on_the_l(v), reached.objective), theme.GOOD, 9, "landing")
            heights = " to ".join(number(round(each.objective, 9)) for each in (verdict, reached))
            verdict, said = reached, f"<b>Escaped</b> to {prose.point(*v.round(9))}: f falls from {heights}."
        return self.exhibit(
            "The true problem: $f$ along the L, unfolded",
            "The L is straightened out, with the w arm left of the corner and the y arm right of it.",
            drawing,
            ladder(verdict),
            said,
        )
