"""A membrane in a fixed frame, controlled by a force, as an MPCC."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import skfem

from elastic.arrays import Floats, Ints, Mask
from elastic.control import examples, fields, solver
from elastic.control.discretisation import Discretisation
from elastic.control.fields import Field
from elastic.control.kkt import KKT
from elastic.control.mesh import Triangulation
from elastic.control.mesh_files import read_path
from elastic.errors import InputError, shorten
from elastic.formatting import number
from elastic.problem import Effort, Hold
from elastic.records import Exact, Point
from elastic.surface import Surface, pair_fields
from elastic.written import Statement


class ControlledMembrane(Discretisation):
    """Optimal control of the obstacle problem on a triangle mesh.

    A membrane of height z is held at zero on the boundary, and hangs over an obstacle χ under a load f. The
    control is a further force u, which should bring it near a target d. With the P1 stiffness matrix A and
    the lumped mass m on the interior nodes, the problem is::

        minimise  ½ Σ m (z − d)² + ½ α Σ m u²     lower ≤ u ≤ upper
        y = Az − m(f + u),   w = z − χ,           0 ≤ y ⊥ w ≥ 0

    In an answer, `point.x` is the control, `point.y` the contact force and `point.w` the gap.

    Each argument after the mesh is a field: a number, a formula in s and t as text, a function of the arrays
    (s, t), or an array with a value for each node of the mesh.

    Parameters
    ----------
    mesh : skfem.MeshTri or path
        A flat mesh of triangles, or a file that meshio can read.
    obstacle : field
        The height χ of the obstacle.
    load : field
        The force f per area. A negative load pulls down.
    target : field
        The height d that the membrane should have.
    cost : field
        The price α of the control, which must be positive.
    lower, upper : field or None
        The bounds of the control. None means no bound.

    Attributes
    ----------
    mesh : skfem.MeshTri
        The mesh, with its nodes numbered as they were given.
    nodes : array
        The interior nodes in ascending order, which is the order of x, y and w.
    given : mapping
        Each field as a number, a formula, an array or None.

    Raises
    ------
    InputError
        If the mesh or a field cannot be used. The message names the cause.

    Examples
    --------
    >>> import skfem
    >>> mesh = skfem.MeshTri.init_lshaped().refined(2)
    >>> problem = elastic.ControlledMembrane(mesh, obstacle=-0.05, load=-1, target="-s/20", cost=0.01)
    >>> result = elastic.solve(problem)
    >>> result.certificate.stationarity, result.point.x.size == problem.nodes.size
    ('S', True)
    """

    reports_design = has_unique_state = True

    def __init__(
        self,
        mesh: skfem.MeshTri | str | PathLike[str],
        obstacle: Field = 0,
        load: Field = 0,
        target: Field = 0,
        cost: Field = 1,
        lower: Field | None = None,
        upper: Field | None = None,
    ) -> None:
        self.name = "controlled membrane"
        if isinstance(mesh, str | PathLike):
            self.name, grid = shorten(Path(mesh).stem), read_path(mesh)
        else:
            grid = mesh if isinstance(mesh, Triangulation) else Triangulation.of(mesh)
        given = zip(fields.LABELS, (obstacle, load, target, cost, lower, upper), strict=True)
        self.given = MappingProxyType({name: fields.plain(name, field, grid) for name, field in given})
        self._values = values = {
            name: fields.at_nodes(name, field, grid) for name, field in self.given.items()
        }
        if (crossed := grid.interior[(values["lower"] > values["upper"])[grid.interior]]).size:
            low, high = (values[name][crossed[0]] for name in ("lower", "upper"))
            raise InputError(
                f"The lower bound {low:g} exceeds the upper bound {high:g} at {grid.place(crossed[0])}."
            )
        super().__init__(grid, values)
        self.nodes, self.cost = grid.interior.copy(), self.given["cost"]
        self.example: tuple[str, int] | None = None  # that it is, or was made from
        self._changed: frozenset[str] = frozenset(self.given)  # the fields that are not the example's

    @property
    def mesh(self) -> skfem.MeshTri:
        return self.triangulation.mesh

    @property
    def title(self) -> str:
        what = examples.EXAMPLES[self.example[0]].title if self.example else "Controlled membrane"
        return f"{what}, {self.nodes.size:,} interior node{'s' * (self.nodes.size > 1)}"

    @property
    def parameters(self) -> Mapping[str, float]:
        """The fields that are plain numbers, by name."""
        return {name: field for name, field in self.given.items() if isinstance(field, float)}

    def with_parameters(self, /, **values: Any) -> "ControlledMembrane":
        """The same membrane with other fields.

        Parameters
        ----------
        **values : field
            Any of `obstacle`, `load`, `target`, `cost`, `lower` and `upper`. The others stay as they are.

        Returns
        -------
        ControlledMembrane
            A new problem on the same mesh.

        Raises
        ------
        InputError
            If a name is none of these, or its field cannot be used.

        Examples
        --------
        >>> elastic.load("oc-push-8").with_parameters(cost=0.5, obstacle="-s/10").parameters
        {'load': 0.0, 'target': 1.0, 'cost': 0.5, 'upper': 0.0}
        """
        if unknown := [name for name in values if name not in self.given]:
            raise InputError(
                f"{self.name} has no parameter “{shorten(unknown[0])}”. It has {', '.join(self.given)}."
            )
        other = ControlledMembrane(self.triangulation, **{**self.given, **values})
        other.name, other.example = self.name, self.example
        if self.example:
            _, standard = examples.example(*self.example)
            standard = {**_DEFAULTS, **standard}
            other._changed = frozenset(
                name
                for name, field in other.given.items()
                if not np.array_equal(np.asarray(field), standard[name])
            )
            other.instance = None if other._changed else self.name
        return other

    def contact(self, point: Point) -> Mask:
        """Whether the force outweighs the gap, for each pair of a point."""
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
            Its heights and fields, at every node of the mesh.

        Examples
        --------
        >>> problem = elastic.load("oc-dome-8")
        >>> round(float(problem.surface(elastic.solve(problem).point).z.max()), 6)
        0.1
        """
        grid, obstacle, zero = self.triangulation, self._values["obstacle"], np.zeros(self.nodes.size)
        z = zero if point is None else point.w + obstacle[grid.interior]
        point = point or Point(x=zero, y=zero, w=np.maximum(-obstacle[grid.interior], 0.0), z=zero[:0])
        # A node that no triangle uses is put on the boundary, where it cannot widen a picture.
        shown = np.where(grid.used, np.arange(grid.s.size), grid.boundary[0, 0])
        return Surface(
            s=grid.s[shown],
            t=grid.t[shown],
            z=grid.everywhere(z),
            obstacle=obstacle[shown],
            pressed=obstacle[shown],
            triangles=grid.triangles,
            boundary=grid.boundary,
            pair_nodes=grid.interior,
            fields=pair_fields(point, self.m, grid.interior, grid.s.size, control=point.x),
        )

    @cached_property
    def variable_index(self) -> Mapping[str, int]:
        names = (f"{letter}_{node}" for letter in "uyw" for node in self.nodes.tolist())
        return {name: k for k, name in enumerate(names)}

    @cached_property
    def pair_names(self) -> Sequence[str]:
        return [f"node {node}" for node in self.nodes.tolist()]

    @cached_property
    def row_names(self) -> Sequence[str | None]:
        return [f"force at {node}" for node in self.pair_names]

    def lift(self, values: Mapping[str, float]) -> Floats:
        """The vector v for values by name. Given the control alone, it solves for the state."""
        controls = list(self.variable_index)[self.layout.x]
        if not values.keys() <= set(controls):
            return super().lift(values)
        if missing := [name for name in controls if name not in values]:
            raise InputError(f"The control gives no value for {missing[0]} ({len(missing)} missing in all).")
        return self.state(np.array([values[name] for name in controls], dtype=float))

    @cached_property
    def _kkt(self) -> KKT:
        return KKT(self)

    def solve_directly(self, effort: Effort) -> Exact | None:
        return solver.solve_directly(self, self._kkt, effort)

    def solve_branch(
        self, shut_w: Mask, v: Floats, rows: Floats, effort: Effort, stride: float
    ) -> Exact | None:
        return solver.solve_branch(self, self._kkt, shut_w, v, rows / self.scale, effort)

    def solve_held(self, hold: Hold, v: Floats, rows: Floats, effort: Effort) -> Exact | None:
        return solver.solve_held(self, self._kkt, hold, v, rows / self.scale, effort)

    def statement(self) -> Statement:
        def told(name: str) -> str:
            field = self.given[name]
            if isinstance(field, np.ndarray):
                return f"{name}(s, t)"
            return shorten(field, 200) if isinstance(field, str) else number(field or 0.0, 6)

        low, high = (told(name) * (self.given[name] is not None) for name in ("lower", "upper"))
        bounds = [(" ≤ ".join(filter(None, [low, "u", high])), "control")] * bool(low or high)
        symbols = {"χ": "obstacle", "f": "load", "d": "target", "α": "cost"}
        return Statement(
            "Σ m*((z - d)^2 + α*u^2)/2",
            constraints=(
                *((f"{symbol} = {told(name)}", name) for symbol, name in symbols.items()),
                *bounds,
                ("y = A*z - m*(f + u)", "force"),
                ("w = z - χ", "gap"),
                ("0 ≤ y ⊥ w ≥ 0", "at each interior node"),
            ),
        )

    def pair_columns(self) -> Mapping[str, Ints]:
        return {"node": self.nodes}

    def definition(self) -> dict[str, Any]:
        grid = self.triangulation
        if self.example:
            mesh: dict[str, Any] = {"example": self.example[0], "size": self.example[1]}
        else:
            points = np.column_stack([grid.s, grid.t])
            mesh = {"name": self.name, "points": points.tolist(), "triangles": grid.triangles.tolist()}
        changed = {name: fields.to_json(field) for name, field in self.given.items() if name in self._changed}
        return {"kind": "controlled membrane", **mesh, "fields": changed}

    def __reduce__(self) -> tuple[Any, ...]:
        return from_definition, (self.definition(),)

    def __repr__(self) -> str:
        return f"<ControlledMembrane {self.name}: {self.title}>"


_DEFAULTS = {"obstacle": 0.0, "load": 0.0, "target": 0.0, "cost": 1.0, "lower": None, "upper": None}


def instance(name: str, size: int) -> ControlledMembrane:
    """The example `oc-name-size`."""
    grid, given = examples.example(name, size)
    problem = ControlledMembrane(grid, **given)
    problem.name = problem.instance = f"oc-{name}-{size}"
    problem.example, problem._changed = (name, int(size)), frozenset()
    return problem


def from_definition(definition: Mapping[str, Any]) -> ControlledMembrane:
    try:
        if "example" in definition:
            problem = instance(definition["example"], definition["size"])
        else:
            problem = ControlledMembrane(Triangulation(definition["points"], definition["triangles"]))
            problem.name = shorten(str(definition["name"]))
        given = definition["fields"]
    except KeyError as missing:
        raise InputError(f"The controlled membrane's definition lacks {missing}.") from None
    if not isinstance(given, Mapping):
        raise InputError("The fields of a controlled membrane's definition must be a mapping.")
    changes = {str(name): fields.from_json(name, data) for name, data in given.items()}
    return problem.with_parameters(**changes) if changes else problem
