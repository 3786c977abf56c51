"""Marks a student's multipliers: whether they solve the stationarity equation, and what they show."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from elastic.arrays import Floats, largest
from elastic.examining.numerals import numeral, vector
from elastic.examining.working.composing import examined
from elastic.examining.working.equation import Equation
from elastic.examining.working.sets import class_of
from elastic.examining.working.typed import by_position
from elastic.problem import Problem
from elastic.records import Record
from elastic.stationarity.certificate import Certificate, Stationarity
from elastic.stationarity.points import PointLike
from elastic.tolerances import CLEAR, EXACT, HOLDS

_LARGEST = 1e3  # times the gradient: larger terms that cancel earn no more room
_ROUNDED = 1e-2  # a smaller miss looks like a decimal that was cut short
_TOLD = 3  # faults in the sentence
_CLASS_NAMES = {
    "S": "strongly stationary (S)",
    "M": "M-stationary",
    "C": "C-stationary",
    "W": "weakly stationary (W)",
}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MultiplierCheck(Record):
    """What `check_multipliers` found.

    Attributes
    ----------
    holds
        Whether the multipliers solve the equation, with no negative multiplier on an inequality.
    stationarity
        The strongest class that these multipliers show, or "none" if they do not hold.
    sentence
        The verdict in words. It says so if other multipliers show more.
    faults
        A sentence for each row or sign that fails.
    residuals
        For each variable whose row fails, ∂f minus what the multipliers give.
    pairs
        The (η̂_y, η̂_w) that were given for each biactive pair.
    point_stationarity
        The class of the point itself.
    """

    holds: bool = False
    stationarity: Stationarity = "none"
    sentence: str = ""
    faults: tuple[str, ...] = ()
    residuals: Mapping[str, float] = field(default_factory=dict)
    pairs: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    point_stationarity: Stationarity

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return self.sentence

    def __repr__(self) -> str:
        return f"<MultiplierCheck: holds={self.holds}, stationarity={self.stationarity}>"


@np.errstate(all="ignore")
def check_multipliers(
    problem: Problem,
    point: PointLike,
    multipliers: Mapping[str, Any] | str,
    *,
    certificate: Certificate | None = None,
) -> MultiplierCheck:
    """Check multipliers that someone has worked out by hand.

    The equation is that of `working`: ∇f is the sum of each multiplier times its gradient. An inequality is
    read as c ≥ 0, so its multiplier is nonnegative. Each row must hold to a millionth of its terms.

    Parameters
    ----------
    problem
        The problem.
    point
        Values by name, a step, a result or a vector.
    multipliers
        A number for each constraint, and (η̂_y, η̂_w) for each pair, by name. A name that is left out gets 0.
        A number may be text, such as "-1/3". The working's symbols, such as "λ₁", serve as names too.
        All of it may be one text, such as "budget = 1/2, p = (0, 1)".
    certificate
        The point's certificate, which saves computing it again.

    Returns
    -------
    MultiplierCheck
        With `holds`, `sentence`, and the class that the multipliers show as `stationarity`.

    Raises
    ------
    InputError
        If a name is not the problem's, or a value is not a number.

    Examples
    --------
    >>> problem = elastic.parse("var x, y, w; min (x - 2)^2 + w; budget: 2*x <= 2; p: y complements w")
    >>> point = {"x": 1, "y": 0, "w": 0}
    >>> elastic.check_multipliers(problem, point, {"budget": 1, "p": (0, 1)}).stationarity
    'S'
    >>> print(elastic.check_multipliers(problem, point, {"budget": 2, "p": (0, 1)}))
    These multipliers do not hold. In the row of x, ∇f has −2, but they give −4.
    """
    _, certificate, linear = examined(problem, point, certificate)
    equation = Equation(linear, linear.activity()) if linear and certificate.feasible else None
    of_rows, of_pairs = by_position(problem, equation, multipliers)
    names = problem.written.pair_names
    pairs = {names[k]: (float(of_pairs[k, 0]), float(of_pairs[k, 1])) for k in certificate.biactive}
    blank = MultiplierCheck(pairs=pairs, point_stationarity=certificate.stationarity)
    if linear is None or equation is None:
        why = "is not feasible" if linear else "is not one where the model and its derivatives are finite"
        return replace(blank, sentence=f"The point {why}, so no multipliers can show that it is stationary.")

    at, authors = problem.layout, equation.authors
    given = np.concatenate([np.zeros(at.n_x), *of_pairs.T, np.zeros(at.n_z + at.rows)])[equation.sources]
    given[authors >= 0] = of_rows[authors[authors >= 0]]
    total, terms = (
        equation.normals.T @ given,
        abs(equation.normals).T @ np.abs(given) + np.abs(equation.gradient),
    )
    miss = equation.gradient - total
    units = linear.unit[equation.columns]
    overall = largest((np.abs(equation.gradient) + equation.drift) * units) / units
    allowed = CLEAR * np.minimum(terms, _LARGEST * overall) + EXACT * (overall + terms)
    failing = np.flatnonzero(~(np.abs(miss) <= allowed + HOLDS * equation.drift) | np.isinf(terms)).tolist()
    faults = [*_wrong_signs(equation, given), *_not_active(equation, of_rows, of_pairs)]
    faults += [
        f"In the row of {equation.variable(j)}, ∇f has {numeral(equation.gradient[j])}, "
        f"but they give {numeral(total[j])}."
        for j in failing
    ]
    if faults:
        told = " ".join(faults[:_TOLD]) + f" There are {len(faults):,} faults in all." * (len(faults) > _TOLD)
        close = len(failing) == len(faults) and (np.abs(miss) <= _ROUNDED * terms)[failing].all()
        advice = " They are close, so give fractions or more digits." * bool(close)
        residuals = {equation.variable(j): float(miss[j]) for j in failing}
        sentence = f"These multipliers do not hold. {told}{advice}"
        return replace(blank, sentence=sentence, faults=tuple(faults), residuals=residuals)
    return _passed(blank)


def _passed(blank: MultiplierCheck) -> MultiplierCheck:
    weakest = min(blank.pairs, key=lambda name: "WCMS".index(class_of(*blank.pairs[name])), default=None)
    shown: Any = "S" if weakest is None else class_of(*blank.pairs[weakest])
    actual = blank.point_stationarity
    if actual == "unknown":
        said = "These multipliers solve the equation to six digits, too few to settle this point's class."
        return replace(blank, holds=True, stationarity="unknown", sentence=said)
    if actual == "none" or "WCMS".index(shown) > "WCMS".index(actual):
        fault = (
            f"They solve the equation to six digits, but no multipliers of class {shown} solve it exactly."
        )
        return replace(blank, sentence=f"These multipliers do not hold. {fault}", faults=(fault,))
    said = f"These multipliers solve the equation, and show that the point is {_CLASS_NAMES[shown]}."
    if weakest is not None and shown != "S":
        said += f" They show no more, since the pair {weakest} has {vector(blank.pairs[weakest])}."
    if shown != actual:
        said += f" Other multipliers show that it is {_CLASS_NAMES[actual]}."
    return replace(blank, holds=True, stationarity=shown, sentence=said)


def _wrong_signs(equation: Equation, given: Floats) -> Iterator[str]:
    for i in np.flatnonzero(equation.inequalities & (given < 0)).tolist():
        name = equation.constraint(i).name
        yield f"The multiplier of “{name}” is {numeral(given[i])}, but an inequality needs one ≥ 0."


def _not_active(equation: Equation, of_rows: Floats, of_pairs: Floats) -> Iterator[str]:
    written = equation.names.problem.written
    for k in np.setdiff1d(np.flatnonzero(of_rows), equation.authors).tolist():
        why = "is not active" if np.isfinite([written.lower[k], written.upper[k]]).any() else "adds no limit"
        yield f"“{written.names[k]}” {why}, so its multiplier must be 0."
    for pair, side in np.argwhere(of_pairs).tolist():
        if not equation.activity.bound_side[k := int(equation.sides(pair)[side])]:
            name, symbol = written.pair_names[pair], equation.side_symbol(pair, "yw"[side])
            yield f"In the pair {name}, {equation.names.entry(k)} is positive, so {symbol} must be 0."
