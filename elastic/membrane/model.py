"""A membrane over an obstacle, as an MPCC."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from elastic.arrays import Floats, Ints, Mask
from elastic.errors import InputError, is_number, shorten
from elastic.membrane import refinement
from elastic.membrane.descent import descend
from elastic.membrane.discretisation import Discretisation
from elastic.membrane.families import FAMILIES, TRACKED_HEIGHT
from elastic.membrane.held import descend_held
from elastic.problem import Effort, Hold, Problem
from elastic.records import Exact, Point
from elastic.surface import Surface, pair_fields, signed_areas
from elastic.written import Statement

MIN_GRID, MAX_GRID = 8, 256
_SMALL_GRID = 16  # up to here Ipopt is as quick without a coarse start


class Membrane(Discretisation):
    """A membrane whose frame is the design, as in the paper's §6.

    `Membrane("pr", 2, 16)` is the same problem as `elastic.load("pr-2-16")`.

    Parameters
    ----------
    family : str
        "pr" or "pc" for packaging over a rigid or a compliant obstacle, "is" for the incidence set, or "tr"
        for tracking.
    obstacle : int
        Which of the family's two obstacles, 1 or 2.
    n : int
        The number of cells along a side: a multiple of 4 from 8 to 256.
    compliance : float, optional
        How far the obstacle gives way under a unit of force. None keeps the family's own.
    load : float
        The force per area. A negative load pulls down.
    weight : float, optional
        The weight r of the gap in the objective. None keeps the family's own.

    Raises
    ------
    InputError
        If an argument is outside its range.

    Examples
    --------
    >>> problem = elastic.Membrane("tr", 2, 8, load=-2)
    >>> problem.layout.n_pairs, problem.parameters["load"]
    (49, -2.0)
    """

    reports_design = has_unique_state = True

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
        self.family, self.obstacle = family, int(obstacle)
        self.name = f"{family}-{obstacle}-{n}"
        standard = (kind.compliance, -1.0, kind.weight(obstacle, n))
        physics = (
            _number("compliance", standard[0] if compliance is None else compliance, 0.0),
            _number("load", load, -math.inf),
            _number("weight", standard[2] if weight is None else weight, 0.0),
        )
        super().__init__(kind, obstacle, int(n), *physics)
        self.altered = physics != standard
        self.instance = None if self.altered else self.name
        self.macmpec = self.interior + 1
        self.obstacle_shape = kind.shapes[obstacle]
        self.title = f"{kind.title} ({self.obstacle_shape}), {n}×{n}"

    @property
    def parameters(self) -> Mapping[str, float]:
        """The compliance, the load and the weight, by name."""
        return {"compliance": self.compliance, "load": self.load, "weight": self.weight}

    def with_parameters(self, /, **values: Any) -> "Membrane":
        """The same membrane with other physics.

        Parameters
        ----------
        **values : float
            Any of `compliance`, `load` and `weight`. The others stay as they are.

        Returns
        -------
        Membrane
            A new problem on the same grid.

        Raises
        ------
        InputError
            If a name is none of these, or its value is outside its range.

        Examples
        --------
        >>> elastic.load("pc-1-8").with_parameters(load=-2).parameters
        {'compliance': 2.0, 'load': -2.0, 'weight': 1000000.0}
        """
        if unknown := [name for name in values if name not in self.parameters]:
            raise InputError(
                f"{self.name} has no parameter “{shorten(unknown[0])}”. It has {', '.join(self.parameters)}."
            )
        return Membrane(self.family, self.obstacle, self.n, **{**self.parameters, **values})

    def contact(self, point: Point) -> Mask:
        """The nodes where the force outweighs the gap."""
        return point.y > point.w

    def surface(self, point: Point | None = None) -> Surface:
        """The membrane as the views draw it.

        Parameters
        ----------
        point : Point, optional
            Any point of a solve, such as `result.point`. Without one, the membrane is flat.

        Returns
        -------
        Surface
            Its heights and fields, at every node of the moved mesh.

        Examples
        --------
        >>> problem = elastic.load("pr-2-8")
        >>> bool(problem.surface(elastic.solve(problem).point).z.min() < 0)
        True
        """
        grid, pairs = self.grid, np.zeros(self.layout.n_pairs)
        point = point or Point(x=self.frame.start, y=pairs, w=pairs, z=pairs)
        s, t = self.frame.offset + self.frame.shift @ point.x, grid.t
        z, obstacle = np.zeros(s.size), self.equations.obstacle.height(s, t)
        pressed = obstacle.copy()
        z[self.interior] = point.z
        pressed[self.interior] -= self.compliance * point.y
        areas = np.bincount(grid.triangles.ravel(), np.repeat(signed_areas(s, t, grid.triangles), 3) / 3)
        fields = pair_fields(point, areas[self.interior].astype(float), self.interior, s.size)
        region = None if self.family == "tr" else grid.region
        return Surface(
            s, t, z, obstacle, pressed, grid.triangles, grid.boundary, self.interior, region, fields
        )

    @cached_property
    def variable_index(self) -> Mapping[str, int]:
        names = self.frame.names + [f"{letter}_{i}_{j}" for letter in "ywz" for i, j in self.nodes.tolist()]
        return {name: k for k, name in enumerate(names)}

    @cached_property
    def is_slack(self) -> Mask:
        """None is, and that is known without making a name for every node."""
        return np.zeros(self.layout.size, dtype=bool)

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

    def coarse_levels(self) -> list["Membrane"]:
        levels = [self]
        while self.n > _SMALL_GRID and levels[0].n > MIN_GRID:
            levels.insert(0, levels[0]._on_half_the_grid())
        return levels[:-1]

    def _on_half_the_grid(self) -> "Membrane":
        n = max(4 * math.ceil(self.n / 8), MIN_GRID)
        standard = self.weight == FAMILIES[self.family].weight(self.obstacle, self.n)
        physics = {"compliance": self.compliance, "load": self.load}
        return Membrane(self.family, self.obstacle, n, weight=None if standard else self.weight, **physics)

    def refine(self, coarse: Problem, v: Floats) -> tuple[Floats, Mask]:
        assert isinstance(coarse, Discretisation)
        return refinement.refine(coarse, v, self)

    def solve_branch(
        self, shut_w: Mask, v: Floats, rows: Floats, effort: Effort, stride: float
    ) -> Exact | None:
        return descend(self, shut_w, v[self.layout.x], rows, effort, stride)

    def solve_held(self, hold: Hold, v: Floats, rows: Floats, effort: Effort) -> Exact | None:
        return descend_held(self, hold, v, rows, effort)

    def statement(self) -> Statement:
        objective = {
            "packaging": "area(x) + weight*h^2*(Σ w over Ω₀)",
            "incidence": "(Σ y outside Ω₀) + weight*h^2*(Σ w over Ω₀)",
            "tracking": f"weight*h^2*Σ (z + {-TRACKED_HEIGHT})^2/2",
        }
        constraints = (
            ("x ∈ X", "the frame's limits"),
            ("y = A(x)*z - load*φ(x)", "force"),
            ("w = z - χ(x) + compliance*y", "gap"),
            ("0 ≤ y ⊥ w ≥ 0", "at each interior node"),
        )
        return Statement(objective[FAMILIES[self.family].goal], constraints=constraints)

    def pair_columns(self) -> Mapping[str, Ints]:
        return {"i": self.nodes[:, 0], "j": self.nodes[:, 1], "macmpec": self.macmpec}

    def definition(self) -> dict[str, Any]:
        instance = {"family": self.family, "obstacle": self.obstacle, "n": self.n}
        return {"kind": "membrane", **instance, **self.parameters}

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
