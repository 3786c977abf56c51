"""The author's constraints and pairs of a symbolic model, and where each went in the standard form."""

from collections.abc import Sequence
from functools import cached_property

import casadi
import numpy as np
from casadi import SX

from elastic.arrays import Floats
from elastic.modelling.formulas import formula
from elastic.modelling.model import Model
from elastic.modelling.operations import column
from elastic.modelling.standard_form import StandardForm
from elastic.modelling.terms import TermsOf
from elastic.written import Evaluation, Written, distinct


def as_written(model: Model, form: StandardForm, vanished: Sequence[SX]) -> tuple[Written, casadi.Function]:
    """With the function from v to every expression of the author's."""
    entries = form.v
    position = {entry.symbol.element_hash(): k for k, entry in enumerate(entries)}
    starts = {"g": len(entries), "F": len(entries) + len(form.g)}
    source = np.array(
        [
            position[model.variables[each.position].symbol.element_hash()]
            if each.block == "bounds"
            else starts[each.block] + each.position
            for each in form.placed
        ],
        dtype=np.intp,
    )
    rows = [each.constraint for each in form.placed]
    names = distinct([*form.pair_names, *(str(row.name) for row in rows)])
    pair_names, row_names = names[: len(form.y)], names[len(form.y) :]

    meant = {
        slack.symbol.element_hash(): value
        for slack, value in zip(form.slacks, form.slack_values, strict=True)
    }
    sides = [meant.get(side.symbol.element_hash(), side.symbol) for side in (*form.y, *form.w)]
    expressions = column([model.sense * model.objective, *(row.body for row in rows), *sides, *vanished])
    function = casadi.Function("written", [column([entry.symbol for entry in entries])], [expressions])
    variables = model.names()
    labels = [
        "the objective",
        *row_names,
        *pair_names,
        *pair_names,
        *(formula(node, variables) for node in vanished),
    ]
    written = Written(
        names=row_names,
        lower=np.array([row.lower for row in rows]),
        upper=np.array([row.upper for row in rows]),
        source=source,
        slope=np.array([each.slope for each in form.placed]),
        gives_lower=np.array([each.gives_lower for each in form.placed], dtype=bool),
        gives_upper=np.array([each.gives_upper for each in form.placed], dtype=bool),
        pair_names=pair_names,
        at=_Evaluator(function, labels, len(rows), len(pair_names)),
    )
    return written, function


class _Evaluator:
    def __init__(self, function: casadi.Function, labels: list[str], rows: int, pairs: int) -> None:
        self._function, self._labels = function, labels
        self._ends = np.cumsum([0, 1, rows, pairs, pairs]).tolist()

    @cached_property
    def _terms(self) -> TermsOf:
        return TermsOf(self._function)

    def __call__(self, v: Floats) -> Evaluation:
        terms = self._terms(np.asarray(v, dtype=float))
        objective, rows, y, w = (
            terms[start:stop] for start, stop in zip(self._ends, self._ends[1:], strict=False)
        )
        outside = dict.fromkeys(self._labels[k] for k in np.flatnonzero(np.isnan(terms.value)))
        return Evaluation(objective, rows, y, w, tuple(outside))
