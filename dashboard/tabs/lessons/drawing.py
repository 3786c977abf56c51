"""A lesson's figure as SVG.

Two Bokeh figures cost a session as much as a whole bare page does, and a class opens a lesson all at once.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from dashboard.kit import theme
from dashboard.tabs.lessons import labels
from elastic.arrays import Floats
from elastic.formatting import number

# In the drawing's own units, which are pixels on a projector.
WIDTH = 370  # of the frame
LEFT, TOP, RIGHT, BOTTOM = 62, 6, 12, 42  # around it
TEXT = 15  # a label's height; a letter is at most 0.62 of that wide, on average
_STAR = [(-1j) * (1, 0.45)[k % 2] * np.exp(0.2j * np.pi * k) for k in range(10)]
_OUTLINES = {
    "square": [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)],
    "diamond": [(0, -1.2), (0.95, 0), (0, 1.2), (-0.95, 0)],
    "triangle": [(0, -1.1), (1, 0.75), (-1, 0.75)],
    "star": [(corner.real, corner.imag) for corner in _STAR],
}


@dataclass(frozen=True)
class Axis:
    label: str
    span: tuple[float, float]
    marks: Mapping[float, str] | None = None  # by default, a few round numbers

    def ticks(self) -> Mapping[float, str]:
        if self.marks is not None:
            return self.marks
        low, high = self.span
        steps = 10.0 ** np.floor(np.log10((high - low) / 6)) * np.array([1, 2, 5, 10])
        step = steps[steps >= (high - low) / 6][0]
        return {k * step: number(k * step) for k in range(int(np.ceil(low / step)), int(high // step) + 1)}


class Drawing:
    """Marks are drawn in the order given. A `name` goes into the markup, as `data-mark`."""

    def __init__(self, name: str, x: Axis, y: Axis, height: float | None = None) -> None:
        """Without a `height` for the frame, both axes have the same scale."""
        self.name, self._axes = name, (x, y)
        extent = np.ptp([x.span, y.span], axis=1)
        self._size = np.array([WIDTH, height or round(WIDTH * extent[1] / extent[0])], dtype=float)
        self._origin, self._scale = np.array([x.span[0], y.span[1]]), self._size / extent * (1, -1)
        self._marks: list[str] = []
        self._labels: list[tuple[Floats, str, str]] = []
        self._segments, self._taken = [np.empty((0, 4))], [np.empty((0, 4))]

    def point_at(self, pixel: ArrayLike) -> Floats:
        """From the frame's own units, which is how the browser reports a pointer."""
        return self._origin + np.asarray(pixel, dtype=float) / self._scale

    def pixels(self, points: ArrayLike) -> Floats:
        return (np.reshape(np.asarray(points, dtype=float), (-1, 2)) - self._origin) * self._scale

    def area(self, outlines: Iterable[ArrayLike], colour: str, opacity: float, name: str = "") -> None:
        outline = "".join(f"{_trace(self.pixels(each))}Z" for each in outlines)
        self._add(name, f'path d="{outline}" fill="{colour}" fill-opacity="{opacity}"')

    def lines(
        self,
        curves: Iterable[ArrayLike],
        colour: str,
        width: float = 2,
        name: str = "",
        *,
        dash: str = "none",
        opacity: float = 1,
        faint: bool = False,
    ) -> None:
        """Labels keep off a line, unless it is `faint`, as level curves are. That one they cover."""
        drawn = [self.pixels(curve) for curve in curves]
        if faint:  # they are most of the markup, and half their points are enough
            drawn = [np.vstack([curve[:-1:2], curve[-1:]]) if len(curve) > 40 else curve for curve in drawn]
        else:
            self._segments += [np.hstack([curve[:-1], curve[1:]]) for curve in drawn]
        look = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}" opacity="{opacity}"'
        look += ' class="faint"' * faint
        self._add(name, f'path d="{"".join(map(_trace, drawn))}" {look}')

    def dots(
        self,
        points: ArrayLike,
        colour: str,
        radius: float = 4,
        name: str = "",
        *,
        shape: str = "circle",
        inside: str | None = None,
    ) -> None:
        """With a colour for the `inside`, which may be "none", a dot is an outline."""
        spots = self.pixels(points)
        self._taken.append(np.hstack([spots - radius, spots + radius]))
        circle = f"m{-radius} 0a{radius} {radius} 0 1 0 0-.01Z"
        outline = "".join(
            _trace(spot[None]) + circle
            if shape == "circle"
            else _trace(spot + radius * np.array(_OUTLINES[shape])) + "Z"
            for spot in spots
        )
        fill, stroke, width = (inside, colour, 2.4) if inside else (colour, "white", radius / 8)
        self._add(name, f'path d="{outline}" fill="{fill}" stroke="{stroke}" stroke-width="{width}"')

    def arrow(self, start: ArrayLike, end: ArrayLike, colour: str, name: str = "") -> None:
        (tail,), (tip,) = self.pixels(start), self.pixels(end)
        along = (tip - tail) / np.linalg.norm(tip - tail)
        neck, across = tip - 11 * along, 5 * along[::-1] * (1, -1)
        shape = np.array([tail, neck, neck + across, tip, neck - across, neck])
        self._segments.append(np.hstack([shape[:-1], shape[1:]]))
        self._add(name, f'path d="{_trace(shape)}" fill="{colour}" stroke="{colour}" stroke-width="3"')

    def label(self, at: ArrayLike, text: str, colour: str = theme.INK) -> None:
        """It is placed last, when all that it must avoid is known."""
        self._labels.append((self.pixels(at)[0], text, colour))

    def svg(self) -> str:
        (width, height), (x, y) = self._size, self._axes
        grid = [
            f'<path d="M{at:.1f} {height}v4"/>{_text(at, height + 14, text)}'
            for at, text in zip(self._along(0), x.ticks().values(), strict=True)
        ] + [
            f'<path d="M0 {at:.1f}h-4"/>{_text(-7, at, text, "end")}'
            for at, text in zip(self._along(1), y.ticks().values(), strict=True)
        ]
        upright = len(y.label) > 4  # a symbol is read level, and words along the axis
        side = (
            f'<g transform="translate({(8 if upright else 14) - LEFT} {height / 2}) rotate({-90 * upright})">'
        )
        return (
            f'<svg data-drawing="{self.name}" role="img" aria-label="{escape(f"{y.label} over {x.label}")}" '
            f'viewBox="{-LEFT} {-TOP} {LEFT + width + RIGHT:g} {TOP + height + BOTTOM:g}">'
            f'<g class="ticks">{"".join(grid)}</g>{_text(width / 2, height + 32, x.label)}'
            f"{side}{_text(0, 0, y.label)}</g>"
            f'<rect class="frame" width="{width:g}" height="{height:g}"/>'
            f'<svg class="marks" width="{width:g}" height="{height:g}">{"".join(self._marks)}</svg>'
            f"<g>{''.join(self._placed_labels())}</g></svg>"
        )

    def _add(self, name: str, element: str) -> None:
        self._marks.append(f'<{element} data-mark="{name}"/>' if name else f"<{element}/>")

    def _along(self, axis: int) -> Sequence[float]:
        return [(tick - self._origin[axis]) * self._scale[axis] for tick in self._axes[axis].ticks()]

    def _placed_labels(self) -> Iterable[str]:
        frame, segments, taken = np.array([0, 0, *self._size]), np.vstack(self._segments), list(self._taken)
        for anchor, text, colour in self._labels:
            size = np.array([0.62 * TEXT * len(text) + 8, TEXT + 7])
            box = labels.place(anchor, size, frame, segments, np.vstack(taken))
            taken.append(box[None])
            (x, y), (width, height) = (box[:2] + box[2:]) / 2, size - 5  # a line has a width too
            yield (
                f'<g class="label" fill="{colour}"><rect x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" '
                f'width="{width:.1f}" height="{height:.1f}" rx="4"/>{_text(x, y, text)}</g>'
            )


def _trace(pixels: Floats) -> str:
    return ("M" + "%.1f %.1f " * len(pixels)) % tuple(pixels.ravel().tolist()) if len(pixels) else ""


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    """A symbol may end in a subscript, as η̂_y does."""
    words = re.sub(r"_([a-z])$", r'<tspan dy="4" font-size="11">\1</tspan>', escape(text))
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{words}</text>'
