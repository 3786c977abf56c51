"""Kadrani, Dussault and Benchakroun's relaxation keeps each pair in two strips that meet at (t, t)."""

from elastic.methods.method import Method, Row

KADRANI = Method(
    name="kadrani",
    title="Kadrani",
    formula="y, w ≥ −t, (y − t)(w − t) ≤ 0",
    source="Kadrani, Dussault and Benchakroun, SIAM Journal on Optimization 20 (2009)",
    limit_class="M",
    guarantee="A limit of its exact KKT points at which MPCC-LICQ holds is M-stationary. With inexact solves "
    "it may be only W-stationary.",
    rows=lambda y, w, t: (Row((y - t) * (w - t), w - t, y - t, dyw=1.0),),
    floor=lambda t: -t,
)
