"""Lesson 6: without the mixed P property, the iterates can stall at an infeasible point."""

from collections.abc import Sequence

import numpy as np

from dashboard.kit import theme
from dashboard.kit.tips import tip
from dashboard.kit.typeset import plain
from dashboard.tabs.lessons import pictures, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction
from elastic.formatting import number
from elastic.result import Result
from elastic.status import Status
from elastic.teaching import stalling

VIEW = ((-0.2, 2.8), (-3.2, 1.6))


class WhyMixedP(Lesson):
    slug = "mixed-p"
    title = "Why mixed P matters"
    question = "Will a large enough penalty always reach a feasible point?"
    text = r"""
        $$\min \; (y-2)^2$$

        $$\text{with} \quad w = \varphi(y), \;\; 0 \le y \perp w \ge 0$$

        A point is feasible where the curve meets the L, and both problems have one. The *mixed P* property
        (A3) asks that $y$ and $w$ change in the same direction along the equations. For one pair that is
        $d\varphi/dy > 0$.

        On the rising curve it holds, so the violation $\zeta$ can always be reduced, and every limit of the
        iterates is feasible (Theorem 2.5).

        On the other, the iterates stop above the hump, where any small move makes $\zeta$ worse. A larger $c$
        only holds them there more firmly. So “infeasible” is a local finding. **Move the start**, or press
        **Rescue** to see what this solver tries once the paper's loop has given up.
    """
    guess = Prediction(
        r"Start at $y = 2$, beyond the red stretch. How does the loop end on the humped curve?",
        ("It stalls", "It is solved"),
        start=2.0,
    )

    start = Setting("Start (the square) at y", "Where both runs begin.", stalling.STARTS, 0.0)
    rescued = Setting("", "", [None, *stalling.STARTS], None)

    def controls(self) -> Sequence[str]:
        runs = self.computed(stalling.runs)
        stalled = runs and runs[self.start][1].status is not Status.SOLVED
        meaning = "Go on after the stall, as a solve does by default. Theorem 2.5 says nothing of this part."
        rescue = self.form.button(
            "Rescue", meaning, self._rescue if stalled else None, "primary", ".exhibit + * .readout"
        )
        return self.form.slider("start"), rescue

    def exhibits(self) -> Sequence[str]:
        runs = self.computed(stalling.runs)
        results: list[Result | None] = [*runs[self.start]] if runs else [None, None]
        if self.rescued == self.start:
            results[1] = self.computed(stalling.rescued, self.start) or results[1]
        return list(map(self._side, stalling.CUBICS, results))

    def finding(self) -> Finding | None:
        if not (runs := self.computed(stalling.runs)):
            return None
        result = runs[type(self).guess.experiment["start"]][1]
        choice = {Status.INFEASIBLE: "It stalls", Status.SOLVED: "It is solved"}.get(result.status)
        ending = f"It ends at y = {number(result.variables['y'])}."
        return Finding(choice, f"{ending} Mixed P is a guarantee: without it, the start decides.")

    def _rescue(self) -> None:
        self.rescued = self.start

    def _side(self, cubic: stalling.Cubic, result: Result | None) -> str:
        drawing = pictures.plane("rising" if cubic.slope > 0 else "humped", VIEW, height=370)
        curve, holds = cubic.survey
        lacking = curve[~holds]
        drawing.lines([lacking], theme.BAD, 11, opacity=0.3)
        drawing.lines([curve], theme.INK)
        verdict = prose.mark(True, "Mixed P holds") + " along the whole curve."
        if len(lacking):
            span = f" on the red stretch, from y = {lacking[0, 0]:.1f} to {lacking[-1, 0]:.1f}."
            verdict = prose.mark(False, "Mixed P fails") + span
        return self.exhibit(
            rf"$\varphi(y) = (y-1)^3 {'+' if cubic.slope > 0 else '-'} (y-1) - 1$",
            "The curve is w = φ(y), and a point is feasible where it meets the blue L. Dots are iterates.",
            drawing,
            verdict,
            _run(drawing, cubic, result) if result else "",
        )


def _run(drawing: Drawing, cubic: stalling.Cubic, result: Result) -> str:
    """Draw it, and tell how it ended."""
    points = np.array([result.problem.start, *(stage.vector for stage in result.timeline)])
    (y, w), last, solved = points[-1], result.steps[-1], result.status is Status.SOLVED
    if not solved:
        gap = [(y, w), (y, *cubic.curve(np.array([y])))]
        drawing.lines([gap], theme.ZETA1, 3, "gap", dash=pictures.DOTTED)
    pictures.iterates(drawing, points)
    drawing.label((y, w), "solved" if solved else f"ζ = {number(last.zeta)}")
    ending = prose.mark(solved, result.status.value.capitalize()) + f" at y = {number(y)}"
    if rescue := next((attempt for attempt in result.attempts if attempt.kept), None):
        story = " ".join(attempt.sentence for attempt in result.attempts)
        return f"{ending}, after the stall, by {tip(plain(f'{rescue.label} ({rescue.method})'), story)}."
    return f"{ending}: ζ = {number(last.zeta, 2)} with c = {number(last.c)}."
