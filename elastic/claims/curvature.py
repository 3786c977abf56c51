"""The second-order condition: the Lagrangian curves upwards along every critical direction."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from elastic.algebra.cones import positive_on_cone
from elastic.algebra.definiteness import positive_under
from elastic.arrays import Floats, Ints, Mask, largest
from elastic.claims import terms
from elastic.claims.branches import Cover, Leaf, every_leaf, own_constraints
from elastic.claims.stationarity import FirstOrder, pushes_of
from elastic.records import Multipliers
from elastic.tolerances import CLEAR, DISTINCT, FAILS, HOLDS, NEARBY, NEGLIGIBLE, PROBE, ROUNDING, TINY
from elastic.work import Budget


class Span(NamedTuple):
    """Evidence that holds the critical directions: they keep the constraints `held` on their limits.

    A direction d moves v by `unit`·d. The orthonormal `directions` are all that are left. To show that,
    `balance` takes any force on v that does no work on them, and gives the rows' weights that take it up.
    """

    held: Mask
    unit: Floats
    directions: Floats
    balance: Callable[[Floats], Floats]


def curves_upwards(here: FirstOrder, cover: Cover, span: Span, settled: Mask, budget: Budget) -> bool | None:
    """On the branches that this cover serves. The constraints `settled` are known to stay on a limit.

    None is "not shown". False means that the curvature ends where the slope does, as for x³ at 10⁻⁸.
    """
    size, first, leaves = here.v.size, cover[0][0], every_leaf(cover)
    held = span.held & (settled | np.all([_kept_on_limits(here, leaf) for leaf in leaves], axis=0))
    force = terms.shake(size) * ~held[:size]
    force -= span.directions @ (span.directions.T @ force)
    taken_up = span.unit * ((span.balance(force / span.unit) * held[size:]) @ here.jacobian)
    if not np.linalg.norm((force - taken_up)[~held[:size]]) <= NEARBY:
        return None
    if not span.directions.size:
        return True

    moves, rows = span.unit[:, None] * span.directions, np.array([leaf.multipliers.rows for leaf in leaves])
    hessian = here.problem.hessian(here.v, 1.0, rows[0])
    form = moves.T @ ((hessian - _noise(here, first.multipliers)) @ moves)
    change = terms.shake(len(rows)) @ (rows - rows[0])  # all leaves must give one curvature
    if change.any() and largest(moves.T @ (here.problem.hessian(here.v, 0.0, change) @ moves)) > FAILS:
        return None
    sides, pairs = _critical_cone(here, cover, held, span)
    return (
        _lasts(here, first.multipliers, hessian, moves, form)
        if positive_on_cone(form, sides, pairs, budget)
        else None
    )


def curves_upwards_throughout(here: FirstOrder, leaf: Leaf, held: Mask, unit: Floats) -> bool:
    """The same by sparse algebra, for all the directions that keep the constraints `held` on their limits."""
    held, units, rows = held & _kept_on_limits(here, leaf), sparse.diags_array(unit), leaf.multipliers.rows
    free, hessian = np.flatnonzero(~held[: here.v.size]), here.problem.hessian(here.v, 1.0, rows)
    beside = here.v + CLEAR * here.size * terms.shake(here.v.size) * ~held[: here.v.size]
    fleeting = np.abs((here.problem.hessian(beside, 1.0, rows) - hessian).diagonal())
    form = units @ (hessian - _noise(here, leaf.multipliers) - sparse.diags_array(fleeting)) @ units
    form, equations = sparse.csr_array(form)[free][:, free], here.jacobian[held[here.v.size :]] @ units
    return bool(np.isfinite(form.data).all()) and positive_under(form, sparse.csr_array(equations)[:, free])


def _kept_on_limits(here: FirstOrder, leaf: Leaf) -> Mask:
    """Leaving a limit that pushes would raise f."""
    weight = 1 / np.maximum(sum(here.terms_of(leaf.multipliers)), TINY)
    weight = np.append(weight, here.magnitudes @ weight)
    kept = here.equation | (np.abs(pushes_of(leaf.multipliers)) * weight > HOLDS)
    kept[: here.v.size] |= leaf.shut
    return kept


def _noise(here: FirstOrder, multipliers: Multipliers) -> sparse.dia_array:
    """Curvature that does not count: rounding, and what a multiplier that is meant to be zero leaves."""
    size = here.v.size
    stray = NEARBY * largest(pushes_of(multipliers) * here.scale) / np.maximum(here.scale[size:], TINY)
    weights = (np.abs(multipliers.rows) + stray) * np.logical_or(*here.on_limits(HOLDS))[size:]
    return sparse.diags_array(HOLDS * (here.gradient_drift + weights @ here.jacobian_drift) / here.size)


def _critical_cone(here: FirstOrder, cover: Cover, held: Mask, span: Span) -> tuple[Floats, Ints]:
    """Its sides and pairs. No limit is crossed, and no block of the cover makes f rise."""
    at, (low, high) = here.problem.layout, here.on_limits(HOLDS)
    limited = np.flatnonzero((low | high) & ~held)
    normals = here.normals[limited].toarray() * (1.0 * low - high)[limited, None]
    pushes = pushes_of(cover[0][0].multipliers) * (1.0 * low - high) * _kept_on_limits(here, cover[0][0])
    blocks = [own_constraints(here, cover[0][0], leaves) for leaves in cover if len(leaves) > 1]
    shares = np.array([pushes, *(pushes * own for own in blocks)])[:, limited]
    normals = np.vstack([normals, shares @ normals, -shares @ normals]) * span.unit
    sides = normals @ span.directions
    sides[np.linalg.norm(sides, axis=1) <= DISTINCT * np.linalg.norm(normals, axis=1)] = 0.0
    corners = np.flatnonzero(here.corner[at.y] & ~held[at.y] & ~held[at.w])
    return sides, np.searchsorted(limited, corners[:, None] + [at.y.start, at.w.start])


def _lasts(
    here: FirstOrder, multipliers: Multipliers, hessian: sparse.csr_array, moves: Floats, form: Floats
) -> bool | None:
    """Whether a slight curvature is still there where the slope really vanishes.

    That may be some way off even if the slope has rounded to zero, as that of x + sin(x) has near π.
    """
    values, vectors = np.linalg.eigh(form)
    if not (slight := (values > NEGLIGIBLE) & (values < PROBE)).any():
        return True
    problem, ways, values = here.problem, moves @ vectors[:, slight], values[slight]
    rounding = (
        ROUNDING * here.terms_of(multipliers)[0] + terms.objective_rounding(problem, here.v) / here.size
    )
    slopes = here.residual(multipliers) @ ways

    def over(slopes: Floats) -> bool:
        there = problem.hessian(here.v - 2 * ways @ (slopes / values), 1.0, multipliers.rows)
        return bool((np.abs(np.einsum("ij,ij->j", ways, (there - hessian) @ ways)) < values / 2).all())

    return over(slopes + np.copysign(rounding @ np.abs(ways), slopes)) or (None if over(slopes) else False)
