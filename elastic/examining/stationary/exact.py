"""Every stationary point of a quadratic objective under linear constraints, without rounding.

On each pattern, stationarity is a system of linear equations and inequalities in (1, v, multipliers). Its
solutions form a polyhedron, and the shadow of that in v is a point or a part of a continuum.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from elastic.examining.stationary.candidates import Candidate, Candidates
from elastic.examining.stationary.cone import Arithmetic, Cone, Vector, lowest_terms, negated, whole
from elastic.examining.stationary.patterns import Held, Patterns, cost
from elastic.examining.stationary.polyhedra import as_point, connected
from elastic.examining.stationary.rational import Quadratic
from elastic.problem import Problem
from elastic.undecided import Undecided, check
from elastic.work import Budget

ROUNDED = "some coefficients are rounded, and what is stationary depends on their last digits"


def solve_exactly(problem: Problem, quadratic: Quadratic, patterns: Patterns, budget: Budget) -> Candidates:
    system = _System(problem.layout.size, quadratic, patterns)
    arithmetic = Arithmetic(budget.half(), watchful=quadratic.rounded)
    sets: set[frozenset[Vector]] = set()
    outcome = Candidates()
    try:
        try:
            sets.update(system.solutions(arithmetic))
        except Undecided as reason:
            outcome.doubt = str(reason)
        arithmetic.budget = budget
        outcome.found.extend(connected(arithmetic, sets, list(problem.variable_index.values())))
    except Undecided as reason:
        return Candidates(
            outcome.found or [Candidate(as_point(max(s))) for s in sets if len(s) == 1], str(reason)
        )
    except OverflowError:
        outcome.doubt = "a stationary point lies beyond the range of floating-point numbers"
    return Candidates(outcome.found, outcome.doubt or ROUNDED * arithmetic.doubtful)


class _System:
    """Rows over (1, v, multipliers), with a multiplier for each entry of (v, constraints)."""

    def __init__(self, size: int, quadratic: Quadratic, patterns: Patterns) -> None:
        self._size, self._patterns = size, patterns
        bodies = quadratic.bodies
        self._width = 1 + size + len(bodies)
        self._one = self._row({0: Fraction(1)})
        self._multiplier = [self._row({1 + size + k: Fraction(1)}) for k in range(len(bodies))]

        self._gap = {  # an entry less one of its limits
            (k, limit): self._row({0: -level} | {1 + j: value for (j,), value in bodies[k].items()})
            for (k, limit), level in quadratic.levels.items()
        }
        self._feasible = [
            gap if limit == patterns.lower[k] else negated(gap) for (k, limit), gap in self._gap.items()
        ]

        self._stationary = []
        for j in range(size):
            entries = {1 + size + k: -body[(j,)] for k, body in enumerate(bodies) if (j,) in body}
            for term, value in quadratic.objective.items():
                if j in term:
                    entries[1 + sum(term) - j if len(term) == 2 else 0] = value * term.count(j)
            self._stationary.append(self._row(entries))

    def _row(self, entries: Mapping[int, Fraction]) -> Vector:
        return whole([Fraction(entries.get(k, 0)) for k in range(self._width)])

    def solutions(self, arithmetic: Arithmetic) -> Iterator[frozenset[Vector]]:
        """The generators of each pattern's stationary points, where it has any."""
        return self._below(Cone.everything(arithmetic, self._width).where(self._stationary), 0, ())

    def _below(self, cone: Cone, depth: int, held: tuple[Held, ...]) -> Iterator[frozenset[Vector]]:
        """Equations are imposed on the way down, where patterns share them, and inequalities at the end."""
        check(cone.arithmetic.budget)
        if not any(line[0] for line in cone.lines):  # the equations contradict each other
            return
        if depth == len(self._patterns.choices):
            yield from self._shadow(cone, held)
            return
        choice = self._patterns.choices[depth]
        for option in choice.options:
            if cost(held + option) <= self._patterns.room:
                loose = set(choice.indices) - {one.index for one in option}
                zero = [
                    *(self._gap[one.index, one.level] for one in option),
                    *(self._multiplier[k] for k in loose),
                ]
                yield from self._below(cone.where(zero), depth + 1, held + option)

    def _shadow(self, cone: Cone, held: tuple[Held, ...]) -> Iterator[frozenset[Vector]]:
        signs = [tuple(one.sign * entry for entry in self._multiplier[one.index]) for one in held if one.sign]
        for row in (self._one, *self._feasible, *signs):
            cone = cone.cut(row, equation=False)
            if not any(ray[0] for ray in cone.rays):
                return
        shadows = (
            vector[: 1 + self._size] for vector in (*cone.rays, *cone.lines, *map(negated, cone.lines))
        )
        yield frozenset(lowest_terms(shadow) for shadow in shadows if any(shadow))
