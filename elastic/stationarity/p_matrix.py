"""Whether every principal minor of a matrix is positive."""

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from elastic.arrays import Floats, Ints, largest
from elastic.tolerances import EXACT, HOLDS
from elastic.undecided import Undecided

MAX_MINORS = 20  # the largest irreducible block whose 2ⁿ minors are all computed


def sign_reversal(Q: Floats) -> Floats | None:
    """A y ≠ 0 with y_i·(Qy)_i ≤ 0 for every i, or None if Q is a P-matrix."""
    diagonal = np.diag(Q)
    if diagonal.min(initial=1.0) <= 0:
        return _from_minor(Q, np.argmin(diagonal, keepdims=True))
    # Scaling rows and columns by positive numbers keeps the sign of every minor.
    root = np.sqrt(diagonal)
    scaled = Q / np.outer(root, root)
    labels, doubt = connected_components(Q != 0, connection="strong")[1], None
    for label in np.flatnonzero(np.bincount(labels) > 1):
        block = np.flatnonzero(labels == label)
        try:
            found = _in_block(scaled[np.ix_(block, block)])
        except Undecided as reason:
            doubt = reason
            continue
        if found is not None:
            y = np.zeros(len(Q))
            y[block] = found / root[block]
            return y
    if doubt:
        raise doubt
    return None


def _in_block(Q: Floats) -> Floats | None:
    """Q has a unit diagonal."""
    balanced = linalg.matrix_balance(Q, permute=False)[0]
    if any(_definite(each + each.T) for each in (Q, balanced)) or _dominant(balanced):
        return None
    if len(Q) <= MAX_MINORS:
        minor = _all_minors(Q)
        return None if minor is None else _from_minor(Q, minor)
    products = Q * Q.T - np.eye(len(Q))
    if products.max() >= 1 - EXACT:
        return _from_minor(Q, np.array(np.unravel_index(products.argmax(), Q.shape)))
    minor = _greedy_minor(Q)
    if minor is None:
        raise Undecided(
            f"no sufficient test passes, no witness was found, and a block of {len(Q)} pairs has too many "
            f"principal minors to compute (the limit is {MAX_MINORS} pairs)"
        )
    return _from_minor(Q, minor)


def _definite(symmetric: Floats) -> bool:
    try:
        np.linalg.cholesky(symmetric - HOLDS * largest(symmetric) * np.eye(len(symmetric)))
    except np.linalg.LinAlgError:
        return False
    return True


def _dominant(Q: Floats) -> bool:
    """Whether some scaling of the columns makes the diagonal dominate every row."""
    comparison = 2 * np.eye(len(Q)) - np.abs(Q)
    try:
        weights = np.linalg.solve(comparison, np.ones(len(Q)))
    except np.linalg.LinAlgError:
        return False
    return bool(weights.min() > 0 and (comparison @ weights > HOLDS * weights).all())


def _all_minors(Q: Floats) -> Ints | None:
    """A minor that is not positive. Q is P if and only if its first pivot is positive, and both Q without
    that index and the pivot's Schur complement are P. Bit j of a position in the batch says that j was kept.
    """
    batch, terms = Q[None], np.abs(Q)[None]
    unclear = False
    for level in range(len(Q)):
        pivots = batch[:, 0, 0] / terms[:, 0, 0]
        if pivots.min() <= EXACT:
            kept = int(pivots.argmin())
            return np.array([j for j in range(level) if kept >> j & 1] + [level])
        unclear |= bool(pivots.min() < HOLDS)
        update = batch[:, 1:, :1] * batch[:, :1, 1:] / batch[:, :1, :1]
        terms = np.concatenate([terms[:, 1:, 1:], terms[:, 1:, 1:] + np.abs(update)])
        batch = np.concatenate([batch[:, 1:, 1:], batch[:, 1:, 1:] - update])
    if unclear:
        raise Undecided("a principal minor is too small to be told from zero")
    return None


def _greedy_minor(Q: Floats) -> Ints | None:
    """Grow a minor by its smallest pivot each time, in the hope of one that is not positive."""
    rest, order = Q.copy(), np.arange(len(Q))
    for k in range(min(len(Q), 300)):
        swap = [k, k + int(np.diag(rest)[k:].argmin())]
        rest[swap], order[swap] = rest[swap[::-1]], order[swap[::-1]]
        rest[:, swap] = rest[:, swap[::-1]]
        if rest[k, k] <= EXACT:
            return order[: k + 1]
        rest[k + 1 :, k + 1 :] -= np.outer(rest[k + 1 :, k] / rest[k, k], rest[k, k + 1 :])
    return None


def _from_minor(Q: Floats, minor: Ints) -> Floats:
    """The y on these indices whose image vanishes on all but the last, where it is the offending pivot."""
    y, rest, last = np.zeros(len(Q)), minor[:-1], minor[-1]
    y[last] = 1.0
    y[rest] = -np.linalg.solve(Q[np.ix_(rest, rest)], Q[rest, last])
    return y
