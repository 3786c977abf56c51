"""Array types and the few helpers that every module needs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy, so that a record cannot change after it is handed out."""
    array = np.array(values, dtype=float)
    array.setflags(write=False)
    return array


def largest(values: ArrayLike) -> float:
    """The infinity norm, which is 0 for an empty array."""
    return float(np.max(np.abs(values), initial=0.0))
