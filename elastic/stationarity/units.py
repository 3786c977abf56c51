"""The units in which the certificate does its linear algebra.

No choice changes what is true at a point, but a poor one lets rounding decide. Natural units are only an
estimate, so they replace the author's only where the model's constant coefficients show them to be better.
"""

from weakref import WeakKeyDictionary

import numpy as np

from elastic.arrays import Floats, Ints
from elastic.nlp.units import natural_units, probe
from elastic.problem import Problem

_TOLERABLE = 1e3  # between two coefficients of one row: the tolerances leave room for that much
_WORTHWHILE = 10.0  # the factor by which other units must narrow that

_known: WeakKeyDictionary[Problem, Floats] = WeakKeyDictionary()


def balanced_units(problem: Problem) -> Floats:
    if problem not in _known:
        with np.errstate(all="ignore"):
            _known[problem] = _choose(problem)
    return _known[problem].copy()


def _choose(problem: Problem) -> Floats:
    own = np.ones(problem.layout.size)
    if problem.has_unique_state or problem.formulas() is None:  # it is taken as its class has scaled it
        return own
    rows, columns, sizes = _constant_coefficients(problem)
    if (unevenness := _widest_ratio(rows, sizes)) <= _TOLERABLE:
        return own
    unit = np.exp2(np.round(np.log2(natural_units(problem))))
    return unit if _WORTHWHILE * _widest_ratio(rows, sizes * unit[columns]) < unevenness else own


def _constant_coefficients(problem: Problem) -> tuple[Ints, Ints, Floats]:
    """Their rows, columns and sizes. The roots of f's curvatures count as one more row.

    A slope of f does not count, since it is small wherever the start is close to the answer.
    """
    at, pattern = problem.layout, problem.jacobian_pattern

    def coefficients(v: Floats) -> Floats:
        curvatures = problem.hessian(v, 1.0, np.zeros(at.rows)).diagonal()
        return np.append(np.abs(problem.jacobian_values(v)), np.abs(curvatures) ** 0.5)

    sizes, start = coefficients(problem.start), problem.start
    rows, columns = (
        np.append(pattern.rows, np.full(at.size, at.rows)),
        np.append(pattern.cols, range(at.size)),
    )
    elsewhere = coefficients(probe(problem, start, np.maximum(1.0, np.abs(start))))
    # A variable's only coefficient gives it no unit: that may as well be a small number on purpose.
    mentions = np.bincount(columns[sizes > 0], minlength=at.size) + (problem.gradient(start) != 0)
    named = np.isin(columns, list(problem.variable_index.values()))
    kept = named & (sizes > 0) & (sizes == elsewhere) & ((mentions[columns] > 1) | (rows == at.rows))
    return rows[kept], columns[kept], sizes[kept]


def _widest_ratio(rows: Ints, sizes: Floats) -> float:
    most = np.zeros(rows.max(initial=0) + 1)
    np.maximum.at(most, rows, sizes)
    return float(np.max(most[rows] / sizes, initial=1.0))
