"""The four families of membrane problems: obstacles, compliance and weights.

`pr`, `pc` and `is` are from Outrata, Kočvara and Zowe (1998, ch. 9), as in Leyffer's MacMPEC.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from elastic.arrays import Floats


@dataclass(frozen=True)
class Obstacle:
    """χ(s, t) = level + slope·s + bend·(s² + (t^power − ¼)²)."""

    level: float = 0.0
    slope: float = 0.0
    bend: float = 0.0
    power: int = 1

    @property
    def shape(self) -> str:
        return "parabolic" if self.bend else "linear" if self.slope else "flat"

    def height(self, s: Floats, t: Floats) -> Floats:
        return self.level + self.slope * s + self.bend * (s**2 + (t**self.power - 0.25) ** 2)

    def derivative(self, s: Floats) -> Floats:
        return self.slope + 2 * self.bend * s


@dataclass(frozen=True)
class Family:
    title: str
    goal: Literal["packaging", "incidence", "tracking"]
    obstacles: Mapping[int, Obstacle]
    weight: Callable[[int, int], float]  # r, from the obstacle's number and n
    compliance: float = 0.0

    @property
    def shapes(self) -> dict[int, str]:
        return {number: obstacle.shape for number, obstacle in self.obstacles.items()}


def _rigid_weight(obstacle: int, n: int) -> float:
    weights = {1: (8e3, 8e4, 8e5, 8e6), 2: (1.6e4, 3e5, 5e5, 1e6)}[obstacle]
    return weights[sum(n > grid for grid in (8, 16, 32))]


_RAMP = Obstacle(slope=-0.05)
_RIGID = {1: _RAMP, 2: Obstacle(bend=-0.05)}

FAMILIES = {
    "pr": Family("Packaging, rigid obstacle", "packaging", _RIGID, _rigid_weight),
    "pc": Family(
        "Packaging, compliant obstacle",
        "packaging",
        {1: Obstacle(bend=-0.04, power=2), 2: _RAMP},
        lambda obstacle, n: 1e6,
        compliance=2.0,
    ),
    "is": Family(
        "Incidence set",
        "incidence",
        {1: Obstacle(level=-0.03), 2: Obstacle(level=-0.03, bend=-0.05)},
        lambda obstacle, n: 33.0,
    ),
    "tr": Family("Tracking", "tracking", _RIGID, lambda obstacle, n: 1e4),
}

TRACKED_HEIGHT = -0.015
