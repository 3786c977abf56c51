"""The sign of a quadratic form on a cone with complementarity:  sides @ d ≥ 0, and each pair has a zero."""

import numpy as np
from scipy import linalg, optimize

from elastic.algebra.subspaces import null_space
from elastic.arrays import Floats, Ints, Mask
from elastic.tolerances import CLEAR, DISTINCT, EXACT, NEARLY, NEGLIGIBLE
from elastic.undecided import Undecided, afford
from elastic.work import Budget

_WORK = 3e9  # about a second of eigenvalue problems; a count, so that the verdict is repeatable


def positive_on_cone(form: Floats, sides: Floats, pairs: Ints, budget: Budget) -> bool:
    """Whether dᵀ form d > 0 for every d ≠ 0 in the cone. Sides that cannot open are solved out first."""
    if _lowest(form)[0] > 0:
        return True
    lengths = np.linalg.norm(sides, axis=1, keepdims=True)
    sides = sides / np.where(lengths > 0, lengths, 1.0)
    shut = ~can_be_positive(sides, np.ones(len(sides), dtype=bool), budget)
    span = null_space(sides[shut], NEARLY)  # a very thin wedge looks shut, and its axis must stay
    return direction_below(span.T @ form @ span, sides @ span, pairs, 0.0, budget) is None


def can_be_positive(forms: Floats, among: Mask, budget: Budget) -> Mask:
    """The rows `among` that are positive somewhere on the cone where all of them are nonnegative.

    Either positive weights make the rows sum to zero, or the least such sum is a direction that opens some.
    """
    lengths = np.linalg.norm(forms, axis=1)
    live = among & (lengths > DISTINCT)
    left = np.flatnonzero(live)
    while left.size:
        rows = forms[left] / lengths[left, None]
        afford(budget, *rows.shape)
        try:
            way = rows.T @ (1 + optimize.nnls(rows.T, -rows.sum(axis=0), maxiter=30 * sum(rows.shape))[0])
        except RuntimeError:
            raise Undecided("the search for the sides that can open did not converge") from None
        if not (opening := rows @ way).max() > EXACT:
            break
        left = left[opening <= CLEAR * opening.max()]
    live[left] = False
    return live


def direction_below(form: Floats, sides: Floats, pairs: Ints, level: float, budget: Budget) -> Floats | None:
    """A unit d in the cone with dᵀ form d ≤ level, or None if there is none.

    The least value on the unit sphere is taken inside some face of the cone, at the lowest eigenvector of
    the form on that face's span. A face whose span has no eigenvalue ≤ level is dropped with all its faces.
    """
    afford(budget, *form.shape)
    form = form - level * np.eye(len(form))
    if _lowest(form)[0] > 0:
        return None
    afford(budget, len(sides), len(form))
    lengths = np.linalg.norm(sides, axis=1)
    live = lengths > DISTINCT
    sides, pairs = sides[live] / lengths[live, None], (np.cumsum(live) - 1)[pairs[live[pairs].all(axis=1)]]
    lines = null_space(sides)
    value, vector = _lowest(lines.T @ form @ lines)
    if value <= 0:
        return lines @ vector
    afford(budget, len(sides), len(form))
    if _dominant(form, sides, pairs, lines):
        return None

    stack, seen, work = [frozenset[int]()], set(), 0.0
    while stack:
        afford(budget, *form.shape)
        if (work := work + len(form) ** 3 + 1e6) > _WORK:
            raise Undecided("the critical cone has too many faces to search")
        tight = stack.pop()
        span = null_space(sides[sorted(tight)])
        value, vector = _lowest(span.T @ form @ span)
        if value > 0:
            continue
        d = span @ vector * (1 if np.sum(sides @ span @ vector) >= 0 else -1)
        values = sides @ d
        overlap = np.abs(values[pairs]).min(axis=1)
        if overlap.max(initial=0.0) > NEGLIGIBLE:
            following = pairs[overlap.argmax()]
        elif values.min() < -NEGLIGIBLE:
            following = np.flatnonzero(np.linalg.norm(sides @ span, axis=1) > NEGLIGIBLE)
        else:
            return d
        faces = [tight | {int(side)} for side in following[np.argsort(-values[following])]]
        stack += [face for face in faces if face not in seen]
        seen.update(faces)
    return None


def _lowest(form: Floats) -> tuple[float, Floats]:
    if not form.size:
        return np.inf, np.zeros(0)
    values, vectors = linalg.eigh(form, subset_by_index=[0, 0])
    return float(values[0]), vectors[:, 0]


def _dominant(form: Floats, sides: Floats, pairs: Ints, lines: Floats) -> bool:
    """A quick sufficient test, in coordinates that are independent sides.

    Products of two sides are nonnegative, and zero within a pair. So the form is positive on the cone if it
    is positive definite once those terms are dropped.
    """
    chosen = linalg.qr(sides.T, mode="r", pivoting=True)[1][: len(form) - lines.shape[1]]
    rays = np.linalg.pinv(sides[chosen])
    rays -= lines @ np.linalg.solve(lines.T @ form @ lines, lines.T @ form @ rays)
    on_rays = rays.T @ form @ rays
    partners = np.zeros((len(sides),) * 2, dtype=bool)
    partners[pairs, pairs[:, ::-1]] = True
    partners = partners[np.ix_(chosen, chosen)]
    kept = np.where(partners, 0.0, on_rays)
    harmful = np.where(np.eye(len(kept), dtype=bool), kept, np.minimum(kept, 0.0))
    return _lowest(kept)[0] > 0 or _lowest(harmful)[0] > 0
