"""Theorem 3.3: beside every M-stationary point lies a strongly stationary point of a nearby problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from elastic.arrays import Floats, frozen
from elastic.errors import InputError
from elastic.problem import Problem
from elastic.records import Multipliers, Point
from elastic.stationarity.certification import certify
from elastic.stationarity.points import PointLike, as_vector, is_finite

_MAX_NESTING = 16


class Perturbed(Problem):
    """Another problem with f − tiltᵀv for its objective, and `offset` taken from its rows (g, F)."""

    def __init__(self, base: Problem, tilt: Floats, offset: Floats) -> None:
        self.base, self.tilt, self.offset = base, frozen(tilt), frozen(offset)
        self.name = f"{base.name} (perturbed)"
        self.layout, self.start = base.layout, base.start
        self.sense, self.declares_design = base.sense, base.declares_design
        self.lower, self.upper, self.g_lower, self.g_upper = (
            base.lower,
            base.upper,
            base.g_lower,
            base.g_upper,
        )
        self.jacobian_pattern, self.hessian_pattern = base.jacobian_pattern, base.hessian_pattern

    def objective(self, v: Floats) -> float:
        return self.base.objective(v) - float(self.tilt @ v)

    def gradient(self, v: Floats) -> Floats:
        return self.base.gradient(v) - self.tilt

    def constraints(self, v: Floats) -> Floats:
        return self.base.constraints(v) - self.offset

    def jacobian_values(self, v: Floats) -> Floats:
        return self.base.jacobian_values(v)

    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        return self.base.hessian_values(v, weight, multipliers)

    @property
    def variable_index(self) -> Mapping[str, int]:
        return self.base.variable_index

    @property
    def pair_names(self) -> Sequence[str]:
        return self.base.pair_names

    @property
    def row_names(self) -> Sequence[str | None]:
        return self.base.row_names

    def lift(self, values: Mapping[str, float]) -> Floats:
        super().lift(values)  # insists on every name: the base may solve for a state that is not this one's
        v = self.base.lift(values)
        slacks = np.setdiff1d(np.arange(v.size), list(self.variable_index.values()))
        slopes = self.jacobian(v)[:, slacks]
        for row in np.flatnonzero(self.offset * np.diff(slopes.indptr)):
            entries = slice(*slopes.indptr[row : row + 2])
            own, weights = slacks[slopes.indices[entries]], slopes.data[entries]
            value = (weights @ v[own] + self.offset[row]) / weights
            v[own] = (
                value if own.size == 1 else np.maximum(value, 0.0)
            )  # two are a positive and a negative part
        return v

    def definition(self) -> dict[str, Any]:
        parts = {"tilt": self.tilt.tolist(), "offset": self.offset.tolist()}
        return {"kind": "perturbed", "base": self.base.definition(), **parts}

    def __repr__(self) -> str:
        return f"<Problem {self.name}>"


def from_definition(definition: Mapping[str, Any], rebuild: Callable[[Any], Problem]) -> Perturbed:
    inner: Any = definition
    for _ in range(_MAX_NESTING + 1):
        inner = inner.get("base") if isinstance(inner, Mapping) else None
    if inner is not None:
        raise InputError(f"A problem may be perturbed at most {_MAX_NESTING} times over.")
    base = rebuild(definition.get("base", ()))
    parts = []
    for name, size in (("tilt", base.layout.size), ("offset", base.layout.rows)):
        given = definition.get(name)
        if not (isinstance(given, list) and len(given) == size and all(map(is_finite, given))):
            raise InputError(f"The perturbed problem's {name} must be a list of {size} finite numbers.")
        parts.append(np.array(given, dtype=float))
    return Perturbed(base, *parts)


@dataclass(frozen=True, eq=False, kw_only=True)
class Perturbation:
    """`distance`, `tilt` and `offset` are the theorem's three Euclidean norms, each at most `delta`."""

    problem: Perturbed
    point: Point
    delta: float
    opened: tuple[int, ...]  # the biactive pairs that were moved off their corner
    gap: float  # by how much
    distance: float  # between the two points
    tilt: float  # the change of ∇f
    offset: float  # the change of the constraints

    def __str__(self) -> str:
        if not self.opened:
            return "The point is strongly stationary already, so nothing has to change."
        pairs = "one pair" if len(self.opened) == 1 else f"{len(self.opened)} pairs"
        return (
            f"Opening {pairs} by {self.gap:.2g} gives a strongly stationary point of a "
            "problem whose gradient "
            f"differs by {self.tilt:.2g} and whose constraints differ by {self.offset:.2g} (Theorem 3.3)."
        )


def perturb(problem: Problem, point: PointLike, delta: float) -> Perturbation:
    """Build the nearby problem of Theorem 3.3, in which a point beside an M-stationary one is strong.

    Parameters
    ----------
    problem : Problem
        The model.
    point : mapping, step, result or array
        An M-stationary point.
    delta : float
        The most by which the point, the objective's gradient and the constraints may each change.

    Returns
    -------
    Perturbation
        The new `problem` and its `point`, with the three changes as `distance`, `tilt` and `offset`.

    Raises
    ------
    InputError
        If the point is not M-stationary, or delta is not a positive number.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + w^2; y complements w")
    >>> nearby = elastic.perturb(problem, {"y": 0, "w": 0}, 1e-3)
    >>> elastic.certify(nearby.problem, nearby.point).stationarity
    'S'
    """
    if not is_finite(delta) or not delta > 0:
        raise InputError(f"delta must be a finite number above 0, not {delta!r}.")
    v, certificate = as_vector(problem, point), certify(problem, point)
    if not certificate.holds("M") or certificate.multipliers is None:
        raise InputError(f"Theorem 3.3 needs an M-stationary point. {certificate.sentences()[0]}")
    eta, at, biactive = certificate.multipliers, problem.layout, np.array(certificate.biactive, dtype=int)
    # A negative multiplier is allowed once the other side is open, and that side's multiplier is zero.
    open_w, open_y = biactive[eta.eta_y[biactive] < 0], biactive[eta.eta_w[biactive] < 0]
    direction = np.zeros(at.size)
    direction[np.append(at.w.start + open_w, at.y.start + open_y)] = 1.0

    gap = min(float(delta), 1.0) if direction.any() else 0.0
    while True:
        moved = v + gap * direction
        with np.errstate(all="ignore"):
            tilt = _lagrangian_gradient(problem, moved, eta) - _lagrangian_gradient(problem, v, eta)
            offset = problem.constraints(moved) - problem.constraints(v)
            norms = [float(np.linalg.norm(part)) for part in (moved - v, tilt, offset)]
        if all(norm <= delta for norm in norms):
            break
        gap *= np.clip(np.nan_to_num(0.999 * delta / np.max(norms)), 0.1, 0.9)
    return Perturbation(
        problem=Perturbed(problem, tilt, offset),
        point=Point(**at.split(moved)),
        delta=float(delta),
        opened=tuple(sorted(map(int, np.append(open_w, open_y)))),
        gap=float(gap),
        distance=norms[0],
        tilt=norms[1],
        offset=norms[2],
    )


def _lagrangian_gradient(problem: Problem, v: Floats, multipliers: Multipliers) -> Floats:
    return problem.gradient(v) + problem.jacobian(v).T @ multipliers.rows
