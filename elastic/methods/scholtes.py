"""Scholtes' relaxation keeps each pair under a hyperbola."""

from elastic.methods.method import Method, Row

SCHOLTES = Method(
    name="scholtes",
    title="Scholtes",
    formula="y, w ≥ 0, y·w ≤ t",
    source="Scholtes, SIAM Journal on Optimization 11 (2001)",
    limit_class="C",
    guarantee="A limit of its KKT points at which MPCC-LICQ holds is C-stationary. That stays true when the "
    "relaxed problems are solved inexactly, to a tolerance that shrinks faster than t.",
    rows=lambda y, w, t: (Row(y * w - t, w, y, dyw=1.0),),
)
