"""The mixed P property (2.1): every nonzero solution of Ay + Bw + Cz = 0 has some y_i·w_i > 0."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from elastic.algebra.definiteness import positive_on_null_space
from elastic.algebra.subspaces import svd
from elastic.arrays import Floats, largest
from elastic.errors import InputError
from elastic.stationarity.p_matrix import sign_reversal
from elastic.tolerances import HOLDS, ROUNDING
from elastic.undecided import Undecided

_SPARSE_FROM, _DENSE_UP_TO = 200, 2500  # rows


@dataclass(frozen=True, eq=False)
class MixedP:
    """The verdict of `mixed_p`. `holds` is None where it is undecided."""

    holds: bool | None
    reason: str
    witness: tuple[Floats, Floats, Floats] | None = None  # (y, w, z) ≠ 0 in the null space, with all y·w ≤ 0

    def __str__(self) -> str:
        verdict = {True: "holds", False: "fails", None: "is unknown"}[self.holds]
        return f"The mixed P property {verdict}, because {self.reason}."


def mixed_p(A: Any, B: Any, C: Any = None) -> MixedP:
    """Test whether every nonzero solution of Ay + Bw + Cz = 0 has some y_i·w_i > 0.

    That is the mixed P property, which the paper's assumption A3 asks of the state equations.

    Parameters
    ----------
    A, B : array or sparse matrix, of shape (m + l, m)
        The derivatives of the equations by y and by w.
    C : array or sparse matrix, of shape (m + l, l), optional
        Their derivatives by the other state variables z, if there are any.

    Returns
    -------
    MixedP
        `holds` is True, False or None, and `reason` says why. A failure has a `witness` (y, w, z).

    Raises
    ------
    InputError
        If the shapes do not fit, or an entry is not a finite real number.

    Examples
    --------
    >>> elastic.mixed_p([[2, -1], [-1, 2]], [[-1, 0], [0, -1]]).holds
    True
    """
    A, B = _matrix("A", A), _matrix("B", B)
    rows, pairs = A.shape
    C = sparse.csr_array((rows, 0)) if C is None else _matrix("C", C)
    if B.shape != A.shape or C.shape != (rows, rows - pairs):
        raise InputError(
            "A and B must both be (m + l) × m and C must be (m + l) × l, but their shapes are "
            f"{A.shape}, {B.shape} and {C.shape}."
        )
    if not rows:
        return MixedP(True, "there is no state variable")
    whole = sparse.hstack([A, B, C], format="csr")
    if rows >= _SPARSE_FROM and _monotone(whole, pairs):
        return MixedP(True, "yᵀw is positive on every nonzero solution of Ay + Bw + Cz = 0")
    if rows > _DENSE_UP_TO:
        return MixedP(
            None, f"yᵀw is not shown to be positive, and the other tests stop at {_DENSE_UP_TO} rows"
        )
    try:
        return _through_q(whole.toarray(), pairs)
    except Undecided as reason:
        return MixedP(None, str(reason))


def _matrix(name: str, given: Any) -> sparse.csr_array:
    try:
        if np.iscomplexobj(given):
            raise TypeError
        matrix = sparse.csr_array(
            given if sparse.issparse(given) else np.atleast_2d(given).astype(float), dtype=float
        )
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a matrix of real numbers.") from None
    if matrix.ndim != 2 or not np.isfinite(matrix.data).all():
        raise InputError(f"{name} must be a matrix of finite numbers.")
    return matrix


def _monotone(whole: sparse.csr_array, pairs: int) -> bool:
    index = np.arange(pairs)
    products = sparse.csr_array((np.ones(pairs), (index, index + pairs)), shape=(whole.shape[1],) * 2)
    return positive_on_null_space(products + products.T, whole)


def _through_q(whole: Floats, pairs: int) -> MixedP:
    A, square = whole[:, :pairs], whole[:, pairs:]
    by_row = _positive(np.abs(square).max(axis=1, keepdims=True))
    by_column = _positive(np.abs(square / by_row).max(axis=0))
    square, A = square / by_row / by_column, A / by_row
    _, values, right = svd(square)
    if values[-1] <= ROUNDING * values[0]:
        return _failure("[B C] is singular", np.zeros(pairs), right[-1] / by_column)
    if values[-1] < HOLDS * values[0]:
        raise Undecided("[B C] is too close to singular")
    response = -np.linalg.solve(square, A).astype(float)
    rounding = 1e-15 * np.abs(response).max(axis=0, initial=0.0) * values[0] / values[-1]
    response[np.abs(response) <= rounding] = 0.0
    response /= by_column[:, None]
    y = sign_reversal(response[:pairs])
    if y is None:
        return MixedP(True, "[B C] is invertible and Q = −[I 0][B C]⁻¹A is a P-matrix")
    return _failure("Q = −[I 0][B C]⁻¹A has a principal minor that is not positive", y, response @ y)


def _positive(scales: Floats) -> Floats:
    return np.where(scales > 0, scales, 1.0)


def _failure(reason: str, y: Floats, rest: Floats) -> MixedP:
    size = max(largest(y), largest(rest))
    return MixedP(False, reason, (y / size + 0.0, rest[: y.size] / size + 0.0, rest[y.size :] / size + 0.0))
