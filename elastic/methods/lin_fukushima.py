"""Lin and Fukushima's relaxation keeps each pair between two hyperbolas."""

import math

from elastic.methods.method import Method, Row

LIN_FUKUSHIMA = Method(
    name="lin-fukushima",
    title="Lin–Fukushima",
    formula="y·w ≤ t², (y + t)(w + t) ≥ t²",
    source="Lin and Fukushima, Annals of Operations Research 133 (2005)",
    limit_class="C",
    guarantee="A limit of its exact KKT points at which MPCC-LICQ holds is C-stationary.",
    rows=lambda y, w, t: (
        Row(y * w - t**2, w, y, dyw=1.0),
        Row(-y * w - t * (y + w), -w - t, -y - t, dyw=-1.0),
    ),
    floor=lambda t: -math.inf,
)
