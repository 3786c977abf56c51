"""The MPCC as an ordinary nonlinear programme, with nothing relaxed."""

from elastic.methods.method import Method, Row

DIRECT = Method(
    name="direct",
    title="Direct",
    formula="y, w ≥ 0, yᵀw ≤ 0",
    source="The last column of Anitescu's Table 6.1",
    limit_class="S",
    guarantee="Its exact KKT points are the S-stationary points. A minimiser that is not S-stationary has no "
    "multipliers in this form, so a solver can only come close to it.",
    rows=lambda y, w, t: (Row(y * w, w, y, dyw=1.0),),
    once=True,
)
