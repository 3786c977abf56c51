"""The immutable records of a run: points, outer steps, the finish, escapes and attempts."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import singledispatch

import numpy as np

from elastic.arrays import Floats, frozen, largest
from elastic.formatting import objective_text
from elastic.layout import Layout


@singledispatch
def html_of(record: object) -> str | None:
    """What Jupyter shows. `elastic.display` registers each kind, so that no record imports it."""
    return None


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """Holds read-only copies of the arrays that it is given."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                object.__setattr__(self, field.name, frozen(value))

    def _repr_html_(self) -> str | None:
        return html_of(self)


@dataclass(frozen=True, eq=False, kw_only=True)
class Point(Record):
    """The design x, the two sides y and w of every pair, and the other state variables z."""

    x: Floats
    y: Floats
    w: Floats
    z: Floats

    @property
    def vector(self) -> Floats:
        return np.concatenate([self.x, self.y, self.w, self.z])


@dataclass(frozen=True, eq=False, kw_only=True)
class Multipliers(Record):
    """MPCC multipliers of the minimised f:  ∇f + ∇gᵀg + ∇Fᵀtheta = (x, eta_y, eta_w, z).

    `eta_y` and `eta_w` are the paper's η̂, signed so that nonnegative is good. `x` and `z` belong to
    the bounds: positive on a lower bound and negative on an upper one. `g` is positive on an upper limit.
    """

    g: Floats
    theta: Floats
    x: Floats
    eta_y: Floats
    eta_w: Floats
    z: Floats

    @classmethod
    def from_vectors(cls, at: Layout, rows: Floats, bounds: Floats) -> "Multipliers":
        x, eta_y, eta_w, z = at.split(bounds).values()
        return cls(g=rows[at.g], theta=rows[at.F], x=x, eta_y=eta_y, eta_w=eta_w, z=z)

    @classmethod
    def zeros(cls, at: Layout) -> "Multipliers":
        return cls.from_vectors(at, np.zeros(at.rows), np.zeros(at.size))

    @property
    def rows(self) -> Floats:
        return np.concatenate([self.g, self.theta])

    @property
    def bounds(self) -> Floats:
        return np.concatenate([self.x, self.eta_y, self.eta_w, self.z])


@dataclass(frozen=True, eq=False)
class Exact:
    """A feasible point whose active bounds hold exactly, and that is stationary on its branch."""

    v: Floats
    multipliers: Multipliers
    repairs: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Inner(Point):
    """One iterate of the inner solver, as a solve's callback gets it.

    Attributes
    ----------
    x, y, w, z
        The design, the two sides of the pairs, and the other state variables.
    n, iteration
        The number of the outer step, and of this iterate within it.
    objective
        In the user's own sense.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> seen = []
    >>> result = elastic.solve(problem, callback=seen.append)
    >>> seen[0].n, seen[0].iteration
    (0, 0)
    """

    n: int
    iteration: int
    objective: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Level(Point):
    """Where a coarse start stood on `problem.coarse_levels()[index]`, in that problem's own sizes."""

    index: int
    name: str
    objective: float
    stationary: bool  # or else only the best point that was reached there


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot(Point):
    """A point with its multipliers and what it cost: one entry of a run's timeline."""

    objective: float  # in the user's own sense
    multipliers: Multipliers
    iterations: int
    evaluations: int
    seconds: float

    @property
    def finished(self) -> bool:
        """Whether the point is exact: feasible, with its active constraints on their limits."""
        return False

    @property
    def label(self) -> str:
        return "the point"

    @property
    def variables(self) -> dict[str, float]:
        """The point by the author's names. It is empty for a membrane, whose result has them."""
        v = self.vector
        return {name: float(v[k]) for name, k in self.__dict__.get("_positions", {}).items()}

    def name_variables(self, positions: Mapping[str, int]) -> None:
        """Give it the problem's `variable_index`. That is no field, since a saved run has its problem."""
        self.__dict__["_positions"] = positions

    @property
    def eta_y(self) -> Floats:
        return self.multipliers.eta_y

    @property
    def eta_w(self) -> Floats:
        return self.multipliers.eta_w

    @property
    def cstat(self) -> float:
        """min η̂_y·η̂_w, or NaN without pairs."""
        return float(np.min(self.eta_y * self.eta_w)) + 0.0 if self.y.size else np.nan

    @property
    def mstat(self) -> float:
        """max min(−η̂_y, −η̂_w), or NaN without pairs."""
        return float(np.max(np.minimum(-self.eta_y, -self.eta_w))) + 0.0 if self.y.size else np.nan

    @property
    def cstat_index(self) -> int | None:
        return int(np.argmin(self.eta_y * self.eta_w)) if self.y.size else None

    @property
    def mstat_index(self) -> int | None:
        return int(np.argmax(np.minimum(-self.eta_y, -self.eta_w))) if self.y.size else None


class Rule(StrEnum):
    """What the loop did after a step."""

    KEEP = "keep"  # ζ is within the threshold
    RAISE = "raise"  # ζ is above the threshold
    RAISE_AT_FLOOR = "raise-at-floor"  # ζ is above the stop test, and ε can go no lower
    RAISE_DIVERGED = "raise-diverged"  # the subproblem ran away through infeasible points
    SHRINK = "shrink"  # a relaxation method goes on to a smaller t
    CONVERGED = "converged"
    GIVE_UP = "give-up"  # the step's message says why


@dataclass(frozen=True, eq=False, kw_only=True)
class Step(Snapshot):
    """One outer iteration: of the paper's Table 2.1, or of a relaxation method at one t.

    Attributes
    ----------
    n, c, eps, threshold
        Its number, its penalty, the tolerance that was asked for, and ε^(1/q).
    t
        The parameter of a relaxation method, whose c, threshold and merit are NaN. None in the elastic mode.
    zeta1, zeta2, zeta
        How far F = 0 and complementarity are relaxed, and the sum of the two.
    x, y, w, z, objective
        The design, the two sides of the pairs, the other state variables, and f in the user's own sense.
    multipliers, eta_y, eta_w
        All multipliers, and the η̂ of the two sides, signed so that nonnegative is good.
    cstat, mstat
        min η̂_y·η̂_w and max min(−η̂_y, −η̂_w), or NaN without pairs. Cstat is never negative on Ipopt's
        central path, so its sign says little.
    eps_achieved
        The least ε for which the step is ε-stationary by §2.2.2. That definition bounds sums of products
        and Ipopt bounds each product, so it can exceed `eps` by a few times the number of pairs.
    rule, raised, next_c, sentence, message
        What the rule did, whether c grew and to what, the same in words, and why the loop gives up.
    merit_before, merit, merit_decreased
        The merit function of §4 at the subproblem's two ends, to check the paper's assumption Alg2.
    second_order, moves
        With `second_order_steps`: whether the step passes the (ε, χ) test of §3, and after how many moves.
    iterations, evaluations, seconds
        What it cost.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> step = next(elastic.iterate(problem))
    >>> step.n, step.c, step.eps, step.raised
    (0, 10.0, 0.001, False)
    """

    n: int
    c: float
    eps: float  # asked for
    eps_achieved: float  # by the paper's definition of an ε-stationary point
    zeta1: float
    zeta2: float
    threshold: float  # ε^(1/q)
    rule: Rule
    next_c: float
    merit: float  # f + c·ψ of §4, at this step's point
    merit_before: float  # the same, with the same c, where the subproblem started
    message: str = ""  # why the loop gives up, if it does
    t: float | None = None  # of a relaxation method, which has no c, threshold or merit
    # With `second_order_steps`:
    second_order: bool | None = None  # whether it passes the (ε, χ) test of §3
    moves: int = 0  # along negative curvature
    curvature_note: str = ""

    @property
    def zeta(self) -> float:
        return self.zeta1 + self.zeta2

    @property
    def raised(self) -> bool:
        return self.next_c > self.c

    @property
    def merit_decreased(self) -> bool:
        """Whether the paper's assumption Alg2 held from the first to the last iterate of this step."""
        return self.merit <= self.merit_before

    @property
    def label(self) -> str:
        return f"n = {self.n}"

    @property
    def sentence(self) -> str:
        """What the rule did and why."""
        return f"{self._about_the_rule()} {self.curvature_note}".strip()

    def _about_t(self) -> str:
        gap = largest(np.minimum(self.y, self.w))
        where = f"At t = {self.t:.2g}, the pairs are within {gap:.2g} of complementarity"
        if self.rule is Rule.CONVERGED:
            return f"{where}, so the method ends."
        if self.rule is Rule.GIVE_UP:
            return f"The method ends at t = {self.t:.2g}. {self.message}"
        return (
            f"{self.message} The method goes on to a smaller t."
            if self.message
            else f"{where}, so t shrinks."
        )

    def _about_the_rule(self) -> str:
        if self.t is not None:
            return self._about_t()
        zeta, threshold = f"ζ₁ + ζ₂ = {self.zeta:.2g}", f"the threshold {self.threshold:.2g}"
        grows = f"c grows from {self.c:g} to {self.next_c:g}"
        return {
            Rule.KEEP: f"{zeta} is within {threshold}, so c stays at {self.c:g} and ε tightens.",
            Rule.RAISE: f"{zeta} is above {threshold}, so {grows}.",
            Rule.RAISE_AT_FLOOR: f"{zeta} is too large to stop and ε can go no lower, so {grows}.",
            Rule.RAISE_DIVERGED: f"The subproblem ran away through infeasible points ({zeta}), so {grows}.",
            Rule.CONVERGED: f"{zeta} and ε = {self.eps:.2g} pass the stop test, with c = {self.c:g}.",
            Rule.GIVE_UP: f"The loop ends at {zeta} and c = {self.c:g}. {self.message}".strip(),
        }[self.rule]


@dataclass(frozen=True, eq=False, kw_only=True)
class Finish(Snapshot):
    """The exact point that the last step stood for.

    Attributes
    ----------
    x, y, w, z, objective, multipliers, eta_y, eta_w, cstat, mstat, iterations, evaluations, seconds
        As for a `Step`.
    repairs
        How often the guess of the active constraints had to be corrected.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> elastic.solve(problem).finish.sentence
    'The finish makes complementarity exact, which gives the objective 1.'
    """

    repairs: int  # how often the guess of the active sets had to be corrected

    @property
    def finished(self) -> bool:
        return True

    @property
    def label(self) -> str:
        return "finish"

    @property
    def sentence(self) -> str:
        objective = objective_text(self.objective)
        return f"The finish makes complementarity exact, which gives the objective {objective}."


@dataclass(frozen=True, eq=False, kw_only=True)
class Escape(Snapshot):
    """Where a way down from the entry before it in the timeline led.

    Attributes
    ----------
    x, y, w, z, objective, multipliers, eta_y, eta_w, cstat, mstat, iterations, evaluations, seconds
        As for a `Step`.
    number
        Counted from 1.
    left_class, left_objective
        The class and the objective of the point that it left.
    direction, opened
        The way down, and the biactive pairs that it moves off their corner.
    curved
        Whether the point was B-stationary, so that the way down was one of negative curvature.

    Examples
    --------
    >>> hilltop = elastic.parse("var x; minimize (x^2 - 1)^2")
    >>> [escape] = elastic.solve(hilltop).escapes
    >>> escape.left_objective, escape.objective, escape.curved
    (1.0, 0.0, True)
    """

    number: int  # from 1
    left_class: str  # the stationarity of the point that it left
    left_objective: float
    direction: Floats  # in v
    opened: tuple[int, ...]  # biactive pairs that the direction moves off their corner
    curved: bool = False  # the point was B-stationary, and the way down was one of negative curvature

    @property
    def finished(self) -> bool:
        return True

    @property
    def label(self) -> str:
        return f"escape {self.number}"

    @property
    def sentence(self) -> str:
        left = f"{self.left_class}-stationary" if self.left_class in ("W", "C", "M", "S") else "not optimal"
        way = "but had negative curvature" if self.curved else "and had a way down"
        return (
            f"The point was {left} {way}. Following it moves the objective from "
            f"{objective_text(self.left_objective)} to {objective_text(self.objective)}."
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Attempt(Snapshot):
    """Something that was tried after the loop. Its point is the best so far, whether it found that or not.

    Attributes
    ----------
    x, y, w, z, objective, multipliers, eta_y, eta_w, cstat, mstat, iterations, evaluations, seconds
        As for a `Step`.
    number, method
        Its number from 1, and a word or two for what it tried.
    why, ending, sentence
        Why it began, how it ended, and both together.
    kept, reached
        Whether it found the first feasible point or a better one, and the objective that it found, or NaN.
    exact, recovery
        Whether the point that stands is exact, and whether the attempt was looking for a first answer.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + (w - 2)^2; y complements w")
    >>> [attempt] = elastic.solve(problem, elastic.Options.thorough()).attempts
    >>> attempt.method, attempt.kept
    ('convexity', False)
    """

    number: int  # from 1
    method: str  # a word or two, such as "Scholtes"
    why: str  # a sentence on why it began
    ending: str  # and one on how it ended
    kept: bool  # it found the first feasible point, or a better one
    exact: bool  # the point that stands is a finished one
    recovery: bool  # it looked for a first feasible point
    reached: float = np.nan  # the objective that it found, kept or not
    after_escapes: int = 0  # how many escapes come before it in the timeline

    @property
    def finished(self) -> bool:
        return self.exact

    @property
    def label(self) -> str:
        return f"attempt {self.number}"

    @property
    def sentence(self) -> str:
        return f"{self.why} {self.ending}"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """What a recovery or a search is doing at this moment, as `on_progress` gets it.

    Attributes
    ----------
    sentence
        What is being tried.
    seconds, budget
        The seconds since the recovery or the search began, and those that it may take, which may be infinite.
    objective, bound
        The best objective so far or NaN, and SCIP's bound on it or None.

    Examples
    --------
    >>> problem, heard = elastic.parse("var y, w; minimize (y - 1)^2 + (w - 2)^2; y complements w"), []
    >>> entries = list(elastic.stream(problem, elastic.Options.thorough(), on_progress=heard.append))
    >>> heard[0].objective
    1.0
    """

    sentence: str
    seconds: float  # since it began
    budget: float  # the seconds that it may take; infinite for a recovery without a time limit
    objective: float  # the best so far, or NaN
    bound: float | None = None


Stage = Step | Finish | Escape | Attempt


class Run(Record):
    """Whatever has a timeline. The certificate takes one for its answer, without knowing `Result`."""

    @property
    def timeline(self) -> tuple[Stage, ...]:
        raise NotImplementedError

    @property
    def point(self) -> Stage | None:
        """The answer: the last entry of the timeline."""
        return self.timeline[-1] if self.timeline else None
