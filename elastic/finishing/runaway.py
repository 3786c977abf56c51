"""Tells when a point only seems to be an answer, because the true one lies at infinity."""

from itertools import pairwise

import numpy as np

from elastic.arrays import Floats, largest
from elastic.nlp.branch import Branch, smaller_is_w
from elastic.nlp.monitor import Monitor
from elastic.nlp.newton import polish
from elastic.nlp.scaling import equilibrated
from elastic.nlp.units import natural_units
from elastic.problem import Problem
from elastic.records import Snapshot
from elastic.status import Outcome, Status

_FAR = 10.0  # natural units
_LOST = 1e10  # natural units
_UNMET = 1e-3  # of a row's own terms: a residual that is small only because they all are
_TINY = 1e-4  # natural units
_ROUNDING = 1e-14
_FURTHER_IN = 1e-3
_BOUND_IT = "Bound that variable to get an optimum."


def has_run_off(problem: Problem, v: Floats) -> bool:
    """Whether v is so large that rounding would hide any violation."""
    return largest(v / natural_units(problem)) > _LOST


def mirage(problem: Problem, v: Floats) -> Outcome | None:
    """Catches b·t = 1 with t² = 0, which a large b and a tiny t satisfy to any tolerance.

    The tiny variables of a row that does not really hold are heading for zero. Putting them there must not
    break another row.
    """
    if _farthest(problem, v) is None:
        return None
    with np.errstate(all="ignore"):
        slopes, unit = abs(problem.jacobian(v)), natural_units(problem)
        rounding = _ROUNDING * unit * ((problem.lower < v) & (v < problem.upper))
        terms, before = slopes @ (np.abs(v) + rounding), _excess(problem, v)
        fading = (slopes.T @ (before > _UNMET * terms) > 0) & (np.abs(v) < _TINY * unit)
        after = _excess(problem, np.clip(np.where(fading, 0.0, v), problem.lower, problem.upper))
        broken = after > _UNMET * np.maximum(terms, slopes @ (unit * ~fading))
    if has_run_off(problem, v):
        broken |= before > _UNMET * equilibrated(problem).row_unit
    if not broken.any():
        return None
    cause = (
        f"The iterates run off towards a feasible point that does not exist: the constraints hold only in "
        f"the limit as {_growing(problem, v)}."
    )
    return Outcome(
        Status.INFEASIBLE, cause, advice="Check the model for a constraint that cannot quite hold."
    )


def receding(problem: Problem, point: Snapshot, monitor: Monitor) -> Outcome | None:
    """Catches 1/x, which falls by less each time that x doubles, and never rises."""
    v = point.vector
    if (k := _farthest(problem, v)) is None:
        return None
    here = problem.objective(v) if point.finished else _height_at(problem, point, k, 1.0, monitor)
    beyond = _height_at(problem, point, k, 2.0, monitor)
    if not beyond <= here + _ROUNDING * abs(here):
        return None
    if not _falls_by_less_and_less(problem, point, k, monitor):
        return None
    cause = (
        f"The iterates run off towards an infimum that no point attains: the objective goes on improving, by "
        f"less and less, as {_growing(problem, v)}."
    )
    return Outcome(Status.LIMIT, cause, advice=_BOUND_IT, final=True)


def boundless(problem: Problem, v: Floats) -> Outcome | None:
    """Catches −log x, which falls too slowly for Ipopt to call it unbounded. The point has a way down."""
    if not has_run_off(problem, v) or _farthest(problem, v) is None:
        return None
    cause = f"The iterates run off: the objective goes on improving as {_growing(problem, v)}."
    return Outcome(Status.LIMIT, cause, advice=_BOUND_IT, final=True)


def _falls_by_less_and_less(problem: Problem, point: Snapshot, k: int, monitor: Monitor) -> bool:
    """On the way out to the point. Very far out rounding hides the falls, so it then looks further in."""
    share, noise = 1.0, 1e3 * _ROUNDING * abs(point.objective)
    while share * abs(point.vector[k]) >= _FAR * natural_units(problem)[k]:
        heights = [_height_at(problem, point, k, share / 2**n, monitor) for n in (3, 2, 1, 0)]
        falls = [*-np.diff(heights), 0.0]
        if not abs(falls[0]) <= noise:
            return all(early > late for early, late in pairwise(falls))
        share *= _FURTHER_IN
    return False


def _excess(problem: Problem, v: Floats) -> Floats:
    rows = problem.constraints(v)
    return np.abs(rows - np.clip(rows, problem.row_lower, problem.row_upper))


def _farthest(problem: Problem, v: Floats) -> int | None:
    """The author's variable that is furthest out on a side without a bound, if any is far."""
    design = problem.layout.x
    if problem.reports_design and np.isfinite(problem.upper[design] - problem.lower[design]).all():
        return None  # the state follows from a bounded design, and natural units are costly on a fine grid
    own = np.array(list(problem.variable_index.values()))
    open_ended = np.isinf(np.where(v > 0, problem.upper, problem.lower))
    distance = (open_ended * np.abs(v) / natural_units(problem))[own]
    return int(own[distance.argmax()]) if largest(distance) >= _FAR else None


def _growing(problem: Problem, v: Floats) -> str:
    k = _farthest(problem, v)
    name = next(name for name, index in problem.variable_index.items() if index == k)
    return f"{name} goes to {'∞' if v[k] > 0 else '−∞'}"


def _height_at(problem: Problem, point: Snapshot, k: int, factor: float, monitor: Monitor) -> float:
    """The best f on the point's branch with variable k held at a multiple of its value, or NaN."""
    scaled = equilibrated(problem, point.vector)
    u, known = scaled.inward(point.vector), scaled.multipliers_inward(point.multipliers)
    branch = Branch(scaled, smaller_is_w(problem, point.vector))
    branch.lower = branch.lower.copy()
    branch.lower[k] = branch.upper[k] = factor * u[k]
    found = polish(branch, u, known.rows, known.bounds, monitor, pivot=not point.finished, corrections=3)
    v = scaled.outward(found.v) if found else None
    return np.nan if v is None or mirage(problem, v) else problem.objective(v)
