"""Lesson 5: Theorem 3.3, and the index that the paper could not decide."""

from collections.abc import Sequence
from html import escape

from dashboard.kit import theme
from dashboard.tabs.lessons import pictures, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Axis, Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction, ladder
from dashboard.views.planes import SignedLog
from elastic.formatting import number, power
from elastic.teaching import backward_error, membranes
from elastic.teaching.one_pair import CORNER

VIEW = ((-0.3, 1.3), (-0.3, 1.3))
SCALE = SignedLog(-10)


class FiniteArithmetic(Lesson):
    slug = "finite-arithmetic"
    title = "M or S in finite arithmetic"
    question = "Can a computer tell an M-point from an S-point?"
    text = r"""
        $$f^\delta = \tfrac12 (y-1)^2 + \tfrac12 (w-\delta)^2$$

        For $\delta = 0$ the corner is M, with a way down. For any $\delta > 0$ the point $(0, \delta)$ is S:
        the pair is not biactive, so $\hat\eta_y = {-1}$ is allowed (Theorem 3.3). **Shrink $\delta$.**
        The two points merge long before the verdicts do, and at last rounding hides the gap from the
        certificate too.

        The paper met this at $k = 19$ of `pr-1-16`, where $y$ and $w$ were both small, and left the class
        open. Solving on until complementarity is exact settles it: $y$ reaches 0 and $w$ does not. The index
        is not biactive, and the solution is S.
    """
    guess = Prediction(
        r"At $\delta = 10^{-6}$, is the S-point a local minimiser of its problem?", ("Yes", "No"), delta=1e-06
    )

    delta = Setting(
        "δ", "How far the problem is perturbed, and the gap that opens by it.", backward_error.DELTAS, 0.5
    )

    def controls(self) -> Sequence[str]:
        return (self.form.slider("delta"),)

    def exhibits(self) -> Sequence[str]:
        return self._toy(), self._paper()

    def finding(self) -> Finding:
        found, verdict = backward_error.nearby(**type(self).guess.experiment)
        if not verdict.local_minimum:
            return Finding(None if verdict.local_minimum is None else "No", verdict.explain("local_minimum"))
        reason = (
            f"It is, as {verdict.local_minimum_reason}. Yet a way down starts {number(found.distance)} away."
        )
        return Finding("Yes", reason)

    def _toy(self) -> str:
        (found, verdict), corner = backward_error.nearby(self.delta), backward_error.corner()
        name, bowl = verdict.stationarity, backward_error.tilted_bowl(found)
        drawing = pictures.plane("delta", VIEW, bowl.contours(0.16))
        if corner.descent is not None:
            pictures.way_down(drawing, corner.descent, 0.32)
        pictures.star(drawing, (bowl.a, bowl.b))
        for at, kind, delta in [(CORNER, corner.stationarity, 0), (found.point.vector, name, self.delta)]:
            colour = theme.CLASSES.get(kind, theme.MUTED)
            drawing.dots(at, colour, 8)
            drawing.label(at, f"{kind} for δ = {number(delta)}", colour)
        where = f"The point {prose.point(*found.point.vector)}"
        if name == "S":
            said = f"{where} is <b>S</b>, and ∇f differs by {number(found.tilt)}."
        elif name == "unknown":
            said = f"{where} is <b>unknown</b>: the class depends on whether so small a gap counts as zero."
        else:
            said = f"{where} is taken for the corner, and so for <b>{name}</b>: its gap is below rounding."
        return self.exhibit(
            r"The star of lesson 2, at $(1, \delta)$",
            "The corner of the original problem with its way down, and the point of the perturbed one.",
            drawing,
            ladder(verdict),
            said,
        )

    def _paper(self) -> str:
        marks = {0.0: "0"} | {float(SCALE(10.0**k)): power(k) for k in (-10, -8, -6, -4, -2)}
        drawing = Drawing("doubtful", Axis("y", (-0.6, 11.6), marks), Axis("w", (-0.6, 11.6), marks))
        drawing.lines([[(0, 12), (0, 0), (12, 0)]], theme.FEASIBLE, 5)
        printed = SCALE([membranes.PRINTED_Y, membranes.PRINTED_W])
        drawing.dots(printed, theme.REFERENCE, 7, shape="square", inside="none")
        drawing.label(printed, "in the paper", theme.REFERENCE)
        said = []
        if index := self.computed(membranes.doubtful_index):
            trail, verdict = SCALE(index.sides), index.certificate
            drawing.lines([trail], theme.PATH, 2, "trail")
            drawing.dots(trail, theme.PATH)
            drawing.dots(trail[-1], theme.SELECTED, 7)
            drawing.dots([CORNER] * len(verdict.biactive), theme.INK, 8, shape="diamond")
            drawing.label(trail[0], index.stages[0])
            drawing.label(trail[-1], index.stages[-1])
            drawing.label(CORNER, f"biactive nodes: {', '.join(verdict.biactive_names) or 'none'}")
            state = "biactive" if index.name in verdict.biactive_names else "not biactive"
            node = f"k = 19 is node {escape(index.name)}. It ends at {prose.point(*index.sides[-1])}"
            said = [ladder(verdict), f"{node}, <b>{state}</b>."]
        return self.exhibit(
            "Index $k = 19$ of `pr-1-16` over the run",
            "The pair's sides at each outer iteration, on logarithmic axes with a place for an exact 0.",
            drawing,
            *said,
        )
