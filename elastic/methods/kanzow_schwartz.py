"""Kanzow and Schwartz's relaxation keeps each pair in an L whose arms are t wide."""

import numpy as np

from elastic.arrays import Floats
from elastic.methods.method import Method, Row


def _rows(y: Floats, w: Floats, t: float) -> tuple[Row, ...]:
    a, b = y - t, w - t
    outer = a + b >= 0
    return (
        Row(
            value=np.where(outer, a * b, -(a**2 + b**2) / 2),
            dy=np.where(outer, b, -a),
            dw=np.where(outer, a, -b),
            dyy=np.where(outer, 0.0, -1.0),
            dyw=np.where(outer, 1.0, 0.0),
            dww=np.where(outer, 0.0, -1.0),
        ),
    )


KANZOW_SCHWARTZ = Method(
    name="kanzow-schwartz",
    title="Kanzow–Schwartz",
    formula="y, w ≥ 0, φ(y − t, w − t) ≤ 0, where φ(a, b) = ab if a + b ≥ 0, and −(a² + b²)/2 otherwise",
    source="Kanzow and Schwartz, SIAM Journal on Optimization 23 (2013)",
    limit_class="M",
    guarantee="A limit of its exact KKT points at which MPCC-LICQ holds is M-stationary. With inexact solves "
    "it may be only W-stationary.",
    rows=_rows,
)
