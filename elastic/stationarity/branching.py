"""M-, C- and B-stationarity, which need a choice at each biactive pair.

Constraints interact only through linear dependence, so the choices split into independent blocks; under
MPCC-LICQ each block is one pair. Inside a block, a branch-and-bound search splits on a pair only where the
relaxed problem gets that pair wrong.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from elastic import claims
from elastic.algebra.subspaces import svd
from elastic.arrays import Floats, Ints
from elastic.layout import MANY_PAIRS
from elastic.stationarity.fitting import FREE, MINUS, PLUS, ZERO, Fit, fit
from elastic.stationarity.integer_programme import Directions
from elastic.stationarity.reduced import Reduced
from elastic.tolerances import NEGLIGIBLE
from elastic.undecided import Undecided, afford
from elastic.work import Budget

# Each class, as a union of boxes in the multiplier plane.
_BOXES = {"M": [(PLUS, PLUS), (ZERO, FREE), (FREE, ZERO)], "C": [(PLUS, PLUS), (MINUS, MINUS)]}
MAX_NODES = 32  # before a block goes to the integer programme
UNCLEAR_SIGN = "a multiplier is too close to zero for its sign to be trusted"


@dataclass(frozen=True, eq=False)
class Block:
    """The part of the stationarity equation that no multiplier outside `columns` can affect."""

    columns: Ints
    pairs: Ints  # positions within `columns`
    normals: Floats
    target: Floats
    signs: Ints
    _recent: dict[bytes, Fit] = field(default_factory=dict)

    def fit(self, signs: Ints) -> Fit:
        """The searches come back to signs that they have just tried."""
        if (key := signs.tobytes()) not in self._recent:
            if len(self._recent) > MAX_NODES:
                self._recent.clear()
            self._recent[key] = fit(self.normals, self.target, signs)
        return self._recent[key]


def with_signs(signs: Ints, where: Ints, values: int | tuple[int, int]) -> Ints:
    changed = signs.copy()
    changed[where] = values
    return changed


def split(system: Reduced) -> list[Block]:
    """The blocks that hold a biactive pair."""
    count, dependencies = system.signs.size, system.dependencies
    involved = np.flatnonzero(np.linalg.norm(dependencies, axis=1) > NEGLIGIBLE)
    linked = np.argwhere(np.abs(dependencies[involved] @ dependencies[involved].T) > 1e-13)
    edges = np.vstack([involved[linked], system.pairs])
    graph = sparse.coo_array((np.ones(len(edges)), edges.T), shape=(count, count))
    labels = connected_components(graph, directed=False)[1]
    blocks = []
    for label in np.unique(labels[system.pairs[:, 0]]):
        columns = np.flatnonzero(labels == label)
        afford(system.budget, columns.size, system.gradient.size)
        rank = columns.size - round(float(np.sum(dependencies[columns] ** 2)))
        own = svd(system.inverse[columns])[2][:rank]  # orthogonal to the normals of every other block
        pairs = np.searchsorted(columns, system.pairs[labels[system.pairs[:, 0]] == label])
        normals, target = own @ system.weighted[:, columns], own @ system.target
        blocks.append(Block(columns, pairs, normals, target, system.signs[columns]))
    return blocks


def multipliers_of_class(system: Reduced, blocks: list[Block], name: str, budget: Budget) -> Fit | None:
    """Multipliers of class M or C, or None if there are none."""
    signs, doubt = system.signs.copy(), None
    for block in blocks:
        try:
            found = _search_class(block, name, budget)
        except Undecided as reason:  # another block may still rule the class out
            doubt = reason
            continue
        if found is None:
            return None
        signs[block.columns] = found
    if doubt:
        raise doubt
    together = system.fit(signs)
    if not together.holds:
        raise Undecided(UNCLEAR_SIGN)
    return together


def _search_class(block: Block, name: str, budget: Budget) -> Ints | None:
    stack, unclear = [with_signs(block.signs, block.pairs, FREE)], False
    if len(block.pairs) >= MANY_PAIRS:  # the pairs of a region often share one box
        stack += [with_signs(block.signs, block.pairs, box) for box in _BOXES[name][1:]]
    while stack:
        afford(budget, *block.normals.shape)
        found = block.fit(stack.pop())
        if not found.holds:
            unclear |= not found.fails
            continue
        eta = found.multipliers[block.pairs]
        distances = np.array([_distance_to_box(eta, box) for box in _BOXES[name]])
        if not distances.min(axis=0).any():
            signs = found.signs.copy()
            signs[block.pairs] = np.array(_BOXES[name])[distances.argmin(axis=0)]
            return signs
        worst = int(distances.min(axis=0).argmax())
        nearest_last = np.argsort(-distances[:, worst], kind="stable")
        stack += [with_signs(found.signs, block.pairs[worst], _BOXES[name][box]) for box in nearest_last]
    if unclear:
        raise Undecided(UNCLEAR_SIGN)
    return None


def _distance_to_box(eta: Floats, box: tuple[int, int]) -> Floats:
    signs = np.array(box)
    return np.where((signs == FREE) | (signs * eta > 0), 0.0, np.abs(eta)).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Cover:
    """A block without descent. Each of `leaves` proves that for some branches, and together for all.

    Where there would be too many, there are none, and the proof came from the integer programme.
    """

    block: Block
    leaves: list[Fit]
    directions: Directions | None = None


def combined(system: Reduced, weak: Fit, leaves: Iterable[tuple[Block, Fit]]) -> Fit:
    """The multipliers `weak`, with those of some blocks replaced by a leaf's."""
    multipliers, signs = weak.multipliers.copy(), weak.signs.copy()
    for block, leaf in leaves:
        multipliers[block.columns], signs[block.columns] = leaf.multipliers, leaf.signs
    return Fit(multipliers, system.target - system.weighted @ multipliers, signs)


def as_evidence(system: Reduced, weak: Fit, covers: list[Cover]) -> list[list[claims.Leaf]]:
    """For each block, the first leaves of all blocks together, and then its own other leaves in its place."""
    base = combined(system, weak, [(cover.block, cover.leaves[0]) for cover in covers if cover.leaves])
    first = system.leaf(base)
    others = ([combined(system, base, [(each.block, leaf)]) for leaf in each.leaves[1:]] for each in covers)
    return [[first, *map(system.leaf, leaves)] for leaves in others]


def cover(system: Reduced, block: Block, weak: Fit, budget: Budget) -> Cover | Ints:
    """The proof that a block has no descent, or else the signs of a branch that has some.

    A side whose multiplier is FREE is shut. A pair with neither side shut is relaxed to the whole quadrant.
    """
    shut = np.isin(block.columns, np.flatnonzero(system.linear.cannot_open[system.bounds]))
    stack, leaves, unclear = [np.where(shut, FREE, block.signs)], [], False
    for _ in range(MAX_NODES):
        afford(budget, *block.normals.shape)
        found = block.fit(stack.pop())
        if found.holds:
            leaves.append(found)
        else:
            opening = -(block.normals.T @ found.residual)[block.pairs]
            relaxed = (found.signs[block.pairs] != FREE).all(axis=1)
            guess = block.fit(shut_sides(found.signs, block.pairs[relaxed], opening[relaxed]))
            if guess.fails:
                return guess.signs
            if relaxed.any():
                worst = np.flatnonzero(relaxed)[opening[relaxed].min(axis=1).argmax()]
                stack += [with_signs(found.signs, side, FREE) for side in block.pairs[worst]]
            else:
                unclear = True
        if not stack and unclear:
            raise Undecided(UNCLEAR_SIGN)
        if not stack:
            return Cover(block, leaves)

    gradient = system.part_of_gradient(weak, block.columns)
    directions = Directions(system.normals[:, block.columns], block.signs, block.pairs, gradient)
    steepest = directions.steepest(budget)
    if steepest is None and not unclear:
        return Cover(block, [], directions)
    if steepest is None or not (guess := block.fit(shut_sides(block.signs, block.pairs, steepest))).fails:
        raise Undecided(UNCLEAR_SIGN)
    return guess.signs


def shut_sides(signs: Ints, pairs: Ints, opening: Floats) -> Ints:
    """The branch that shuts, in each of these pairs, the side that is less inclined to open."""
    return with_signs(signs, pairs[np.arange(len(pairs)), opening.argmin(axis=1)], FREE)
