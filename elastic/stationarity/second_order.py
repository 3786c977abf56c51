"""The second-order sufficient condition at a B-stationary point, on the critical cone of every branch."""

import itertools
import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from scipy import linalg, sparse

from elastic import claims
from elastic.algebra.cones import can_be_positive, direction_below
from elastic.algebra.subspaces import null_space
from elastic.arrays import Floats, Mask, largest
from elastic.stationarity.branching import Cover, combined
from elastic.stationarity.fitting import FREE, Fit
from elastic.stationarity.reduced import Reduced
from elastic.stationarity.regularity import firmly_active
from elastic.tolerances import DISTINCT, FAILS, HOLDS, NEGLIGIBLE
from elastic.undecided import MAX_DENSE, Undecided, afford, require_room
from elastic.work import Budget

_MAX_COMBINATIONS = 16
_SPARSE_FROM = 400  # free directions


@dataclass(frozen=True, eq=False)
class Curvature:
    """The sign of the least curvature over the critical directions."""

    sign: Literal["positive", "flat", "negative"]
    direction: Floats | None = None  # in v, where the sign is negative


def curvature_at_strong_point(here: claims.FirstOrder, system: Reduced, found: Fit) -> Curvature:
    """A strong multiplier serves every branch at once."""
    leaf, firm = system.leaf(found), firmly_active(system, found)
    if system.gradient.size - firm.sum() >= _SPARSE_FROM and claims.curves_upwards_throughout(
        here, leaf, system.constraints(firm), system.linear.unit
    ):
        return Curvature("positive")
    tight = firm if firm.all() else firm | can_be_positive(system.dependencies, ~firm, system.budget)
    return _CriticalCone(system, found, tight).checked(here, [[leaf]], firm)


def curvature_on_branches(
    here: claims.FirstOrder, system: Reduced, weak: Fit, covers: list[Cover], evidence: claims.Cover
) -> Curvature:
    """Without a strong multiplier, each group of branches has its own. `evidence` has them all."""
    few = 0 < math.prod(len(cover.leaves) for cover in covers) <= _MAX_COMBINATIONS
    if not few:
        return _curvature_with_one_multiplier(here, system, weak, covers, evidence)
    least, doubt = Curvature("positive"), None
    for combination in itertools.product(*(cover.leaves for cover in covers)):
        found = combined(system, weak, zip((cover.block for cover in covers), combination, strict=True))
        try:
            curvature = curvature_at_strong_point(here, system, found)
        except Undecided as reason:
            doubt = reason
            continue
        if curvature.sign == "negative":
            return curvature
        least = curvature if curvature.sign == "flat" else least
    if doubt:
        raise doubt
    return least


def _curvature_with_one_multiplier(
    here: claims.FirstOrder, system: Reduced, weak: Fit, covers: list[Cover], evidence: claims.Cover
) -> Curvature:
    """All branches at once, which is right when the curvature is the same for every multiplier."""
    tight, settled = firmly_active(system, weak), np.zeros(weak.signs.size, dtype=bool)
    slopes = []  # the objective's slope is a sum over the blocks, and no block can make it negative
    for cover in covers:
        columns = cover.block.columns
        firm = FAILS * system.resolution[columns]
        if cover.directions:
            settled[columns] = cover.directions.all_ascend(system.budget)
            tight[columns] = (cover.block.signs == FREE) | settled[columns]
        else:
            tight[columns] = np.all(
                [(leaf.signs == FREE) | (leaf.multipliers > firm) for leaf in cover.leaves], 0
            )
        if (slope := system.part_of_gradient(weak, columns)).any():
            slopes.append(slope / np.linalg.norm(slope))
    outside = ~np.isin(np.arange(tight.size), np.concatenate([cover.block.columns for cover in covers]))
    implied = outside & can_be_positive(system.dependencies, outside & ~tight, system.budget)
    whole = _CriticalCone(system, weak, tight | implied, slopes)
    if whole.depends_on_multipliers():
        raise Undecided("too many branches need multipliers of their own")
    return whole.checked(here, evidence, tight, settled)


class _CriticalCone:
    """The feasible directions that keep the constraints `tight` and are orthogonal to `slopes`."""

    def __init__(self, system: Reduced, found: Fit, tight: Mask, slopes: list[Floats] | None = None) -> None:
        self.system, self.found, self.tight, self.slopes = system, found, tight, slopes
        require_room(system.gradient.size, system.gradient.size)
        afford(system.budget, system.gradient.size, system.gradient.size)
        span = null_space(np.vstack([system.normals[:, tight].T, *(slopes or [])]))
        if system.moving.size * span.shape[1] > 2 * MAX_DENSE:
            raise Undecided(
                f"{span.shape[1]:,} free directions of {system.moving.size:,} entries are past the limit"
            )
        directions = system.elimination.extend(span)
        self.hessian, self.terms = _curvature_terms(system, found)
        root = linalg.qr(np.sqrt(self.terms)[:, None] * directions, mode="raw", overwrite_a=True)[1]
        to_unit = linalg.solve_triangular(root, np.eye(span.shape[1]))
        self.directions = directions @ to_unit

        sides = system.normals[:, ~tight].T @ span
        sides[np.linalg.norm(sides, axis=1) <= DISTINCT] = 0.0
        sides = sides @ to_unit
        self.sides = sides / np.maximum(np.linalg.norm(sides, axis=1, keepdims=True), 1e-300)
        self.pairs = (np.cumsum(~tight) - 1)[system.pairs[~tight[system.pairs].any(axis=1)]]

    def depends_on_multipliers(self, along: Floats | None = None) -> bool:
        """Whether other multipliers would give another curvature, along one direction or any."""
        dependencies = self.system.dependencies
        if not dependencies.size:
            return False
        mixture = dependencies @ np.random.default_rng(0).standard_normal(dependencies.shape[1])
        change = _hessian(self.system, 0.0, self.system.row_dependency(mixture * largest(self.system.spread)))
        directions = self.directions if along is None else self.directions @ along
        return largest(directions.T @ (change @ directions)) > DISTINCT

    def checked(
        self, here: claims.FirstOrder, evidence: claims.Cover, held: Mask, settled: Mask | None = None
    ) -> Curvature:
        """The checker is told only what the multipliers hold, and finds the rest of the cone itself."""
        system, curvature = self.system, self._verdict(self.system.budget)
        if curvature.sign != "positive":
            return curvature
        wide = _CriticalCone(system, self.found, held) if self.slopes or (held != self.tight).any() else self
        root, unit = np.sqrt(wide.terms), system.linear.unit.copy()
        unit[system.moving] /= root
        directions = np.zeros((unit.size, wide.directions.shape[1]))
        directions[system.moving] = root[:, None] * wide.directions
        span = claims.Span(system.constraints(held), unit, directions, partial(system.balance, among=held))
        on_trust = np.zeros_like(span.held) if settled is None else system.constraints(settled)
        if (upwards := claims.curves_upwards(here, evidence, span, on_trust, system.budget)) is None:
            raise Undecided("the curvature that was found does not hold against the model's own rounding")
        return curvature if upwards else Curvature("flat")

    def _verdict(self, budget: Budget) -> Curvature:
        """A multiplier too small to trust may yet be positive, and then the true cone is narrower."""
        system, found = self.system, self.found
        curvature = self._curvature(budget)
        doubtful = ~self.tight & (found.signs != FREE)
        doubtful &= found.multipliers > HOLDS * system.resolution
        if curvature.sign != "positive" and doubtful.any():
            narrow = _CriticalCone(system, found, self.tight | doubtful, self.slopes)
            if narrow._curvature(budget).sign != curvature.sign:
                raise Undecided("it depends on a multiplier that is too small to be told from zero")
        return curvature

    def _curvature(self, budget: Budget) -> Curvature:
        form = self.directions.T @ (self.hessian @ self.directions)
        witness = direction_below(form, self.sides, self.pairs, DISTINCT, budget)
        if witness is None:
            return Curvature("positive")
        down = direction_below(form, self.sides, self.pairs, -DISTINCT, budget)
        witness = witness if down is None else down
        if witness @ form @ witness > NEGLIGIBLE:
            witness = direction_below(form, self.sides, self.pairs, NEGLIGIBLE, budget)
            if witness is None:
                raise Undecided("the least curvature is too small to be told from zero")
        if self.depends_on_multipliers(witness):
            raise Undecided(
                "it fails for one choice of multipliers, and the curvature depends on that choice"
            )
        if down is None:
            return Curvature("flat")
        return Curvature("negative", self.system.direction(self.directions @ down, self.tight))


def _hessian(system: Reduced, weight: float, rows: Floats) -> sparse.csr_array:
    linear, unit = system.linear, sparse.diags_array(system.linear.unit)
    hessian = sparse.csr_array(unit @ linear.problem.hessian(linear.v, weight, rows) @ unit)
    hessian = hessian[system.moving][:, system.moving]
    if not np.isfinite(hessian.data).all():
        raise Undecided("the second derivatives cannot be evaluated at this point")
    return hessian


def _curvature_terms(system: Reduced, found: Fit) -> tuple[sparse.csr_array, Floats]:
    """The Hessian of the Lagrangian, and for each variable the size of the terms that went into it."""
    linear, rows = system.linear, system.row_multipliers(found)
    hessian = _hessian(system, 1.0, rows)
    moving, spread = system.moving, np.zeros(system.moving.size)
    spread[system.elimination.kept] = system.spread
    drift = (linear.gradient_drift + linear.jacobian_drift.T @ np.abs(rows * linear.row_unit))[moving]
    rounding = 1e-3 * linear.block_maxima(spread, moving)  # of multipliers that are zero
    drift += rounding * (linear.jacobian_drift.T @ (system.activity.row_side != 0))[moving]
    terms = drift * (linear.unit / linear.span)[moving] + abs(hessian).sum(axis=1)
    terms = np.maximum(terms, 1e-6 * linear.block_maxima(terms, moving))
    return hessian, np.where(terms > 0, terms, largest(terms) or 1.0)
