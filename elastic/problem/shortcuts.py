"""What a kind of problem may know beyond its functions. Each default leaves the job to the general solver."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.layout import Layout
from elastic.records import Exact

if TYPE_CHECKING:
    from casadi import Function


class Effort(Protocol):
    """Counts the work of a problem's own methods, and tells them when to stop."""

    iterations: int
    evaluations: int

    def __call__(self, iteration: int, fetch: Callable[[], Floats | None]) -> bool:
        """Report an iterate, which `fetch` gives on demand. False means stop."""


@dataclass(frozen=True)
class Hold:
    """Keeps one pair on one arm of its L, and says what becomes of the side that is open there.

    `at` holds that side at `level`, and `above` keeps it there or higher, while f is minimised.
    `down` and `up` forget f, and move the side as near to `level` as it will go.
    """

    pair: int
    on_y: bool  # the arm on which y is open and w = 0
    level: float
    mode: Literal["at", "above", "down", "up"]

    def column(self, layout: Layout) -> int:
        """The position of the open side in v."""
        return int((layout.y if self.on_y else layout.w).start) + self.pair

    @property
    def limits(self) -> tuple[float, float]:
        return 0.0 if self.mode == "up" else self.level, self.level if self.mode in ("at", "up") else np.inf

    @property
    def drive(self) -> float:
        """The factor by which the open side takes the place of f, or 0."""
        return {"down": 1.0, "up": -1.0}.get(self.mode, 0.0)


class Shortcuts:
    has_unique_state: bool = False  # `state` gives the one feasible point of each design x within its bounds

    def formulas(self) -> "Function | None":
        """A CasADi SX function from v to f and `constraints`, for the methods that need the algebra."""
        return None

    def state(self, x: Floats, guess: Floats | None = None) -> Floats | None:
        """The vector v whose (y, w, z) solves the lower level at the design x, if the problem can tell."""
        return None

    def solve_directly(self, effort: Effort) -> Exact | None:
        """A stationary point by the problem's own method, from no start. None leaves it to the loop."""
        return None

    def solve_branch(
        self, shut_w: Mask, v: Floats, rows: Floats, effort: Effort, stride: float
    ) -> Exact | None:
        """A stationary point, by a quicker way than Ipopt. None leaves it to the general finish.

        It starts at v, with w = 0 where `shut_w` and y = 0 elsewhere. `rows` guesses the multipliers,
        and `stride` is about as far as the first step may go.
        """
        return None

    def solve_held(self, hold: Hold, v: Floats, rows: Floats, effort: Effort) -> Exact | None:
        """A stationary point near v under a hold, by a quicker way than Ipopt. None leaves it to Ipopt.

        The other pairs change sides where that helps. `rows` guesses the multipliers.
        """
        return None
