"""The second-order sufficient condition at a B-stationary point, on the critical cone of every branch."""

import itertools
import math
from typing import Literal

import numpy as np
from scipy import linalg, sparse

from elastic.arrays import Floats, Mask, largest
from elastic.stationarity import tolerances
from elastic.stationarity.branching import UNCLEAR_SIGN, Block
from elastic.stationarity.cones import direction_below
from elastic.stationarity.fitting import FREE, Fit, null_space
from elastic.stationarity.reduced import Reduced
from elastic.stationarity.regularity import strongly_active
from elastic.stationarity.tolerances import Clock, Undecided

Curvature = Literal["positive", "flat", "negative"]
_MAX_COMBINATIONS = 256


def curvature_at_strong_point(system: Reduced, found: Fit, clock: Clock) -> Curvature:
    """A strong multiplier serves every branch at once."""
    return _CriticalCone(system, found, strongly_active(system, found)).curvature(clock)


def curvature_on_branches(
    system: Reduced, weak: Fit, covers: list[tuple[Block, list[Fit]]], clock: Clock
) -> Curvature:
    """Without a strong multiplier, each group of branches in the cover has its own."""
    tight = strongly_active(system, weak)
    slopes = []  # the objective's slope splits over the blocks, and no block can make it negative
    for block, leaves in covers:
        firm = tolerances.FAILS * system.resolution[block.columns]
        tight[block.columns] = np.all(
            [(leaf.signs == FREE) | (leaf.multipliers > firm) for leaf in leaves], axis=0
        )
        slope = system.spread * (system.weighted[:, block.columns] @ leaves[0].multipliers)
        if largest(slope / system.spread) > tolerances.FAILS:
            slopes.append(slope / np.linalg.norm(slope))
    whole = _CriticalCone(system, weak, tight, slopes)
    if not whole.depends_on_multipliers():
        return whole.curvature(clock)
    if math.prod(len(leaves) for _, leaves in covers) > _MAX_COMBINATIONS:
        raise Undecided("too many branches need multipliers of their own")
    verdicts = set()
    for combination in itertools.product(*(leaves for _, leaves in covers)):
        signs = system.signs.copy()
        for (block, _), leaf in zip(covers, combination, strict=True):
            signs[block.columns] = leaf.signs
        found = system.fit(signs)
        if not found.holds:
            raise Undecided(UNCLEAR_SIGN)
        verdicts.add(curvature_at_strong_point(system, found, clock))
    return "negative" if "negative" in verdicts else "flat" if "flat" in verdicts else "positive"


class _CriticalCone:
    """The feasible directions that keep the constraints `tight` and are orthogonal to `slopes`."""

    def __init__(self, system: Reduced, found: Fit, tight: Mask, slopes: list[Floats] | None = None) -> None:
        self.system, linear = system, system.linear
        tolerances.require_room(system.gradient.size, system.gradient.size)
        span = null_space(np.vstack([system.normals[:, tight].T, *(slopes or [])]))
        tolerances.require_room(
            system.moving.size // 4, span.shape[1]
        )  # the one matrix allowed four times more
        directions = system.elimination.extend(span)
        rows = system.row_multipliers(found)
        self.hessian = self._hessian(1.0, rows)

        # Curvature is measured against its own terms, with room for multipliers that are only rounding.
        weights = np.abs(rows * linear.row_unit) + 1e-3 * largest(system.spread) * (
            system.activity.row_side != 0
        )
        drift = (linear.gradient_drift + linear.jacobian_drift.T @ weights) * linear.unit / linear.size
        terms = drift[system.moving] + abs(self.hessian).sum(axis=1)
        terms = np.maximum(terms, 1e-6 * largest(terms) or 1.0)
        root = linalg.qr(np.sqrt(terms)[:, None] * directions, mode="raw", overwrite_a=True)[1]
        to_unit = linalg.solve_triangular(root, np.eye(span.shape[1]))
        self.directions = directions @ to_unit

        sides = system.normals[:, ~tight].T @ span
        sides[np.linalg.norm(sides, axis=1) <= tolerances.INDEPENDENT] = 0.0
        sides = sides @ to_unit
        self.sides = sides / np.maximum(np.linalg.norm(sides, axis=1, keepdims=True), 1e-300)
        self.pairs = (np.cumsum(~tight) - 1)[system.pairs[~tight[system.pairs].any(axis=1)]]

    def _hessian(self, weight: float, rows: Floats) -> sparse.csr_array:
        linear, moving = self.system.linear, self.system.moving
        unit = sparse.diags_array(linear.unit)
        hessian = sparse.csr_array(unit @ linear.problem.hessian(linear.v, weight, rows) @ unit)[moving][
            :, moving
        ]
        if not np.isfinite(hessian.data).all():
            raise Undecided("the second derivatives cannot be evaluated at this point")
        return hessian

    def depends_on_multipliers(self, along: Floats | None = None) -> bool:
        """Whether other multipliers would give another curvature, along one direction or any."""
        dependencies = self.system.dependencies
        if not dependencies.size:
            return False
        mixture = dependencies @ np.random.default_rng(0).standard_normal(dependencies.shape[1])
        change = self._hessian(0.0, self.system.row_dependency(mixture * largest(self.system.spread)))
        directions = self.directions if along is None else self.directions @ along
        return largest(directions.T @ (change @ directions)) > tolerances.CURVED

    def curvature(self, clock: Clock) -> Curvature:
        form = self.directions.T @ (self.hessian @ self.directions)
        witness = direction_below(form, self.sides, self.pairs, tolerances.CURVED, clock)
        if witness is None:
            return "positive"
        down = direction_below(form, self.sides, self.pairs, -tolerances.CURVED, clock)
        witness = witness if down is None else down
        if witness @ form @ witness > tolerances.FLAT:
            witness = direction_below(form, self.sides, self.pairs, tolerances.FLAT, clock)
            if witness is None:
                raise Undecided("the least curvature is too small to be told from zero")
        if self.depends_on_multipliers(witness):
            raise Undecided(
                "it fails for one choice of multipliers, and the curvature depends on that choice"
            )
        return "flat" if down is None else "negative"
