"""Smoothing keeps each pair on a hyperbola, which is also the smoothed Fischer–Burmeister equation."""

from elastic.methods.method import Method, Row

SMOOTHING = Method(
    name="smoothing",
    title="Smoothing",
    formula="y, w ≥ 0, y·w = t",
    source="Facchinei, Jiang and Qi, Mathematical Programming 85 (1999)",
    limit_class="C",
    guarantee="A limit of its exact KKT points at which MPCC-LICQ holds is C-stationary.",
    rows=lambda y, w, t: (Row(y * w - t, w, y, dyw=1.0, equation=True),),
)
