"""Lesson 7: every node of a membrane is one pair."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, cast

import numpy as np

import elastic
from dashboard import kinds
from dashboard.kit import theme
from dashboard.kit.typeset import plain
from dashboard.run.session import Session
from dashboard.tabs.lessons import pictures
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.drawing import Axis, Drawing
from dashboard.tabs.lessons.lesson import Finding, Lesson, Prediction, guest, ladder
from dashboard.views.membrane.view import MembraneView
from dashboard.views.pairs.marks import LOOKS, legend_html
from elastic.arrays import Floats
from elastic.formatting import number
from elastic.membrane.examples import hidden_valleys
from elastic.result import Result
from elastic.stationarity.indicators import NearM
from elastic.teaching import membranes

CELLS = 16


def _membrane() -> elastic.Membrane:
    return cast(elastic.Membrane, kinds.instance(f"tr-2-{CELLS}"))


class ToTheMembrane(Lesson):
    slug = "membrane"
    title = "To the membrane"
    question = "Where is the corner in a real problem?"
    text = r"""
        A loaded membrane hangs over an obstacle, and the design moves its frame. At each interior node the
        contact force and the gap form one pair, $0 \le y \perp w \ge 0$.

        **Pick a node, or walk along a row.** A node that touches lies on the $y$ arm, and a free node on the
        $w$ arm. Those near the corner lie along the edge of contact.

        A triangle marks such a node with one negative multiplier and one zero, the signs of the M trap. That
        is how an M-point of a slightly *different* problem would look (Theorem 3.3).

        In this problem, **close the gap** and the multipliers change. Each corner that can be reached here
        is a W-point with a worse objective, and nothing better is found beyond it. On another membrane,
        crossing some of the corners pays.
    """
    guess = Prediction(
        "Some nodes carry triangles. What is the class of this solution?", ("W", "C", "M", "S")
    )

    i = Setting("Node i", "Towards the edge that moves.", range(1, CELLS), 9)
    j = Setting("Row j", "Along the edge that moves.", range(1, CELLS), 9)

    def __init__(self, session: Session, changed: Callable[[], object] = lambda: None) -> None:
        super().__init__(session, changed)
        self._closed: set[int] = set()
        self._shown: Result | None = None
        self._own = Session()  # so that the lesson leaves the other tabs' run alone
        self._own.open(_membrane(), run=False)
        self._own.param.watch(self._picked_in_3d, "selected")
        self.guests = [MembraneView(self._own, halves=("obstacle",), colouring="kind")]

    @property
    def pair(self) -> int:
        return membranes.pair_at(_membrane(), self.i, self.j)

    def notes(self) -> str:
        meaning = (
            "The same membrane, loaded heavily over a soft obstacle. Some triangles hide a better point."
        )
        example = self.form.button("Where it pays", meaning, self._open_example)
        meaning = "The inspector follows every node through the whole run."
        inspector = self.form.button("Open in the inspector", meaning, self._open_inspector)
        return f'{super().notes()}<div class="answers">{example}{inspector}</div>'

    def controls(self) -> Sequence[str]:
        meaning = "Drive this node into its corner and beyond, optimising the design on the way."
        close = (lambda: self._closed.add(self.pair)) if self._solved() else None
        button = self.form.button("Close the gap", meaning, close, "primary", ".readout")
        return self.form.slider("i"), self.form.slider("j"), button

    def exhibits(self) -> Sequence[str]:
        result = self._solved()
        if result and result is not self._shown:
            self._shown = result
            self._own.show(result)
        self._own.selected = self.pair
        near = elastic.near_m(result) if result else None
        return (
            self.exhibit(
                "Every node has one pair",
                "Triangles and squares are near-M nodes, and the ring is the picked one. Drag to turn it.",
                guest(0),
                *(self._node(near) if near else ()),
            ),
            self.exhibit(
                "Every pair is a point of the L",
                "Each mark is one node, at its contact force y and its gap w. Click one to pick it.",
                self._plane(near),
                legend_html(near, target=False),
                ladder(result.certificate) if result and self.checked else "",
            ),
        )

    def finding(self) -> Finding | None:
        if not (result := self._solved()):
            return None
        verdict = result.certificate
        if not verdict or verdict.stationarity not in theme.CLASSES:
            return Finding(None, "The certificate has no class for this point.")
        margin = number(verdict.margin or 0, 2)
        reason = f"Signs count only at biactive nodes, and there are {len(verdict.biactive) or 'none'}."
        return Finding(verdict.stationarity, f"{reason} The nearest node misses the corner by {margin}.")

    def _solved(self) -> Result | None:
        return self.computed(membranes.solved, _membrane().name)

    def _node(self, near: NearM) -> tuple[str, str]:
        pair, stage, crossing = self.pair, near.snapshot, None
        if pair in self._closed:
            crossing = self.computed(membranes.closed, _membrane().name, stage.vector.tobytes(), pair)
        state = "touches: the y arm" if stage.y[pair] > stage.w[pair] else "is free: the w arm"
        node = f"<b>Node {escape(_membrane().pair_names[pair])}</b> {state}."
        return node, plain(crossing.sentence if crossing else near.sentence(pair))

    def _plane(self, near: NearM | None) -> Drawing:
        sides = np.column_stack([near.snapshot.y, near.snapshot.w]) if near else np.ones((1, 2))
        spans = [(-0.06 * most, 1.06 * most) for most in sides.max(axis=0)]
        drawing = Drawing("nodes", Axis("contact force y", spans[0]), Axis("gap w", spans[1]), height=330)
        drawing.lines([[(0, spans[1][1]), (0, 0), (spans[0][1], 0)]], theme.GRID, 9)
        if near is None:
            return drawing
        for kind, look in LOOKS.items():
            drawing.dots(sides[near.kinds == kind], look.colour, 4.5 * look.size, kind, shape=look.marker)
        pictures.ring(drawing, sides[self.pair])

        def pick(point: Floats) -> None:
            self._pick(int(np.linalg.norm(drawing.pixels(sides) - drawing.pixels(point), axis=1).argmin()))

        self.form.pointer(drawing, pick)
        return drawing

    def _pick(self, pair: int) -> None:
        self.i, self.j = _membrane().nodes[pair].tolist()

    def _picked_in_3d(self, event: Any) -> None:
        if event.new is None:  # here one node is always picked
            self._own.selected = self.pair
        elif event.new != self.pair:
            self._pick(event.new)
            self.keep()
            self.changed()

    def _open_inspector(self) -> None:
        if self._shown:
            self.session.show(self._shown)
        else:
            self.session.open(_membrane(), elastic.Options())
        self.session.param.update(selected=self.pair, tab="inspector")

    def _open_example(self) -> None:
        self.session.open(hidden_valleys(), elastic.Options())
        self.session.tab = "inspector"
