"""A local minimum by convexity, and not a local minimum."""

import numpy as np
from scipy import linalg, sparse

from elastic.algebra.convexity import shapes
from elastic.algebra.definiteness import unit_rows
from elastic.arrays import Floats, Mask, largest
from elastic.claims import terms
from elastic.claims.improvement import better
from elastic.claims.stationarity import FirstOrder
from elastic.claims.terms import DENSE
from elastic.records import Multipliers
from elastic.tolerances import CLEAR, EXACT, FAILS, HOLDS, ROUNDING, TINY

_DECADES, _GAINING = 15, 5  # of the distance over which points are tried, and over which a gain can show


@np.errstate(all="ignore")
def is_convex_nearby(here: FirstOrder) -> bool:
    """Whether f is convex and the active constraints lie within their linearisation.

    A B-stationary point is then a local minimum: it minimises f over each branch of the linearised problem.
    """
    problem, size = here.problem, here.v.size
    if (shape := shapes(problem)) is None:
        return False
    low, high = here.on_limits(FAILS)
    pattern = problem.jacobian_pattern
    # A row that only defines an open slack, which nothing else uses, restricts nothing.
    idle = problem.is_slack & ~low[:size] & (np.bincount(pattern.cols, minlength=size) == 1)
    counts = np.bincount(pattern.rows[(idle & ~shape.in_objective)[pattern.cols]], minlength=low.size - size)
    low, high = low[size:] & (counts == 0), high[size:] & (counts == 0)
    return shape.convex_objective and shape.rows_bend_inwards(low, high)


@np.errstate(all="ignore")
def is_no_minimum(here: FirstOrder, direction: Floats, licq: bool, multipliers: Multipliers | None) -> bool:
    """Whether a direction of descent, or a critical one of negative curvature, leads to better points.

    It does if a feasible arc follows it. That needs a constraint qualification, or else the points.
    """
    if not (here.is_tangent(direction) and _defined_all_around(here)):
        return False
    rows = multipliers.rows if multipliers else np.zeros(here.problem.layout.rows)
    if not licq:
        tight = np.logical_or(*here.on_limits(EXACT)) & (here.rates(direction) == 0)
        shape = shapes(here.problem)
        curved = tight[here.v.size :] & (~shape.affine if shape else True)
        if (own := _curved_multipliers(here, tight, curved)) is None:
            return _better_points_come_near(here, direction, curved)
        rows = own
    if here.descends(direction):
        return True
    hessian, lengths = here.problem.hessian(here.v, 1.0, rows), np.abs(direction)
    level = here.gradient @ direction <= FAILS * (np.abs(here.gradient) + here.gradient_drift) @ lengths
    return bool(level and direction @ hessian @ direction < -HOLDS * (lengths @ abs(hessian) @ lengths))


def _defined_all_around(here: FirstOrder) -> bool:
    """The edge of a domain, as that of x^1.5, is a constraint that the linearisation does not know."""
    problem, move = here.problem, FAILS * here.size * terms.shake(here.v.size)
    around = (np.clip(here.v + way, problem.lower, problem.upper) for way in (move, -move))
    return all(np.isfinite(np.append(problem.objective(v), problem.constraints(v))).all() for v in around)


def _curved_multipliers(here: FirstOrder, tight: Mask, curved: Mask) -> Floats | None:
    """The multipliers of the tight rows that are not affine, if the constraint qualification holds.

    It asks that their gradients are independent of each other and of the affine constraints that are tight.
    MPCC-LICQ and affine constraints alone are the two ends of it.
    """
    size, rows = here.v.size, np.zeros(curved.size)
    if not curved.any():
        return rows
    if size > DENSE:
        return None
    scaled = here.jacobian.toarray() * here.size / np.maximum(here.scale[size:], TINY)[:, None]
    free, flat = ~tight[:size], unit_rows(sparse.csr_array(scaled[tight[size:] & ~curved])).toarray()
    along = linalg.null_space(flat[:, free], ROUNDING) if flat[:, free].size else np.eye(free.sum())
    normals = scaled[curved][:, free] @ along
    if len(normals) > normals.shape[1] or linalg.svdvals(normals).min() < CLEAR:
        return None
    weights = np.linalg.lstsq(normals.T, -along.T @ (here.gradient * here.size)[free])[0]
    rows[curved] = weights / here.scale[size:][curved]
    return rows


def _better_points_come_near(here: FirstOrder, direction: Floats, curved: Mask) -> bool:
    """On the straight line. A curved row must be seen to move inwards, or y⁴ ≤ 0 would pass for y = 10⁻⁴."""
    problem, step, size = here.problem, direction / largest(direction / here.size), here.v.size
    points = [problem.lift(problem.variables(here.v + step / 10**k)) for k in range(1, _DECADES)]
    low, high = (side[size:] for side in here.on_limits(EXACT))
    values = problem.constraints(here.v)
    inwards = np.array([problem.constraints(v) - values for v in points]) * (1.0 * low - high)
    clearly = (inwards[0] > FAILS * here.scale[size:]) & (inwards >= -ROUNDING * np.abs(values)).all(axis=0)
    return bool(clearly[curved].all()) and all(better(problem, v, here.v) for v in points[:_GAINING])
