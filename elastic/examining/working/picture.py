"""A set of multipliers over the regions of W, C, M and S, as marks that SVG and TikZ can both draw."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from elastic.arrays import Floats
from elastic.errors import shorten
from elastic.examining.numerals import numeral, vector
from elastic.examining.working.blocks import Drawn, typeset
from elastic.formatting import number

# The dashboard's colours.
CLASSES = {"S": "#009e73", "M": "#d55e00", "C": "#7a5bb5", "W": "#5b6675"}
INK, MUTED, GRID, CHOSEN = "#1b2430", "#5b6675", "#e3e7ec", "#d0199b"

WIDTH, HEIGHT = 300, 284  # marks are placed in these units, from the top left
_LEFT, _TOP, _HALF = 58, 6, 118  # the frame
_CENTRE = np.array([_LEFT + _HALF, _TOP + _HALF])
_UNEQUAL = 20  # where one multiplier is this many times the other, each axis gets a scale of its own
_LETTER = 6.8  # about the width of a digit
_REGION_NAMES = (
    *[("S", 0.88, 0.88), ("C", -0.88, -0.88), ("W", -0.88, 0.88), ("W", 0.88, -0.88)],
    *[("M", -0.9, 0.13), ("M", 0.13, -0.9)],
)


@dataclass(frozen=True, eq=False)
class Path:
    points: Floats
    colour: str
    width: float = 1.0  # 0 fills it
    opacity: float = 1.0
    role: str = ""


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    radius: float
    colour: str
    role: str = ""


@dataclass(frozen=True)
class Label:
    x: float
    y: float  # of its baseline
    text: str
    colour: str
    size: int = 12
    bold: bool = False
    place: Literal["middle", "end", "upright"] = "middle"
    halo: bool = False


Mark = Path | Dot | Label


def marks(found: Drawn) -> list[Mark]:
    peaks = np.abs(found.landmarks).max(axis=0, initial=0.0)
    unequal = 0 < _UNEQUAL * peaks.min() < peaks.max()
    extent = found.extent * (peaks / peaks.max() if unequal else np.ones(2))
    return [*_regions(), *_axes(found, extent), *_set(found, extent)]


def _at(shares: Floats) -> Floats:
    """Where points lie in the picture, given as shares of the extent."""
    return _CENTRE + _HALF * np.asarray(shares) * [1, -1]


def _regions() -> Iterator[Mark]:
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
    yield Path(_at(2 * square - 1), GRID)
    for name, sign in [("S", 1), ("C", -1)]:
        yield Path(_at(sign * square), CLASSES[name], width=0, opacity=0.14)
    yield Path(_at(np.array([[-0.96, 0], [0, 0], [0, -0.96]])), CLASSES["M"], width=9, opacity=0.35)
    for axis in np.eye(2):
        yield Path(_at(np.array([-axis, axis])), MUTED)
    for name, *spot in _REGION_NAMES:
        x, y = _at(np.array(spot))
        yield Label(x, y + 6, name, CLASSES[name], size=16, bold=True)


def _axes(found: Drawn, extent: Floats) -> Iterator[Mark]:
    bottom = _TOP + 2 * _HALF
    for axis, reach in enumerate(extent):
        decade = 10.0 ** np.floor(np.log10(0.9 * reach))
        step = decade * max(size for size in (1, 2, 3, 4, 5, 8) if size * decade <= 0.9000001 * reach)
        for value in (-step, 0.0, step):
            (x, y), text = _at(np.full(2, value / reach)), number(value) if step < 1 else numeral(value)
            if axis == 0:
                yield Path(np.array([[x, bottom], [x, bottom + 4]]), MUTED)
                yield Label(x, bottom + 17, text, MUTED)
            else:
                yield Path(np.array([[_LEFT, y], [_LEFT - 4, y]]), MUTED)
                yield Label(_LEFT - 6, y + 4, text, MUTED, place="end")
    across, up = (
        f"{symbol} (of {typeset(shorten(side, 26))})"
        for symbol, side in zip(found.symbols, found.sides, strict=True)
    )
    yield Label(_CENTRE[0], bottom + 35, across, INK, size=13)
    yield Label(15, _CENTRE[1], up, INK, size=13, place="upright")


def _set(found: Drawn, extent: Floats) -> Iterator[Mark]:
    outline, thick = found.outline(extent) / extent, 2.6
    if len(outline) > 2:
        yield Path(_at(outline), INK, width=0, opacity=0.2, role="set")
        for edge in np.stack([outline, np.roll(outline, -1, axis=0)], axis=1):
            if np.abs(edge.mean(axis=0)).max() < 1 - 1e-6:  # along the frame, the set goes on
                yield Path(_at(edge), INK, thick)
    elif len(outline) == 2:
        yield Path(_at(outline), INK, thick, role="set")
        for tail, tip in (outline, outline[::-1]):
            if np.abs(tip).max() > 1 - 1e-6:
                back = 0.09 * (tail - tip) / np.linalg.norm(tail - tip)
                wing = 0.45 * back[::-1] * [1, -1]
                yield Path(_at(np.array([tip + back + wing, tip, tip + back - wing])), INK, thick)
    for x, y in _at(found.landmarks / extent):
        yield Dot(x, y, 3.4, INK)
    if found.chosen is not None:
        yield from _chosen(found.chosen, np.array(found.chosen) / extent, outline)


def _chosen(point: tuple[float, float], share: Floats, outline: Floats) -> Iterator[Mark]:
    """The dot, and its coordinates on the side that is furthest from the set and from the letters."""
    (x, y), text = _at(share), vector(point)
    yield Dot(x, y, 6, CHOSEN, role="chosen")
    half = _LETTER * len(text) / 2
    across = np.clip([x + half + 7, x - half - 7], _LEFT + half + 2, _LEFT + 2 * _HALF - half - 2)
    spots = np.array([(at, y + rise) for rise in (-14, 15) for at in across])
    edges = _at(np.linspace(outline, np.roll(outline, 1, axis=0), 40).reshape(-1, 2))
    edges = np.concatenate([edges, _at(np.array([spot for _, *spot in _REGION_NAMES]))])
    clear = (
        np.maximum(np.abs(spots[:, None] - edges) - [half, 6], 0.0).sum(axis=2).min(axis=1, initial=np.inf)
    )
    x, y = spots[clear.argmax()]
    yield Label(x, y + 4, text, CHOSEN, bold=True, halo=True)
