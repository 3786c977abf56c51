"""Lesson 9: the two outcomes of Theorem 2.7 on controlled membranes."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from dashboard import kinds
from dashboard.kit import theme
from dashboard.kit.typeset import plain
from dashboard.run.session import Session
from dashboard.tabs.lessons import pictures
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction, guest, ladder
from dashboard.views.membrane.view import MembraneView
from elastic.formatting import number
from elastic.records import Step
from elastic.result import Result
from elastic.teaching import control

TITLES = {control.DOME: "dome", control.BIACTIVE: "biactive"}
HEADINGS = ("A dome that can only be pushed down", "A whole region that is biactive")
LAST = 9  # outer iteration of both runs
HEIGHT = 120  # of the two frames under the membranes


class OnARealMembrane(Lesson):
    slug = "control"
    title = "M in 3D"
    question = "Can a real membrane fail to be strongly stationary?"
    text = r"""
        Now the frame is fixed, and the design is a force $u$ on the membrane. It should bring the height $z$
        near a target $d$, at little cost:

        $$\min \; \tfrac12 \|z - d\|^2 + \tfrac12 \|u\|^2$$

        **On the dome**, the target lies above the membrane, but $u$ can only push down. So $u = 0$ is the
        minimiser. Its biactive nodes are M, and no multipliers make them S. **Step through the loop**:
        $\zeta$ sticks until $c$ rises. By Theorem 2.7 it must rise for ever, or the limit would be S.
        That is the theorem's second case.

        **The other membrane** has even more biactive nodes, and all of them are S. There $\zeta$ falls with
        the tolerance, and $c$ stays put. That is the first case.
    """
    guess = Prediction("Does MPCC-LICQ hold at the dome's minimiser?", ("Yes", "No"))

    n = Setting("Outer iteration n", "How much of both runs the lower figures show.", range(LAST + 1), LAST)

    def __init__(self, session: Session, changed: Callable[[], object] = lambda: None) -> None:
        super().__init__(session, changed)
        self._own = {name: Session(colouring="class") for name in TITLES}  # the other tabs keep their run
        for name, own in self._own.items():
            own.open(kinds.instance(name), run=False)
        self.guests = [MembraneView(own, halves=("obstacle",)) for own in self._own.values()]

    def controls(self) -> Sequence[str]:
        meaning = "The inspector follows every node through the whole run."
        dome = self.computed(control.run, control.DOME)
        inspect = self.form.button(
            "Open the dome in the inspector", meaning, partial(self._open, dome) if dome else None
        )
        return self.form.slider("n"), inspect

    def exhibits(self) -> Sequence[str]:
        results = {name: self.computed(control.run, name) for name in TITLES}
        steps = {TITLES[name]: run.steps[: self.n + 1] for name, run in reversed(results.items()) if run}
        stairs = pictures.penalties(
            "penalties", {k: [s.c for s in run] for k, run in steps.items()}, LAST, HEIGHT
        )
        return (
            *(self._membrane(k, name, results[name]) for k, name in enumerate(TITLES)),
            self.exhibit("The penalty $c$ of both", "Each step up multiplies c by 10.", stairs),
            self.exhibit(
                r"The violation $\zeta$ of both",
                "The grey line is the threshold. A run that ends an iteration above it must raise c.",
                _violations(steps),
            ),
        )

    def finding(self) -> Finding | None:
        if not (result := self.computed(control.run, control.DOME)):
            return None
        verdict = result.certificate
        if verdict is None or verdict.licq is None or result.point is None:
            return Finding(None, "The certificate could not decide it.")
        held = f"u ≤ 0 is active too, at {np.sum(result.point.x == 0)} of the {result.point.x.size} nodes."
        return Finding("Yes" if verdict.licq else "No", f"With MPCC-LICQ every minimiser is S. Here {held}")

    def _membrane(self, position: int, name: str, result: Result | None) -> str:
        said = []
        if result and (verdict := result.certificate):
            if self._own[name].result is not result:
                self._own[name].show(result)
            step = result.steps[: self.n + 1][-1]
            state = f"At n = {step.n}, c = <b>{number(step.c)}</b> and ζ = {number(step.zeta, 2)}."
            said = [ladder(verdict), state]
        elif result:
            said = [plain(result.message)]
        meaning = (
            "The answer, with each biactive node coloured by the class of its multipliers. Drag to turn it."
        )
        return self.exhibit(HEADINGS[position], meaning, guest(position), *said)

    def _open(self, result: Result) -> None:
        self.session.show(result)
        self.session.tab = "inspector"


def _violations(runs: Mapping[str, Sequence[Step]]) -> Drawing:
    heights = pictures.decades(range(-12, -3, 4), "violation ζ", (-15, -2))
    drawing = Drawing("violations", pictures.outer_iterations(LAST), heights, HEIGHT)
    drawing.lines([[(n, np.log10(control.options().threshold(n))) for n in range(LAST + 1)]], theme.FREE, 2)
    for (title, steps), dash in zip(runs.items(), (pictures.DASHED, "none"), strict=False):
        points = [(step.n, np.log10(max(step.zeta, 1e-15))) for step in steps]
        drawing.lines([points], theme.ZETA2, 2.5, dash=dash)
        drawing.dots(points, theme.ZETA2)
        drawing.label(points[len(points) * 2 // 3], title, theme.ZETA2)
    return drawing
