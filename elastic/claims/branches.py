"""B-stationary: for every branch, multipliers that are strong once that branch's sides are shut."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elastic.arrays import Mask
from elastic.claims.stationarity import FirstOrder, pushes_of
from elastic.records import Multipliers
from elastic.tolerances import FAILS


class Leaf(NamedTuple):
    """Multipliers for the branches on which the sides `shut`, a mask over v, stay at zero."""

    multipliers: Multipliers
    shut: Mask


Cover = Sequence[Sequence[Leaf]]  # the leaves of each block of pairs


def covers_every_branch(here: FirstOrder, cover: Cover, settled: Mask) -> bool:
    """Whether these leaves show that no branch descends. The sides `settled` need no choice.

    A block's leaves may differ from the very first leaf only where no other block's do. One leaf from each
    block then combines to multipliers for any branch, so the branches need not be counted out.
    """
    first, size, at = cover[0][0], here.v.size, here.problem.layout
    if not all(_serves(here, leaf) for leaf in every_leaf(cover)):
        return False
    taken = np.zeros(here.equation.size, dtype=bool)
    for leaves in cover:
        own = own_constraints(here, first, leaves)
        shut = np.array([leaf.shut for leaf in leaves]) & own[:size] & ~settled
        if (own & taken).any() or not _leaves_no_branch_out(shut[:, at.y], shut[:, at.w]):
            return False
        taken |= own
    return not (first.shut & ~taken[:size] & ~settled).any()


def every_leaf(cover: Cover) -> list[Leaf]:
    return [cover[0][0], *(leaf for leaves in cover for leaf in leaves if leaf is not cover[0][0])]


def own_constraints(here: FirstOrder, first: Leaf, leaves: Sequence[Leaf]) -> Mask:
    """The inequalities and sides at which these leaves differ from the first."""
    base, pushes = pushes_of(first.multipliers), np.array([pushes_of(leaf.multipliers) for leaf in leaves])
    own = (np.abs(pushes - base) > FAILS * np.abs(base)).any(axis=0) & ~here.equation
    own[: here.v.size] |= np.any([leaf.shut != first.shut for leaf in leaves], axis=0)
    return own


def _serves(here: FirstOrder, leaf: Leaf) -> bool:
    negative = leaf.multipliers.bounds < 0
    strong = here.has_signs(leaf.multipliers) and not (negative & here.corner & ~leaf.shut).any()
    return strong and not here.unbalanced(leaf.multipliers).any()


def _leaves_no_branch_out(needs_y: Mask, needs_w: Mask) -> bool:
    """Each row says which sides one leaf needs shut. A branch shuts one side of every pair."""
    needs = needs_y | needs_w
    if not len(needs) or not needs.any(axis=1).all():
        return bool(len(needs))
    pair = needs.sum(axis=0).argmax()
    rest = np.arange(needs.shape[1]) != pair
    return all(
        _leaves_no_branch_out(needs_y[~opens] & rest, needs_w[~opens] & rest)
        for opens in (needs_y[:, pair], needs_w[:, pair])
    )
