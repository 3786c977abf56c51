"""Lesson 4: the two outcomes of Theorem 2.7."""

from collections.abc import Sequence

import numpy as np

from dashboard.kit import theme
from dashboard.kit.typeset import plain
from dashboard.tabs.lessons import pictures, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction, ladder
from dashboard.views.planes import REGIONS
from elastic.formatting import number
from elastic.result import Result
from elastic.teaching import penalty
from elastic.teaching.landscape import path

HEIGHT = 160  # of each of the four frames
GROWTH = {1: "×1", 100: "×100", 10_000: "×10 000"}


class BoundedPenalty(Lesson):
    slug = "penalty"
    title = "When c stays bounded"
    question = "Does the penalty ever stop growing?"
    text = r"""
        $$\min \; (x+s)^2 + (y-1)^2$$

        $$\text{with} \quad x \ge 0, \quad 0 \le y \perp y - x \ge 0$$

        Both problems have the ray $y = x$ as their feasible set. The loop multiplies $c$ by 10 whenever the
        violation $\zeta$ exceeds its tolerance. **Ask for more accuracy.**

        For $s = 0.4$, $c$ settles. By Theorem 2.7 the limit is then strongly stationary.

        For $s = 1.2$ the minimiser is the ray's end, where three constraints are active in two variables.
        MPCC-LICQ fails, and the multipliers form a whole ray. It meets M, but misses S. The point is
        **B but not S**: nothing leads down, yet no KKT multipliers exist. Each subproblem stops short, at
        $y = 1/(1+c)$, so $c$ grows for ever and the theorem promises only C.
    """
    guess = Prediction(
        r"Tighten the accuracy from $10^{-7}$ to $10^{-11}$. For $s = 1.2$, $c$ grows by…",
        GROWTH.values(),
        accuracy=1e-11,
    )

    accuracy = Setting(
        "Stop at the accuracy",
        "The loop stops once the violation ζ and the tolerance ε are both this small.",
        penalty.ACCURACIES,
        1e-9,
    )

    def controls(self) -> Sequence[str]:
        return (self.form.slider("accuracy"),)

    def exhibits(self) -> Sequence[str]:
        runs = self.computed(penalty.runs)
        results = dict(zip(penalty.SHIFTS, runs[self.accuracy], strict=True)) if runs else {}
        stairs = {f"s = {shift}": [step.c for step in result.steps] for shift, result in results.items()}
        drawing = pictures.penalties("penalties", stairs, 8, HEIGHT)
        return (
            *(self._iterates(shift, results.get(shift)) for shift in penalty.SHIFTS),
            self.exhibit("The penalty $c$ of both", "Each step up multiplies c by 10.", drawing),
            self._multipliers(),
        )

    def finding(self) -> Finding | None:
        if not (runs := self.computed(penalty.runs)):
            return None
        before, after = (runs[accuracy][1].steps[-1].c for accuracy in (1e-7, 1e-11))
        reason = f"c goes from {number(before)} to {number(after)}, as ζ = y² falls like 1/c²."
        return Finding(GROWTH.get(round(after / before)), reason)

    def _iterates(self, shift: float, result: Result | None) -> str:
        terrain = penalty.terrain(shift)
        drawing = pictures.plane(
            f"shift-{shift}", terrain.window, terrain.contours,
            feasible=terrain.feasible, variables=terrain.names, height=HEIGHT,
        )  # fmt: skip
        said = []
        if result:
            pictures.iterates(drawing, path(result.problem, result.timeline))
            answer = prose.point(*np.round(list(result.variables.values()), 9))
            ending = f"c ends at <b>{number(result.steps[-1].c)}</b>, and (x, y) = {answer}."
            said = [ladder(result.certificate), ending]
        meaning = "The blue ray is feasible. The iterates run from the square to the ring, over level curves."
        return self.exhibit(f"$s = {shift}$", meaning, drawing, *said)

    def _multipliers(self) -> str:
        found, drawing = penalty.corner_multipliers(), pictures.multiplier_plane("ray", 3.4, HEIGHT)
        drawing.lines([found.outline(10)], theme.INK, 2.6, "multiplier-set")
        drawing.dots(found.chosen or (), theme.SELECTED, 7)
        title = f"All multipliers of the corner, for $s = {penalty.SHIFTS[1]}$"
        return self.exhibit(title, f"{REGIONS} The dot gives the verdict.", drawing, plain(found.sentence))
