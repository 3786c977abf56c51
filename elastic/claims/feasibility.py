"""Feasible: the point is within rounding of its bounds and pairs, and there every row holds."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Mask
from elastic.claims import terms
from elastic.claims.terms import DENSE
from elastic.problem import Problem
from elastic.tolerances import CLEAR, FAR, HOLDS, NEARBY, ROUNDING, TINY
from elastic.written import Terms


class Doubt(Enum):
    """Why a row that seems to hold proves nothing."""

    UNDERFLOW = auto()
    SWAMPED = auto()  # its constant is lost beside huge variables


@dataclass(frozen=True)
class Violation:
    """The worst that stands against a point: a `row` of (g, F), or a `column` of v that is out of place."""

    row: int | None
    column: int | None
    excess: float
    relative: float  # to its terms
    doubt: Doubt | None = None


def feasible(problem: Problem, v: Floats) -> bool:
    """Whether every bound, pair and row is shown to hold at v, and the objective has a value there."""
    with np.errstate(all="ignore"):
        return violation(problem, v) is None and bool(np.isfinite(problem.objective(v)))


def violation(problem: Problem, v: Floats, *, far_out: bool = False) -> Violation | None:
    """What keeps v from being feasible, if anything. With `far_out`, constants may be lost in rounding."""
    if not np.isfinite(v).all():
        return Violation(None, int(np.isfinite(v).argmin()), np.inf, np.inf)
    with np.errstate(all="ignore"):
        slack, slopes = problem.is_slack, terms.lasting_slopes(problem, v)
        exact = on_bounds_and_pairs(problem, v, slack, slopes)
        moved = np.abs(exact - v) / terms.span(v) * ~slack  # the row of a slack answers for its move
        if moved[k := int(moved.argmax())] > HOLDS:
            return Violation(None, k, float(abs(exact[k] - v[k])), float(moved[k]))

        excess, size = terms.row_excess(problem, exact), terms.row_terms(problem, exact, slopes)
        # Or else u − v ≥ 1 and v − u ≥ 0 would both hold once u and v are large enough.
        play = np.minimum(HOLDS * np.abs(exact), CLEAR + terms.SAFETY * ROUNDING * np.abs(exact))
        allowed = np.nan_to_num(slopes @ play + HOLDS * np.abs(problem.constraints(exact)), posinf=0.0)
        if (excess > allowed).any():
            allowed += _noise_of_zeros(problem, exact, slack, slopes, allowed)
        if ((excess > allowed) & (excess <= CLEAR * terms.span(size))).any():
            allowed += _rounding_as_written(problem, exact, slack)
        if (broken := excess > allowed).any():
            relative = np.where(broken, np.nan_to_num(excess / size, nan=np.inf), 0.0)
            return Violation(k := int(relative.argmax()), None, float(excess[k]), float(relative[k]))

        # A pole that cancels, as in x/x, shows only in the formulas as written, which are slow to prepare.
        if v.size <= DENSE and np.isfinite(problem.objective(exact)) and problem.written.at(exact).outside:
            return Violation(None, None, np.inf, np.inf)
        doubts = {Doubt.UNDERFLOW: _underflowed(problem, exact, size)}
        if not far_out:
            doubts[Doubt.SWAMPED] = _swamped(problem, exact, size)
    return next(
        (
            Violation(int(rows.argmax()), None, 0.0, 0.0, doubt)
            for doubt, rows in doubts.items()
            if rows.any()
        ),
        None,
    )


def on_bounds_and_pairs(problem: Problem, v: Floats, slack: Mask, slopes: sparse.csr_array) -> Floats:
    """The point within its bounds, with the lesser side of each pair at zero. A slack has its row's scale."""
    at, exact = problem.layout, np.clip(v, problem.lower, problem.upper)
    scale = np.where(slack, terms.column_least(slopes, slopes @ (terms.span(v) * ~slack)), 1.0)
    opening = np.nan_to_num(exact / scale)
    shut_w = opening[at.w] < opening[at.y]
    exact[at.w][shut_w] = exact[at.y][~shut_w] = 0.0
    return exact


def _noise_of_zeros(
    problem: Problem, v: Floats, slack: Mask, slopes: sparse.csr_array, allowed: Floats
) -> Floats:
    """What may be left of a row such as a − b = 0 where a and b are both meant to be zero.

    The row must really hold with its small variables at zero, or be affine with a constant that is rounding.
    Their noise must not matter to any other row, as t matters to b·t = 1 however small it is.
    """
    small, affine = np.abs(v) <= NEARBY, terms.affine_rows(problem, v)
    # A slack's own noise is no excuse, or a side that is scaled down far enough would always count as zero.
    reach = slopes @ (1.0 * ~slack)
    left = terms.row_excess(problem, np.where(small, 0.0, v))
    rounded = left <= allowed + np.minimum(ROUNDING * reach, HOLDS)
    vanishes = np.where(affine, rounded, terms.holds_without_small_variables(problem, v))
    harmless = terms.column_least(slopes, np.where(vanishes, np.inf, allowed))
    noise = slopes @ (np.minimum(np.minimum(terms.SAFETY * np.abs(v), HOLDS), harmless) * small)
    noise += affine * (slopes @ (np.minimum(ROUNDING, harmless) * ~slack))
    return vanishes * np.minimum(np.minimum(noise, HOLDS * reach), CLEAR)


def _rounding_as_written(problem: Problem, v: Floats, slack: Mask) -> Floats:
    """The rounding of terms that cancel and have no slope to show for it, as in cos(x) − 0.1·3/0.3."""
    written, at, pattern = problem.written, problem.layout, problem.jacobian_pattern
    found, bounds = written.at(v), np.zeros(v.size + at.rows)

    def of(each: Terms) -> Floats:
        return np.nan_to_num(np.minimum(terms.SAFETY * each.rounding, CLEAR * each.size), posinf=0.0)

    bounds[written.source] = of(found.rows) / np.abs(written.slope)
    bounds[at.y], bounds[at.w] = of(found.y), of(found.w)
    return bounds[v.size :] + np.bincount(pattern.rows, (bounds[: v.size] * slack)[pattern.cols], at.rows)


def row_errors(problem: Problem, v: Floats) -> Floats:
    """How far each row may really be beyond its limits: by its excess, and by what rounding hides."""
    hidden = _rounding_as_written(problem, v, problem.is_slack) if v.size <= DENSE else 0.0
    return terms.row_excess(problem, v) + ROUNDING * np.abs(problem.constraints(v)) + hidden


def _underflowed(problem: Problem, v: Floats, size: Floats) -> Mask:
    """Rows on a limit with no terms left, which a variable in them has stopped moving, as in exp(−1000)."""
    at = problem.jacobian_pattern
    empty = (size < TINY) & ((problem.row_lower == 0) | (problem.row_upper == 0))
    suspects = empty[at.rows] & (v[at.cols] != 0)
    if not suspects.any() or problem.formulas() is None:  # only a formula's pattern has no entry to spare
        return np.zeros(size.size, dtype=bool)
    dead = suspects & (np.abs(problem.jacobian_values(terms.beside(v))) < TINY)
    return np.bincount(at.rows[dead], minlength=size.size) > 0


def _swamped(problem: Problem, v: Floats, size: Floats) -> Mask:
    """Rows such as a − b = 1, which any two huge numbers satisfy to rounding."""
    if not (huge := np.abs(v) >= FAR).any():
        return np.zeros(size.size, dtype=bool)
    values, rest = problem.constraints(v), terms.row_excess(problem, np.where(huge, 0.0, v))
    room = np.minimum(values - problem.row_lower, problem.row_upper - values)
    return (rest > CLEAR) & (np.maximum(rest, room) < HOLDS * size) & (size >= FAR)
