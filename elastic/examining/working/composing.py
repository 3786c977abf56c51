"""`working` and `multiplier_set`: which parts a point gets, and how much of a large model."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from elastic import claims
from elastic.arrays import Floats, Ints
from elastic.examining.working.branches import branches
from elastic.examining.working.equation import Equation, Names, violations
from elastic.examining.working.facts import Picked
from elastic.examining.working.record import Working
from elastic.examining.working.sets import MultiplierSet, class_of
from elastic.examining.working.solutions import Solutions
from elastic.problem import Problem
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.stationarity.linearisation import Linearisation
from elastic.stationarity.points import PointLike, as_vector
from elastic.undecided import Undecided, budget_for

# What fits on a page.
MAX_VARIABLES, MAX_ACTIVE = 12, 24
MAX_BRANCHING = 4  # biactive pairs
_EQUATIONS, _DEPENDENCIES, _VIOLATIONS = 6, 6, 12


@np.errstate(all="ignore")
def working(
    problem: Problem,
    point: PointLike,
    *,
    pair: int | str | None = None,
    certificate: Certificate | None = None,
) -> Working:
    """Work out the verdict at a point as one would on paper, in the author's names and scale.

    Parameters
    ----------
    problem
        The problem.
    point
        Values by name, a step, a result or a vector. It need not be feasible or stationary.
    pair
        The pair to begin with, by its name or its position from 0. A model that is too large for a page is
        worked for this pair alone. The default is the pair with the weakest multipliers.
    certificate
        The point's certificate, which saves computing it again.

    Returns
    -------
    Working
        Print it, or call its `html`, `latex` or `summary`.

    Raises
    ------
    InputError
        If the point does not fit the problem, or there is no such pair.

    Examples
    --------
    >>> problem = elastic.parse("var x, y, w; min (x - 2)^2 + y + w; budget: 2*x <= 2; y complements w")
    >>> budget = elastic.working(problem, {"x": 1, "y": 0, "w": 0}).constraints[0]
    >>> budget.name, budget.multiplier
    ('budget', 1.0)
    """
    asked = None if pair is None else problem.pair_position(pair)
    v, certificate, linear = examined(problem, point, certificate)
    small = len(problem.variable_index) <= MAX_VARIABLES
    blank = Working(
        certificate=certificate,
        variables=problem.variables(v) if small else {},
        maximises=problem.sense < 0,
        whole=small,
        statement=problem.statement() if small else None,
    )
    if not certificate.feasible:
        worst, count = violations(problem, v, _VIOLATIONS)
        if worst or linear:
            return replace(blank, violations=worst, violated=count)
    if linear is None:
        return replace(blank, gaps={"constraints": "the model cannot be evaluated here"})
    blank = _at_feasible_point(
        blank, linear, _weakest_pair(problem, v, certificate) if asked is None else asked
    )
    return replace(
        blank, sets=tuple(sorted(blank.sets, key=lambda found: (found.pair != asked, _strength(found))))
    )


@np.errstate(all="ignore")
def multiplier_set(
    problem: Problem, point: PointLike, k: int | str, *, certificate: Certificate | None = None
) -> MultiplierSet:
    """Find every (η̂_y, η̂_w) that one pair has in some solution of the stationarity equation.

    Parameters
    ----------
    problem
        The problem.
    point
        Values by name, a step, a result or a vector.
    k
        The pair, by its name or its position from 0.
    certificate
        The point's certificate, which saves computing it again.

    Returns
    -------
    MultiplierSet
        A convex set in the plane, with its `shape`, `vertices`, `rays` and `sentence`.

    Raises
    ------
    InputError
        If the point does not fit the problem, or there is no such pair.

    Examples
    --------
    >>> problem = elastic.parse("var y, w, z; min y + w - z; z <= 4*y; z <= 4*w; p: y complements w")
    >>> found = elastic.multiplier_set(problem, {"y": 0, "w": 0, "z": 0}, "p")
    >>> found.shape, found.strongest
    ('segment', 'M')
    """
    k = problem.pair_position(k)
    _, certificate, linear = examined(problem, point, certificate)
    blank = _blank_set(Names(problem), certificate, k)
    if linear is None or certificate.multipliers is None:
        return blank
    equation = Equation(linear, linear.activity())
    return Solutions(linear, equation, certificate, budget_for(None)).multiplier_set(blank)


def _strength(found: MultiplierSet) -> tuple[int, ...]:
    """The pair that decides the class comes out weakest."""
    if found.chosen is None:
        return ()
    chosen = class_of(*found.chosen)
    return "WCMS".index(chosen), "WCMS".index(found.strongest or chosen)


def examined(
    problem: Problem, point: PointLike, given: Certificate | None
) -> tuple[Floats, Certificate, Linearisation | None]:
    """The vector, its certificate, and its derivatives if there are any."""
    v, linear = as_vector(problem, point), None
    objective = problem.sense * problem.objective(v)
    with suppress(Undecided):
        linear = Linearisation(problem, v) if np.isfinite(objective) else None
    given = given or getattr(point, "certificate", None)  # a result has its own
    if given and linear and np.isclose(objective, given.objective, rtol=1e-9, atol=1e-12):
        feasible = claims.feasible(problem, v)
        if feasible == given.feasible and given.biactive == tuple(linear.activity().biactive) * feasible:
            return v, given, linear
    # A finished step earns more trust than its bare vector, and a membrane's design is not solved twice.
    return v, certify(problem, v if isinstance(point, Mapping) else point), linear


def _weakest_pair(problem: Problem, v: Floats, certificate: Certificate) -> int | None:
    """The biactive pair with the weakest multipliers, or else the pair that is nearest to its corner."""
    at, found = problem.layout, certificate.multipliers
    if not certificate.biactive:
        return int(np.maximum(v[at.y], v[at.w]).argmin()) if at.n_pairs else None
    if found is None:
        return certificate.biactive[0]
    sides = {k: (found.eta_y[k], found.eta_w[k]) for k in certificate.biactive}
    return min(sides, key=lambda k: ("WCMS".index(class_of(*sides[k])), min(sides[k])))


def _blank_set(names: Names, certificate: Certificate, k: int) -> MultiplierSet:
    at, reason = names.problem.layout, ""
    if certificate.stationarity == "none":
        reason = f"the point is {'not stationary' if certificate.feasible else 'infeasible'}"
    elif certificate.multipliers is None:
        reason = certificate.reasons.get("stationarity", "the point was not examined")
    biactive = k in certificate.biactive
    return MultiplierSet(
        pair=int(k),
        name=names.pairs[k],
        sides=(names.entry(at.y.start + k), names.entry(at.w.start + k)),
        biactive=biactive,
        projection=biactive and len(certificate.biactive) > 1,
        empty=certificate.stationarity == "none",
        reason=reason,
    )


def _at_feasible_point(blank: Working, linear: Linearisation, pair: int | None) -> Working:
    certificate, v = blank.certificate, linear.v
    equation = Equation(linear, linear.activity())
    whole = blank.whole and equation.sources.size <= MAX_ACTIVE
    solutions = Solutions(linear, equation, certificate, budget_for(None))
    parts: dict[str, Any] = {"gaps": {}}

    @contextmanager
    def attempting(part: str) -> Iterator[None]:
        try:
            yield
        except Undecided as reason:
            parts["gaps"][part] = str(reason)

    equations, shown = np.arange(equation.columns.size), np.arange(equation.sources.size)
    drawn = branching = certificate.biactive
    if not whole:
        equation.plain_pair = pair
        equations, shown = _around(equation, pair)
        drawn = () if pair is None else (pair,)
        parts["variables"] = {equation.variable(j): float(v[equation.columns[j]]) for j in equations.tolist()}
    if pair is not None and not (whole and len(branching) <= MAX_BRANCHING):
        branching = (pair,) * (pair in branching)
        sides = {equation.names.entry(k): float(v[k]) + 0.0 for k in equation.sides(pair).tolist()}
        parts["picked"] = Picked(int(pair), equation.names.pairs[pair], sides, bool(branching))

    values = None if solutions.chosen is None else solutions.as_written(solutions.chosen)
    if certificate.licq is False:
        with attempting("dependencies"):
            near = np.isin(np.arange(equation.sources.size), shown)
            parts["dependencies"] = solutions.dependencies(near, _DEPENDENCIES)
            parts["family"] = solutions.family() if whole else None
    if values is not None:
        blanks = (_blank_set(equation.names, certificate, k) for k in drawn)
        parts["sets"] = tuple(
            solutions.multiplier_set(
                replace(
                    empty,
                    symbols=(equation.side_symbol(empty.pair, "y"), equation.side_symbol(empty.pair, "w")),
                )
            )
            for empty in blanks
        )
    if branching or (whole and not certificate.biactive):
        with attempting("branches"):
            named = shown if whole else shown[np.isin(equation.sources[shown], equation.sides(branching[0]))]
            parts["branches"] = branches(solutions, branching, named, whole)
    return replace(
        blank,
        whole=whole,
        gradient={equation.variable(j): float(equation.gradient[j]) for j in equations.tolist()},
        constraints=tuple(equation.constraint(i, values) for i in shown.tolist()),
        active=equation.sources.size,
        held=len(certificate.biactive) - len(branching),
        **parts,
    )


def _around(equation: Equation, pair: int | None) -> tuple[Ints, Ints]:
    """The shortest equations that the pair's multipliers enter, and every constraint in them."""
    if pair is None:
        return np.zeros(0, dtype=np.intp), np.zeros(0, dtype=np.intp)
    by_variable = equation.normals.tocsc()
    lengths = np.diff(by_variable.indptr)
    sides = equation.sides(pair)
    entered = [equation.lift[[side]].nonzero()[1] for side in sides]
    # Each side's shortest equation comes first, so that neither is left out.
    ranked = sorted(
        (place, lengths[j], j) for js in entered for place, j in enumerate(js[np.argsort(lengths[js])])
    )
    equations, shown = set[int](), set(np.flatnonzero(np.isin(equation.sources, sides)).tolist())
    for _, _, j in ranked:
        more = shown | set(by_variable.indices[by_variable.indptr[j] : by_variable.indptr[j + 1]].tolist())
        if len(equations) < _EQUATIONS and len(more) <= MAX_ACTIVE:
            equations, shown = equations | {int(j)}, more
    return np.array(sorted(equations), dtype=np.intp), np.array(sorted(shown), dtype=np.intp)
