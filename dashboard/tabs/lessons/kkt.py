"""Lesson 1: the pair as three inequalities has no interior, and the elastic variable gives it one."""

from collections.abc import Sequence

import numpy as np

from dashboard.kit import theme
from dashboard.tabs.lessons import pictures, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Axis, Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction
from elastic.arrays import Floats
from elastic.formatting import number
from elastic.teaching import qualification
from elastic.teaching.one_pair import on_the_l
from elastic.teaching.qualification import Qualification

VIEW = ((-0.6, 1.95), (-0.6, 1.95))
SHAPES = {0: "a line, with no room on either side", 90: "the whole quadrant", 180: "a half-plane"}


class WhyKktBreaks(Lesson):
    slug = "kkt"
    title = "Why KKT breaks"
    question = "Can you step strictly inside this feasible set?"
    text = r"""
        The pair $0 \le y \perp w \ge 0$ asks that one of two nonnegative numbers be zero. A solver sees

        $$y \ge 0, \quad w \ge 0, \quad yw \le \zeta_2 \quad \text{with } \zeta_2 = 0.$$

        **Slide the point along the L.** On an arm, two active gradients point opposite ways. In the corner,
        one is zero. So LICQ and MFCQ fail at *every* feasible point: KKT multipliers, if they exist at all,
        form an unbounded set. Lesson 4 has a minimiser with none.

        **Now raise $\zeta_2$.** The L gains an interior. Elastic mode makes $\zeta_2$ a variable and adds
        $c\,\zeta_2$ to the objective. Raising $\zeta_2$ is then always a way in, so MFCQ holds everywhere,
        even at $\zeta_2 = 0$ (Theorem 2.3).
    """
    guess = Prediction(
        r"In the corner, with $\zeta_2 = 0$, which directions do the *linearised* constraints allow?",
        ("None", "The two arms", "A quadrant"),
        position=0.0,
        zeta=0.0,
    )

    position = Setting(
        "Place on the L", "Right of 0 is the y arm, left of it the w arm.", [k / 4 for k in range(-6, 7)], 1.0
    )
    zeta = Setting("ζ₂", "How large the product y·w may be.", [k / 50 for k in range(21)], 0.0)

    def controls(self) -> Sequence[str]:
        return self.form.slider("position"), self.form.slider("zeta")

    def exhibits(self) -> Sequence[str]:
        y, w = at = on_the_l(self.position)
        held, elastic = qualification.held(y, w, self.zeta), qualification.elastic(y, w, self.zeta)
        fixed = f"ζ₂ fixed at {number(self.zeta)}" + ": the MPCC" * (self.zeta == 0)
        rows = [
            f"<tr><td>{name}</td><td>{prose.mark(found.licq)}</td><td>{prose.mark(found.mfcq)}</td></tr>"
            for name, found in [(fixed, held), ("ζ₂ a variable: elastic mode", elastic)]
        ]
        heads = "".join(f"<th>{prose.explained(word)}</th>" for word in ("", "LICQ", "MFCQ"))
        return (
            self.exhibit(
                "The feasible set, and the inward gradients",
                "Blue is feasible. Each arrow is the gradient of a constraint that is active at the point.",
                _gradients(at, held, self.zeta),
                f"<table><tr>{heads}</tr>{''.join(rows)}</table>",
            ),
            self.exhibit(
                "Directions allowed by the linearisation",
                "The steps (Δy, Δw) from the point that violate no active constraint, to first order.",
                _cone(held),
                f"Active at {prose.point(y, w)}: {', '.join(held.names)}.",
                f"With ζ₂ fixed, they allow <b>{SHAPES[held.opening]}</b>.",
            ),
        )

    def finding(self) -> Finding:
        opening = qualification.held(0, 0, 0).opening
        reason = f"They fill {opening}°, though only the two edges are feasible: the gradient of yw vanishes."
        return Finding({90: "A quadrant"}.get(opening), reason)


def _gradients(at: Floats, held: Qualification, zeta: float) -> Drawing:
    drawing = pictures.plane("kkt", VIEW, relaxed=qualification.relaxed_set(zeta))
    for name, normal in zip(held.names, held.normals, strict=True):
        if normal.any():
            tip = at + 0.33 * normal / np.linalg.norm(normal)
            drawing.arrow(at, tip, theme.INK, "gradient")
            drawing.label(tip, name)
        else:
            drawing.label(at, f"{name}: zero gradient")
    drawing.dots(at, theme.SELECTED, 8)
    return drawing


def _cone(held: Qualification) -> Drawing:
    drawing = Drawing("cone", Axis("Δy", (-1.1, 1.1)), Axis("Δw", (-1.1, 1.1)))
    angles = np.linspace(0, 2 * np.pi, 73)
    drawing.lines([np.column_stack([np.cos(angles), np.sin(angles)])], theme.FREE, 1, dash=pictures.DASHED)
    sectors = [np.vstack([[0, 0], arc, [0, 0]]) for arc in held.allowed()]
    drawing.area(sectors, theme.FEASIBLE, 0.25)
    drawing.lines(sectors, theme.FEASIBLE, 3, "allowed")
    drawing.dots((0, 0), theme.SELECTED, 8)
    return drawing
