"""A membrane over an obstacle, as an MPCC."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.errors import InputError, is_number
from elastic.membrane.contact import Contact
from elastic.membrane.equations import Equations
from elastic.membrane.families import FAMILIES, TRACKED_HEIGHT
from elastic.membrane.frame import Frame
from elastic.membrane.grid import Grid
from elastic.problem import Problem
from elastic.records import Point

MIN_GRID, MAX_GRID = 8, 256


@dataclass(frozen=True, eq=False)
class Surface:
    """Values at every node of the moved mesh, boundary included."""

    s: Floats
    t: Floats
    z: Floats
    obstacle: Floats
    pressed: Floats  # the obstacle as the contact force deforms it


class Membrane(Problem):
    """The instance `family-obstacle-n`. None keeps the family's own compliance or weight r."""

    declares_design = True

    def __init__(
        self,
        family: str,
        obstacle: int,
        n: int,
        *,
        compliance: float | None = None,
        load: float = -1.0,
        weight: float | None = None,
    ) -> None:
        _check_instance(family, obstacle, n)
        kind = FAMILIES[family]
        self.family, self.obstacle, self.n = family, int(obstacle), int(n)
        self.name = f"{family}-{obstacle}-{n}"
        standard = (kind.compliance, -1.0, kind.weight(obstacle, n))
        self.compliance = _number("compliance", standard[0] if compliance is None else compliance, 0.0)
        self.load = _number("load", load, -math.inf)
        self.weight = _number("weight", standard[2] if weight is None else weight, 0.0)
        self.altered = (self.compliance, self.load, self.weight) != standard
        self.obstacle_shape = kind.shapes[obstacle]
        self.title = f"{kind.title} ({self.obstacle_shape}), {n}×{n}"

        self.grid = grid = Grid(self.n)
        self.frame = frame = Frame(grid, moves_target=kind.goal == "incidence")
        self.equations = Equations(grid, frame, kind.obstacles[obstacle], self.compliance, self.load)
        self.layout = at = self.equations.layout
        self.triangles, self.interior, self.target = grid.triangles, grid.interior, grid.target
        self.nodes = np.column_stack([grid.i, grid.j])[grid.interior]
        self.macmpec = grid.interior + 1

        self.lower = np.concatenate([frame.lower, np.zeros(2 * at.n_pairs), np.full(at.n_z, -np.inf)])
        self.upper = np.concatenate([frame.upper, np.full(at.size - at.n_x, np.inf)])
        self.g_lower, self.g_upper = frame.g_lower, frame.g_upper
        self.jacobian_pattern = self.equations.jacobian.pattern
        self.hessian_pattern = self.equations.hessian.pattern
        self._set_objective(kind.goal)

    def _set_objective(self, goal: str) -> None:
        """f = costᵀv + ½·curvature·‖z − tracked height‖²."""
        at, weight = self.layout, self.weight / self.n**2
        self._cost = np.zeros(at.size)
        self._curvature = weight if goal == "tracking" else 0.0
        if goal != "tracking":
            self._cost[at.w] = weight * self.target
        if goal == "incidence":
            self._cost[at.y] = ~self.target
        if goal == "packaging":
            self._cost[at.x] = np.r_[0.5, np.ones(self.n - 1), 0.5] / self.n

    @cached_property
    def start(self) -> Floats:  # type: ignore[override]
        return self.state(self.frame.start)

    def objective(self, v: Floats) -> float:
        miss = v[self.layout.z] - TRACKED_HEIGHT
        return float(self._cost @ v + 0.5 * self._curvature * (miss @ miss))

    def gradient(self, v: Floats) -> Floats:
        gradient = self._cost.copy()
        gradient[self.layout.z] = self._curvature * (v[self.layout.z] - TRACKED_HEIGHT)
        return gradient

    def constraints(self, v: Floats) -> Floats:
        return self.equations.residual(v)

    def jacobian_values(self, v: Floats) -> Floats:
        return self.equations.jacobian_values(v)

    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        return self.equations.hessian_values(v, multipliers, weight * self._curvature)

    def state(self, x: Floats, guess: Floats | None = None) -> Floats:
        at = self.layout
        if np.shape(x) != (at.n_x,):
            raise InputError(f"A design of {self.name} has {at.n_x} values, not {np.size(x)}.")
        if not np.all(self.grid.d_xi @ (self.frame.offset + self.frame.shift @ x) > 0):
            raise InputError("This design folds the mesh over itself, so the membrane has no state.")
        touching = np.zeros(at.n_pairs, dtype=bool) if guess is None else guess[at.y] > guess[at.w]
        v = Contact(self.equations, np.asarray(x, dtype=float), touching).v
        v[at.y.start : at.w.stop].clip(0.0, out=v[at.y.start : at.w.stop])
        return v

    def contact(self, point: Point) -> Mask:
        """The nodes where the force outweighs the gap."""
        return point.y > point.w

    def surface(self, point: Point) -> Surface:
        s, t = self.frame.offset + self.frame.shift @ point.x, self.grid.t
        z, obstacle = np.zeros(s.size), self.equations.obstacle.height(s, t)
        pressed = obstacle.copy()
        z[self.interior] = point.z
        pressed[self.interior] -= self.compliance * point.y
        return Surface(s, t, z, obstacle, pressed)

    @cached_property
    def variable_index(self) -> Mapping[str, int]:
        names = self.frame.names + [f"{letter}_{i}_{j}" for letter in "ywz" for i, j in self.nodes.tolist()]
        return {name: k for k, name in enumerate(names)}

    @cached_property
    def pair_names(self) -> Sequence[str]:
        return [f"({i},{j})" for i, j in self.nodes.tolist()]

    @cached_property
    def row_names(self) -> Sequence[str | None]:
        return [
            *self.frame.g_names,
            *(f"{row} {node}" for row in ("force", "gap") for node in self.pair_names),
        ]

    def lift(self, values: Mapping[str, float]) -> Floats:
        """Given the design alone, solve for its state."""
        if not values.keys() <= set(self.frame.names):
            return super().lift(values)
        if missing := [name for name in self.frame.names if name not in values]:
            raise InputError(f"The design gives no value for {missing[0]} ({len(missing)} missing in all).")
        return self.state(np.array([values[name] for name in self.frame.names], dtype=float))

    def definition(self) -> dict[str, Any]:
        names = ("family", "obstacle", "n", "compliance", "load", "weight")
        return {"kind": "membrane"} | {name: getattr(self, name) for name in names}

    def __reduce__(self) -> tuple[Any, ...]:
        # Rebuilding is cheaper than sending the assembled operators to another process.
        return from_definition, (self.definition(),)

    def __repr__(self) -> str:
        return f"<Membrane {self.name}: {self.title}>"


def from_definition(definition: Mapping[str, Any]) -> Membrane:
    try:
        physics = {name: definition[name] for name in ("compliance", "load", "weight") if name in definition}
        return Membrane(definition["family"], definition["obstacle"], definition["n"], **physics)
    except KeyError as missing:
        raise InputError(f"The membrane's definition lacks {missing}.") from None


def _check_instance(family: Any, obstacle: Any, n: Any) -> None:
    if not isinstance(family, str) or family not in FAMILIES:
        raise InputError(f"There is no family {family!r}. Choose one of {', '.join(FAMILIES)}.")
    if isinstance(obstacle, bool) or not isinstance(obstacle, Integral) or obstacle not in (1, 2):
        raise InputError(f"The obstacle must be 1 or 2, not {obstacle!r}.")
    if not isinstance(n, Integral) or int(n) % 4 or not MIN_GRID <= int(n) <= MAX_GRID:
        raise InputError(f"The grid size n must be a multiple of 4 from {MIN_GRID} to {MAX_GRID}, not {n!r}.")


def _number(name: str, value: Any, least: float) -> float:
    if not is_number(value) or value < least:
        limit = f" of at least {least:g}" if math.isfinite(least) else ""
        raise InputError(f"The {name} must be a finite number{limit}, not {value!r}.")
    return float(value)
