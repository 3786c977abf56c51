"""The formulas of a symbolic problem, with its parameters filled in."""

import re

import casadi
import numpy as np
from casadi import SX

from elastic.modelling.formulas import full_formula
from elastic.problem import Problem
from elastic.written import Statement, describe_bounds

_MOST = 24  # constraints, and as many pairs
_OWN_TEXT = re.compile("[<>=≤≥⊥]")  # in the name of a constraint that has no label
_FACTOR = re.compile(r"(?<![\w.^/])(\d+(?:\.\d+)?)\*(?=[a-df-z](?![A-Za-z\d])|\()")  # 2*x is written 2x


def statement_of(problem: Problem, functions: casadi.Function, kinks: int) -> Statement:
    """`functions` gives the objective, the rows and the sides. The last `kinks` pairs are left out."""
    written, symbols = problem.written, SX.sym("v", problem.layout.size)
    expressions, entries = functions(symbols), casadi.vertsplit(symbols)
    names = {entries[k].element_hash(): name for name, k in problem.variable_index.items()}

    def text(position: int, sign: int = 1) -> str:
        return _FACTOR.sub(r"\1", full_formula(sign * expressions[position], names))

    rows = np.flatnonzero(np.isfinite(written.lower) | np.isfinite(written.upper)).tolist()
    lines = [
        (describe_bounds(text(1 + k), written.lower[k], written.upper[k]), written.names[k])
        for k in rows[:_MOST]
    ]
    first, count = 1 + len(written.names), problem.layout.n_pairs
    lines += [
        (f"0 ≤ {text(first + k)} ⊥ {text(first + count + k)} ≥ 0", written.pair_names[k])
        for k in range(min(count - kinks, _MOST))
    ]
    return Statement(
        objective=text(0, problem.sense),
        maximises=problem.sense < 0,
        constraints=tuple((formula, "" if _OWN_TEXT.search(name) else name) for formula, name in lines),
        omitted=len(rows) + count - kinks - len(lines),
    )
