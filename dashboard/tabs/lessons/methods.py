"""Lesson 8: the classes C and M are what the field's relaxations converge to."""

from collections.abc import Sequence
from functools import cache
from html import escape

import numpy as np

from dashboard.kit import theme
from dashboard.kit.typeset import plain
from dashboard.tabs.lessons import pictures, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction
from elastic.arrays import Floats
from elastic.formatting import number
from elastic.methods import METHODS, TITLES
from elastic.teaching import methods, pointing
from elastic.teaching.landscape import Contour, Window
from elastic.teaching.methods import T_VALUES, Study
from elastic.teaching.one_pair import CORNER, level_curves

TRAPS = {
    "C": r"""
        ### The C trap

        A relaxation replaces the L by a set that a solver can work in. The set closes in on the L as a
        number $t$ shrinks. Where can its KKT points lead? Start with the objective of lesson 3:

        $$f = (y-1)^2 + (w-1)^2$$

        **Shrink $t$.** Scholtes' problem has one KKT point at first. At $t = \frac14$ it splits in three.
        The outer two go to the minimisers. The middle one, $(\sqrt t, \sqrt t)$, is now a maximum along the
        hyperbola, and runs into the corner: a C-point.

        The sets of Kadrani and of Kanzow and Schwartz have a notch instead, at $(t, t)$. The constraint's
        gradient vanishes there, so it cannot balance $\nabla f$. Their only KKT points are $(t, 1)$ and
        $(1, t)$, and they have no way into this trap.

        **Scroll on** to a trap that does catch them.
    """,
    "M": r"""
        ### The M trap

        $$f = -y + (w - 2y)^2$$

        This corner is an M-point, and the minimiser is $(\frac18, 0)$. **Shrink $t$ again**, and the roles
        are reversed.

        The valley $w = 2y$ runs downhill into the wall $y = t$. So for Kadrani and for Kanzow and Schwartz,
        $(t, 2t)$ is a strict local *minimiser*, and it runs into the trap.

        Scholtes' hyperbola has no such wall. Its one KKT point slides to the minimiser.

        So the stronger guarantee does not mean fewer traps on every problem.
    """,
}
INEXACT = r"""
    ### What inexact solves cost

    A solver stops at a tolerance, and nearly KKT points can lie where exact ones cannot. On the C trap,
    $y = w = t + t^2$ satisfies the KKT equation of both M methods, and violates their constraint by only
    $t^4$. That is a way into the trap after all.

    Scholtes' method keeps its guarantee under inexact solves, and most of the others lose theirs (Kanzow and
    Schwartz, “The price of inexactness”, 2015).
"""
_LOOKS = {
    "minimiser": (("a minimiser", "minimisers"), "diamond", theme.GOOD),
    "maximum": (("a maximum along the edge", "maxima along the edge"), "triangle", theme.INK),
    "flat": (("one that is about to split", "flat ones"), "square", theme.WARNING),
}
_KEY = (
    f'<div class="legend"><span><b style="color: {theme.GOOD}">◆</b> <b style="color: {theme.INK}">▲</b> '
    f'KKT points</span><span><b style="color: {theme.SELECTED}">○</b> Ipopt’s path</span></div>'
)


def _family(limit_class: str) -> list[str]:
    return [name for name, method in METHODS.items() if method.limit_class == limit_class]


class WhichMethod(Lesson):
    slug = "methods"
    title = "Which method?"
    question = "Which method finds which point?"
    text = INEXACT
    guess = Prediction(
        "On the M trap, Ipopt begins on Kanzow and Schwartz's minimiser $(t, 2t)$. Where does it end?",
        ("In the trap", "At the minimiser"),
        t=T_VALUES[-1],
        m_method="kanzow-schwartz",
    )

    t = Setting("Relaxation t", "How far the relaxed set reaches beyond the L.", T_VALUES, T_VALUES[3])
    c_method = Setting("", "A method whose limits are C-stationary.", _family("C"), "scholtes")
    m_method = Setting("", "A method whose limits are M-stationary.", _family("M"), "kanzow-schwartz")

    def controls(self) -> Sequence[str]:
        return self.form.slider("t"), _KEY

    def body(self, onward: str) -> str:
        """One idea at a time, each with its sentences beside its figures."""
        parts = [
            f'<section><div class="prose card">{prose.render(text)}</div><div class="exhibits">'
            f"{self._figure(trap, 'c_method')}{self._figure(trap, 'm_method')}</div></section>"
            for trap, text in TRAPS.items()
        ]
        ending = f'<div class="closing"><div class="prose card">{self.notes()}</div>{self.quiz(onward)}</div>'
        parts.append(f'<section class="last">{_guarantees()}{ending}</section>')
        return self.toolbar(*self.controls()) + "".join(parts)

    def finding(self) -> Finding | None:
        if not (study := self.computed(methods.study, "M", "kanzow-schwartz")):
            return None
        end = tuple(study.path[-1].round(3))
        if not any(end):
            return Finding("In the trap", "It follows that minimiser all the way.")
        followed = [
            t for t, at in zip(T_VALUES, study.path[1:], strict=False) if np.allclose(at, (t, 2 * t), 0.05)
        ]
        reason = (
            f"It follows that point down to t = {number(min(followed, default=T_VALUES[0]), 2)}, then leaves "
            f"it and ends at {prose.point(*end)}. A solver need not go where KKT points lead."
        )
        return Finding("At the minimiser" if end == methods.M_MINIMISER else None, reason)

    def _figure(self, trap: str, chooser: str) -> str:
        method = METHODS[getattr(self, chooser)]
        study = self.computed(methods.study, trap, method.name)
        view = _view(trap, self.t)
        name = f"{trap}-{method.name}"
        drawing = pictures.plane(name, view, _contours(trap, view), study.sets[self.t] if study else None)
        drawing.dots(CORNER, theme.CLASSES[trap], 6)
        drawing.label(CORNER, f"{trap} trap", theme.CLASSES[trap])
        if trap == "M":
            drawing.dots(methods.M_MINIMISER, theme.CLASSES["S"], 6)
            drawing.label(methods.M_MINIMISER, "minimiser", theme.CLASSES["S"])
        said = _draw(drawing, study, self.t) if study else ()
        if study:
            self.form.pointer(drawing, lambda point: self._move_edge(study, point))
        return self.exhibit(
            f"{trap} trap: methods that promise {method.limit_class}",
            f"The shaded set is {method.formula}. Click or drag to move its edge.",
            drawing,
            *said,
            above=self.form.choice(chooser, TITLES, {each.title: each.formula for each in METHODS.values()}),
        )

    def _move_edge(self, study: Study, point: Floats) -> None:
        def distance(t: float) -> float:
            return float(np.linalg.norm(pointing.closest(study.sets[t], point, np.ones(2)) - point))

        self.t = min(T_VALUES, key=distance)


def _view(trap: str, t: float) -> Window:
    """The M trap's points are much nearer to the corner, once t is small."""
    side = 1.3 if trap == "C" or t > 0.25 else 0.75
    return (-0.2, side), (-0.2, side)


@cache
def _contours(trap: str, view: Window) -> tuple[Contour, ...]:
    return level_curves(methods.problem(trap).objective, view)


def _draw(drawing: Drawing, study: Study, t: float) -> tuple[str, str]:
    """The KKT points, with dots where they were, and Ipopt's path so far. It gives the same in words."""
    earlier = T_VALUES[: T_VALUES.index(t)]
    drawing.dots([point.at for each in earlier for point in study.kkt_points[each]], theme.GOOD, 2.5)
    path = study.path[: len(earlier) + 2]
    drawing.lines([path], theme.PATH, 1.4, "path", dash="5 4")
    drawing.dots(path[0], theme.PATH, 5, shape="square", inside="white")
    sentences = []
    for kind, (words, shape, colour) in _LOOKS.items():
        if places := [point.at for point in study.kkt_points[t] if point.kind == kind]:
            drawing.dots(places, colour, 8, kind, shape=shape)
            listed = " and ".join(prose.point(*place.round(9), digits=2) for place in places)
            sentences.append(f"{words[len(places) > 1]} at {listed}")
    drawing.dots(path[-1], theme.SELECTED, 13, "ring", inside="none")
    count = len(study.kkt_points[t])
    astray = all(np.abs(point.at - path[-1]).max() > 0.02 for point in study.kkt_points[t])
    return (
        f"<b>{count} KKT point{'s' * (count != 1)}</b>: {', and '.join(sentences)}.",
        f"Ipopt is at {prose.point(*path[-1].round(4), digits=2)}{', where there is no exact one' * astray}.",
    )


@cache
def _guarantees() -> str:
    rows = "".join(
        f"<tr><td><b>{escape(method.title)}</b><small>{escape(method.source)}</small></td>"
        f'<td>{plain(method.formula)}</td><td><b style="color: {theme.CLASSES[method.limit_class]}">'
        f"{method.limit_class}</b></td><td>{prose.explained(method.guarantee)}</td></tr>"
        for method in METHODS.values()
    )
    heads = "".join(f"<th>{head}</th>" for head in ("Method", "In place of the pair", "Limits", "Guarantee"))
    table = f"<table><tr>{heads}</tr>{rows}</table>"
    return f'<div class="guarantees prose card"><h3>The guarantees</h3>{table}</div>'
