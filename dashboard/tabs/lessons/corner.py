"""Lesson 2: the signs of two multipliers give the class of the corner."""

from collections.abc import Sequence

from dashboard.kit import theme
from dashboard.kit.typeset import plain
from dashboard.tabs.lessons import pictures, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction, ladder
from dashboard.views.planes import REGIONS
from elastic.arrays import Floats
from elastic.stationarity.certificate import Certificate
from elastic.teaching.corner import Bowl
from elastic.teaching.one_pair import CORNER

PLACES = [k / 20 for k in range(-30, 31)]
SNAP = 0.13
VIEW = ((-1.8, 1.8), (-1.8, 1.8))


def snapped(value: float) -> float:
    """M lies on the axes, which a hand would never hit exactly."""
    return 0.0 if abs(value) < SNAP else min(PLACES, key=lambda place: abs(place - value))


class TheCorner(Lesson):
    slug = "corner"
    title = "The corner"
    question = "When is the corner a minimiser?"
    text = r"""
        Minimise $f = \frac12 (y-a)^2 + \frac12 (w-b)^2$ over the L. In the corner the pair is *biactive*,
        and its multipliers $(\hat\eta_y, \hat\eta_w) = \nabla f = ({-a}, {-b})$ are the slopes of $f$
        along the two arms. **Drag the star** through the four classes:

        - **W**eak: multipliers exist, of any sign.
        - **C**larke: they do not have opposite signs.
        - **M**ordukhovich: both are positive, or one is zero.
        - **S**trong: both are nonnegative. This is KKT.

        S ⇒ M ⇒ C ⇒ W. What you want is **B**: no arm leads down, to first order. Here only S gives that,
        because the gradients of $y$ and $w$ are independent (MPCC-LICQ). W, C and M each allow a way down.
    """
    guess = Prediction(
        r"Put the star on the $y$ arm, at $(1, 0)$. What is the strongest class of the corner?",
        ("W", "C", "M", "S"),
        a=1.0,
        b=0.0,
    )

    a = Setting("a", "Where the star lies along y.", PLACES, 1.0)
    b = Setting("b", "Where the star lies along w.", PLACES, 0.6)

    def controls(self) -> Sequence[str]:
        return self.form.slider("a"), self.form.slider("b")

    def exhibits(self) -> Sequence[str]:
        bowl = Bowl(self.a, self.b)
        verdict = bowl.certificate()
        eta = [*verdict.multipliers.eta_y, *verdict.multipliers.eta_w] if verdict.multipliers else []
        plane = pictures.multiplier_plane("multipliers", 1.8)
        plane.dots(eta, theme.SELECTED, 8, "multipliers")
        return (
            self.exhibit(
                "Drag the star: the free minimiser of $f$",
                "The blue L is feasible, and the circles are level curves of f. An arrow is a way down.",
                self._bowl(bowl, verdict),
                "Inside the dashed circle, f is lower than in the corner.",
                _way_down(verdict, *bowl.arms_down()),
            ),
            self.exhibit(
                "The multipliers of the corner",
                REGIONS,
                plane,
                ladder(verdict),
                plain(f"(η̂_y, η̂_w) = {prose.point(*eta)}: the corner is ")
                + f"<b>{verdict.stationarity}</b>.",
            ),
        )

    def finding(self) -> Finding:
        name = Bowl(**type(self).guess.experiment).certificate().stationarity
        reason = "One multiplier is zero, so M lets the other be negative, and the y arm leads down."
        return Finding(name if name in theme.CLASSES else None, reason)

    def _bowl(self, bowl: Bowl, verdict: Certificate) -> Drawing:
        drawing = pictures.plane("corner", VIEW, bowl.contours(0.4))
        drawing.area([bowl.level_of_corner()], theme.DESCENT, 0.08)
        drawing.lines([bowl.level_of_corner()], theme.DESCENT, 1.6, dash=pictures.DASHED, faint=True)
        for direction in bowl.arms_down().values():
            pictures.way_down(drawing, direction, 0.7)
        drawing.dots(CORNER, theme.SELECTED, 7)
        pictures.star(drawing, (bowl.a, bowl.b))
        # On a phone the other figure is out of sight while the star is dragged.
        name = verdict.stationarity
        drawing.label((bowl.a, bowl.b), f"corner is {name}", theme.CLASSES.get(name, theme.MUTED))
        self.form.pointer(drawing, self._move)
        return drawing

    def _move(self, point: Floats) -> None:
        self.a, self.b = map(snapped, point)


def _way_down(verdict: Certificate, *arms: str) -> str:
    if verdict.b_stationary is False:
        ways = f"the {arms[0]} arm leads" if len(arms) == 1 else "both arms lead"
        return prose.mark(False, "Not B:") + f" {ways} down."
    if verdict.b_stationary:
        return prose.mark(True, "B:") + " neither arm leads down."
    return plain(verdict.explain("b_stationary"))
