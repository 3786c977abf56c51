"""The branches at a point, each with a direction of descent or the multipliers that rule one out."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import optimize

from elastic.arrays import Floats, Ints, Mask, largest
from elastic.examining.numerals import whole_numbers
from elastic.examining.working.equation import Equation
from elastic.examining.working.facts import Branch
from elastic.examining.working.solutions import Solutions
from elastic.stationarity.branching import UNCLEAR_SIGN, with_signs
from elastic.stationarity.fitting import FREE
from elastic.tolerances import EXACT, FAILS, ROUNDING
from elastic.undecided import Undecided, check


def branches(solutions: Solutions, pairs: Sequence[int], shown: Ints, whole: bool) -> tuple[Branch, ...]:
    """Every choice at these biactive pairs, while the others stay in their corners."""
    certificate, equation = solutions.certificate, solutions.equation
    if certificate.b_stationary is None:
        raise Undecided(certificate.reasons.get("b_stationary", "it was not tested"))
    found = []
    for choice in product((0, 1), repeat=len(pairs)):
        opened = [int(equation.sides(k)[side]) for k, side in zip(pairs, choice, strict=True)]
        conditions = [
            ", ".join(
                f"{equation.names.entry(k)} {'≥' if k in opened else '='} 0" for k in equation.sides(pair)
            )
            for pair in pairs
        ]
        symbols = tuple(equation.side_symbol(k, "yw"[side]) for k, side in zip(pairs, choice, strict=True))
        blank = Branch("; ".join(conditions) or "The whole linearised problem", symbols)
        try:
            found.append(_examined(solutions, blank, opened, shown, whole))
        except Undecided as reason:
            found.append(replace(blank, reason=str(reason)))
    descends = any(branch.descent for branch in found)
    covered = len(pairs) == len(certificate.biactive) and all(
        branch.multipliers is not None for branch in found
    )
    if descends if certificate.b_stationary else covered:
        raise Undecided(UNCLEAR_SIGN)
    return tuple(found)


def _examined(solutions: Solutions, blank: Branch, opened: list[int], shown: Ints, whole: bool) -> Branch:
    equation, stacked = solutions.equation, solutions.chosen
    if stacked is None or (stacked[opened] < 0).any():
        check(solutions.budget)
        system = solutions.system
        sides = system.pairs.ravel()
        signs = with_signs(system.signs, sides[~np.isin(system.bounds[sides], opened)], FREE)
        found = system.fit(signs)
        if found.fails and (way := system.descent(signs)) is not None:
            way = way[equation.columns]
            way[np.abs(way) <= EXACT * largest(way)] = 0.0
            if whole:
                way = _simplest(equation, way, equation.inequalities | np.isin(equation.sources, opened))
            return replace(blank, descent=equation.by_name(way), slope=float(equation.gradient @ way))
        if not found.holds:
            raise Undecided(UNCLEAR_SIGN)
        stacked = solutions.tidy(system.multipliers(found))
    values = solutions.as_written(stacked)
    return replace(blank, multipliers={equation.symbol(i): float(values[i]) for i in shown.tolist()})


def _simplest(equation: Equation, steepest: Floats, may_grow: Mask) -> Floats:
    """In small whole numbers: the steepest direction, or else one that moves few variables."""
    if neat := whole_numbers(steepest.tolist()):
        return np.array(neat)
    normals = equation.normals.toarray()
    both_ways = np.hstack([normals, -normals])
    found = optimize.linprog(
        np.append(equation.gradient, -equation.gradient) / (largest(equation.gradient) or 1.0),
        np.vstack([-both_ways[may_grow], np.ones(2 * steepest.size)]),
        np.append(np.zeros(may_grow.sum()), 1.0),
        both_ways[~may_grow],
        np.zeros((~may_grow).sum()),
    )
    if not found.success or not (neat := whole_numbers(np.subtract(*np.split(found.x, 2)).tolist())):
        return steepest
    way = np.array(neat)
    change, rounding = normals @ way, ROUNDING * (np.abs(normals) @ np.abs(way))
    feasible = (np.where(may_grow, -change, np.abs(change)) <= rounding).all()
    falls = equation.gradient @ way < -FAILS * ((np.abs(equation.gradient) + equation.drift) @ np.abs(way))
    return way if feasible and falls else steepest
