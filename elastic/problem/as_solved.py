"""The model as written, for a problem whose author wrote it in the form in which it is solved."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from elastic.arrays import Floats, Ints
from elastic.problem.functions import Functions
from elastic.written import Evaluation, Terms, Written, describe_bounds, separate_limits


def as_solved(
    problem: Functions, variables: Mapping[str, int], rows: Sequence[str | None], pairs: Sequence[str]
) -> Written:
    at, own = problem.layout, {k: name for name, k in variables.items()}
    bounded = np.isfinite(problem.lower) | np.isfinite(problem.upper)
    bounded[at.y.start : at.w.stop] = False  # those belong to the pairs
    bounds = [
        (k, *limits)
        for k in np.flatnonzero(bounded).tolist()
        for limits in separate_limits(float(problem.lower[k]), float(problem.upper[k]))
    ]
    names = [describe_bounds(own.get(k, f"v{k}"), lower, upper) for k, lower, upper in bounds]
    names += [name or f"row {k}" for k, name in enumerate(rows)]
    source, lower, upper = np.array(bounds).reshape(-1, 3).T
    source = np.append(source, at.size + np.arange(at.rows)).astype(np.intp)
    lower, upper = np.append(lower, problem.row_lower), np.append(upper, problem.row_upper)
    limited, evaluate = (np.isfinite(lower), np.isfinite(upper)), partial(_evaluate, problem, source)
    return Written(names, lower, upper, source, np.ones(source.size), *limited, pairs, evaluate)


def _evaluate(problem: Functions, source: Ints, v: Floats) -> Evaluation:
    """Without the formulas, a function's terms are taken to be those of its tangent."""

    def terms(value: Floats, slopes: Any) -> Terms:
        return Terms.of_sums(value, abs(slopes) @ np.abs(v) + np.abs(value - slopes @ v))

    objective = terms(np.array([problem.objective(v)]), problem.gradient(v)[None])
    rows = terms(problem.constraints(v), problem.jacobian(v))
    every = Terms.of_sums(np.append(v, rows.value), np.append(np.abs(v), rows.size))
    return Evaluation(objective, every[source], every[problem.layout.y], every[problem.layout.w])
