"""The corner of one pair under a round bowl that can be moved about."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from elastic.arrays import Floats
from elastic.problem import Problem
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.teaching.landscape import Contour
from elastic.teaching.one_pair import CORNER, over_one_pair


@dataclass(frozen=True)
class Bowl:
    """f = ½(y − a)² + ½(w − b)², whose unconstrained minimiser is (a, b)."""

    a: float
    b: float

    def problem(self) -> Problem:
        return over_one_pair(f"((y - ({self.a!r}))^2 + (w - ({self.b!r}))^2) / 2", "bowl")

    def certificate(self) -> Certificate:
        """Of the corner."""
        return _certified(self)

    def contours(self, spacing: float) -> tuple[Contour, ...]:
        return tuple(Contour(radius**2 / 2, (self._circle(radius),)) for radius in spacing * np.arange(1, 13))

    def arms_down(self) -> dict[str, tuple[float, float]]:
        """Each arm along which f falls from the corner, with its direction."""
        arms = [("y", self.a, (1.0, 0.0)), ("w", self.b, (0.0, 1.0))]
        return {name: direction for name, pull, direction in arms if pull > 0}

    def level_of_corner(self) -> Floats:
        """The circle inside which f is lower than at the corner."""
        return self._circle(np.hypot(self.a, self.b))

    def _circle(self, radius: float) -> Floats:
        angles = np.linspace(0, 2 * np.pi, 73)
        return (self.a, self.b) + radius * np.column_stack([np.cos(angles), np.sin(angles)])


@cache
def _certified(bowl: Bowl) -> Certificate:
    """A whole class drags its stars over the same few places."""
    return certify(bowl.problem(), CORNER)
