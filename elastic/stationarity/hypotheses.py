"""The paper's assumptions A2 and A3, at one point."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import optimize, sparse

from elastic.algebra.cones import can_be_positive
from elastic.algebra.subspaces import null_space, svd
from elastic.arrays import Floats
from elastic.problem import Problem
from elastic.stationarity.partition import mixed_p
from elastic.stationarity.points import PointLike, as_vector
from elastic.tolerances import DISTINCT, HOLDS, NEGLIGIBLE
from elastic.undecided import Undecided, budget_for, require_room


@dataclass(frozen=True, eq=False, kw_only=True)
class Assumptions:
    """Verdicts at one point. The theorems ask for them at every point."""

    a2: bool | None
    a3: bool | None
    reasons: Mapping[str, str] = field(default_factory=dict)  # for "a2" and "a3", whatever the verdict
    witness: tuple[Floats, Floats, Floats] | None = None  # (y, w, z), where A3 fails

    def sentences(self) -> list[str]:
        """One sentence for each assumption, with its reason."""
        words = {True: "holds at this point", False: "fails at this point", None: "is unknown"}
        return [
            f"{title} {words[verdict]}, because {self.reasons[name]}."
            for name, title, verdict in [("a2", "A2", self.a2), ("a3", "A3 (mixed P)", self.a3)]
        ]

    def summary(self) -> dict[str, Any]:
        """The verdicts, the reasons and the witness as plain data."""
        witness = self.witness and {
            name: part.tolist() for name, part in zip("ywz", self.witness, strict=True)
        }
        return {"a2": self.a2, "a3": self.a3, "reasons": dict(self.reasons), "witness": witness}

    def __str__(self) -> str:
        return "\n".join(self.sentences())


def assumptions(problem: Problem, point: "PointLike | None" = None) -> Assumptions:
    """Test the paper's assumptions A2 and A3 at one point.

    A2 asks for regular constraints on the design, and A3 for the mixed P property of the state equations.
    The theorems need them everywhere, so a failure refutes an assumption and a pass does not prove it.

    Parameters
    ----------
    problem : Problem
        A membrane, or a model that declares its `design` variables. For any other, both are unknown.
    point : mapping, step, result or array, optional
        It need not be feasible. The default is the problem's start.

    Returns
    -------
    Assumptions
        `a2` and `a3`, each True, False or None, with `reasons` and, where A3 fails, a `witness`.

    Raises
    ------
    InputError
        If the point does not fit the problem.

    Examples
    --------
    >>> found = elastic.assumptions(elastic.load("pr-1-8"))
    >>> found.a2, found.a3
    (True, True)
    """
    v, at = as_vector(problem, problem.start if point is None else point), problem.layout
    with np.errstate(all="ignore"):
        values, jacobian = problem.constraints(v), problem.jacobian(v)
    obstacle = None
    if not problem.declares_design:
        obstacle = "the problem declares no design variables, so it has no upper and lower level"
    elif not (np.isfinite(values).all() and np.isfinite(jacobian.data).all()):
        obstacle = "the constraints or their derivatives cannot be evaluated at this point"
    if obstacle:
        return Assumptions(a2=None, a3=None, reasons={"a2": obstacle, "a3": obstacle})

    a2: bool | None
    try:
        a2, why_a2 = _design_regularity(problem, v, values[at.g], jacobian[at.g])
    except Undecided as reason:
        a2, why_a2 = None, str(reason)
    if at.n_F != at.n_pairs + at.n_z:
        why_a3 = f"it needs {at.n_pairs + at.n_z} state equations, one for each pair and each other state "
        why_a3 += f"variable, and there are {at.n_F}"
        return Assumptions(a2=a2, a3=False, reasons={"a2": why_a2, "a3": why_a3})
    a3 = mixed_p(*(jacobian[at.F][:, block] for block in (at.y, at.w, at.z)))
    return Assumptions(a2=a2, a3=a3.holds, reasons={"a2": why_a2, "a3": a3.reason}, witness=a3.witness)


def _design_regularity(problem: Problem, v: Floats, g: Floats, slopes: sparse.csr_array) -> tuple[bool, str]:
    at, pattern = problem.layout, problem.jacobian_pattern
    on_state = (pattern.rows < at.n_g) & (pattern.cols >= at.n_x)
    if on_state.any() or np.isfinite([problem.lower[at.z], problem.upper[at.z]]).any():
        return False, "it allows bounds and inequalities on the design alone, and here one involves the state"
    require_room(at.n_g + at.n_x, at.n_x)
    normals = np.vstack([slopes[:, at.x].toarray(), np.eye(at.n_x)])
    lengths = np.linalg.norm(normals, axis=1)
    lengths[lengths == 0] = 1.0
    normals /= lengths[:, None]
    values = np.append(g, v[at.x])
    lower, upper = (
        np.append(problem.g_lower, problem.lower[at.x]),
        np.append(problem.g_upper, problem.upper[at.x]),
    )
    least, most, equal = (lower - values) / lengths, (upper - values) / lengths, lower == upper

    singular_values = svd(normals[equal])[1]
    if np.count_nonzero(singular_values > NEGLIGIBLE) < equal.sum():
        return False, "the gradients of the design's equations are dependent (A2 i)"
    if singular_values.min(initial=1.0) < DISTINCT:
        raise Undecided("the gradients of the design's equations are nearly dependent")
    near = HOLDS * np.abs(v[at.x]).max(initial=1.0)
    inward = np.vstack([normals[~equal & (least >= -near)], -normals[~equal & (most <= near)]])
    every, budget = np.ones(len(inward), dtype=bool), budget_for(None)
    if not can_be_positive(inward @ null_space(normals[equal]), every, budget).all():
        return False, "no direction moves strictly inside all of the active or violated inequalities (A2 ii)"
    if least.max(initial=0.0) > near or most.min(initial=0.0) < -near:
        limits = optimize.LinearConstraint(sparse.csr_array(normals), least, most)
        answer = optimize.milp(np.zeros(at.n_x), constraints=limits, bounds=optimize.Bounds())
        if answer.status == 2:
            return False, "the linearisation of the design's constraints is infeasible (A2 iii)"
        if not answer.success:
            raise Undecided("the linear programme for the linearised constraints did not converge")
    return True, (
        "the design's equations have independent gradients, some direction moves strictly inside its active "
        "inequalities, and their linearisation is feasible"
    )
