"""What a problem is. Every problem is held in one form, over the vector v = (x, y, w, z):

    minimise f(v)   subject to   lower ≤ v ≤ upper,   g_lower ≤ g(v) ≤ g_upper,
                                 F(v) = 0,            0 ≤ y ⊥ w ≥ 0.

The rows of g are the paper's g and h, and are never relaxed. The rows of F are relaxed by ζ₁.
The bounds of y and w are exactly [0, ∞): any other bound on them is a row of g.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, Protocol

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Ints, Mask, largest
from elastic.errors import InputError
from elastic.layout import Layout as Layout
from elastic.layout import Pattern as Pattern
from elastic.records import Exact, Point, html_of
from elastic.surface import Surface
from elastic.written import Evaluation, Statement, Terms, Written, describe_bounds, separate_limits

if TYPE_CHECKING:
    from casadi import Function


class Effort(Protocol):
    """Counts the work of a problem's own methods, and tells them when to stop."""

    iterations: int
    evaluations: int

    def __call__(self, iteration: int, fetch: Callable[[], Floats | None]) -> bool:
        """Report an iterate, which `fetch` gives on demand. False means stop."""


@dataclass(frozen=True)
class Hold:
    """Keeps one pair on one arm of its L, and says what becomes of the side that is open there.

    `at` holds that side at `level`, and `above` keeps it there or higher, while f is minimised.
    `down` and `up` forget f, and move the side as near to `level` as it will go.
    """

    pair: int
    on_y: bool  # the arm on which y is open and w = 0
    level: float
    mode: Literal["at", "above", "down", "up"]

    def column(self, layout: Layout) -> int:
        """The position of the open side in v."""
        return int((layout.y if self.on_y else layout.w).start) + self.pair

    @property
    def limits(self) -> tuple[float, float]:
        return 0.0 if self.mode == "up" else self.level, self.level if self.mode in ("at", "up") else np.inf

    @property
    def drive(self) -> float:
        """The factor by which the open side takes the place of f, or 0."""
        return {"down": 1.0, "up": -1.0}.get(self.mode, 0.0)


class Problem(ABC):
    """An MPCC with exact sparse first and second derivatives.

    A subclass sets the attributes without a default and writes the abstract methods.
    """

    name: str
    layout: Layout
    lower: Floats
    upper: Floats
    g_lower: Floats
    g_upper: Floats
    start: Floats
    jacobian_pattern: Pattern
    hessian_pattern: Pattern  # lower triangle

    sense: int = 1  # −1 where the user maximises −f
    declares_design: bool = False  # x is the upper level, so that A2 and A3 have a meaning
    reports_design: bool = False  # an answer is reported as x alone, in the JSON and in the terminal
    has_unique_state: bool = False  # `state` gives the one feasible point of each design x within its bounds
    notes: tuple[str, ...] = ()  # how the model was read, where its author might not expect it
    rewritten: tuple[str, ...] = ()  # the author's expressions that became pairs, such as "abs(x - 1)"
    instance: str | None = None  # the name under which `elastic.load` gives exactly this problem

    @abstractmethod
    def objective(self, v: Floats) -> float:
        """f, which is always minimised."""

    @abstractmethod
    def gradient(self, v: Floats) -> Floats:
        """∇f."""

    @abstractmethod
    def constraints(self, v: Floats) -> Floats:
        """The rows of g, then the rows of F."""

    @abstractmethod
    def jacobian_values(self, v: Floats) -> Floats:
        """The derivative of `constraints` on `jacobian_pattern`."""

    @abstractmethod
    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        """∇²(weight·f + multipliersᵀ constraints) on `hessian_pattern`."""

    def jacobian(self, v: Floats) -> sparse.csr_array:
        at = self.jacobian_pattern
        shape = (self.layout.rows, self.layout.size)
        return sparse.csr_array((self.jacobian_values(v), (at.rows, at.cols)), shape=shape)

    def hessian(self, v: Floats, weight: float, multipliers: Floats) -> sparse.csr_array:
        """Both triangles of the matrix of `hessian_values`."""
        at = self.hessian_pattern
        values = self.hessian_values(v, weight, multipliers)
        half = sparse.csr_array((values, (at.rows, at.cols)), shape=(self.layout.size,) * 2)
        return sparse.csr_array(half + sparse.tril(half, -1).T)

    @property
    def row_lower(self) -> Floats:
        return np.concatenate([self.g_lower, np.zeros(self.layout.n_F)])

    @property
    def row_upper(self) -> Floats:
        return np.concatenate([self.g_upper, np.zeros(self.layout.n_F)])

    def violation(self, v: Floats) -> float:
        """The largest unscaled violation of any bound, row or pair."""
        rows = self.constraints(v)
        parts = [
            v - np.clip(v, self.lower, self.upper),
            rows - np.clip(rows, self.row_lower, self.row_upper),
            np.minimum(v[self.layout.y], v[self.layout.w]),
        ]
        return largest(np.concatenate(parts))

    def is_defined(self, v: Floats) -> bool:
        """Whether the functions and their first two derivatives are finite at v."""
        first = (self.objective, self.gradient, self.constraints, self.jacobian_values)
        return all(np.isfinite(function(v)).all() for function in first) and bool(
            np.isfinite(self.hessian_values(v, 1.0, np.ones(self.layout.rows))).all()
        )

    def defined_near(self, v: Floats) -> Floats | None:
        """v itself if the problem is defined there, or else such a point nearby, if one is found."""
        return v if self.is_defined(v) else None

    # The problem in its author's words.

    @property
    def variable_index(self) -> Mapping[str, int]:
        """The position in v of each of the author's variables. Slacks are not among them."""
        at = self.layout
        blocks = {"x": at.x, "y": at.y, "w": at.w, "z": at.z}
        return {
            f"{letter}{k - block.start}": k
            for letter, block in blocks.items()
            for k in range(block.start, block.stop)
        }

    @property
    def pair_names(self) -> Sequence[str]:
        return [f"y{k} ⊥ w{k}" for k in range(self.layout.n_pairs)]

    @property
    def row_names(self) -> Sequence[str | None]:
        """A name for each row of (g, F), or None for a row that only defines a slack."""
        return [f"g{k}" for k in range(self.layout.n_g)] + [f"F{k}" for k in range(self.layout.n_F)]

    def pair_position(self, pair: int | str) -> int:
        """The position from 0 of the pair that has this name or position."""
        count = self.layout.n_pairs
        if isinstance(pair, str):
            for names in (self.pair_names, self.written.pair_names):
                if pair in names:
                    return names.index(pair)
        elif isinstance(pair, Integral) and not isinstance(pair, bool) and 0 <= pair < count:
            return int(pair)
        if not count:
            raise InputError(f"There is no pair {pair!r}. The problem has no pairs.")
        known = (
            f"The pairs are numbered from 0 to {count - 1}, and the first is named “{self.pair_names[0]}”."
        )
        raise InputError(f"There is no pair {pair!r}. {known}")

    def statement(self) -> Statement | None:
        """The problem's formulas for a reader, if it can tell them."""
        return None

    def variables(self, v: Floats) -> dict[str, float]:
        """A point or a direction by the author's names."""
        return {name: float(v[k]) for name, k in self.variable_index.items()}

    def lift(self, values: Mapping[str, float]) -> Floats:
        """The vector v for the author's values. A subclass with slacks fills them in."""
        index = self.variable_index
        for problem, names in [
            ("The problem has no variable", [name for name in values if name not in index]),
            ("The point gives no value for", [name for name in index if name not in values]),
        ]:
            if names:
                raise InputError(f"{problem} {', '.join(map(str, names[:8]))}{', …' * (len(names) > 8)}.")
        v = np.zeros(self.layout.size)
        v[list(index.values())] = [values[name] for name in index]
        return v

    @cached_property
    def written(self) -> Written:
        """The constraints with the author's names and scale. By default, they are the solver's."""
        at, own = self.layout, {k: name for name, k in self.variable_index.items()}
        stated = [
            (describe_bounds(own.get(k, f"v{k}"), *limits), k, *limits)
            for k in np.r_[at.x, at.z][
                np.isfinite([self.lower, self.upper]).any(axis=0)[np.r_[at.x, at.z]]
            ].tolist()
            for limits in separate_limits(float(self.lower[k]), float(self.upper[k]))
        ]
        source, lower, upper = np.array([entry[1:] for entry in stated]).reshape(-1, 3).T
        source = np.append(source, at.size + np.arange(at.rows)).astype(np.intp)
        lower, upper = np.append(lower, self.row_lower), np.append(upper, self.row_upper)
        names = [entry[0] for entry in stated] + [name or f"row {k}" for k, name in enumerate(self.row_names)]
        limited = np.isfinite(lower), np.isfinite(upper)
        return Written(
            names, lower, upper, source, np.ones(source.size), *limited, self.pair_names, self._terms
        )

    def _terms(self, v: Floats) -> Evaluation:
        """Without the formulas, a function's terms are taken to be those of its tangent."""

        def terms(value: Floats, slopes: Any) -> Terms:
            return Terms.of_sums(value, abs(slopes) @ np.abs(v) + np.abs(value - slopes @ v))

        objective = terms(np.array([self.objective(v)]), self.gradient(v)[None])
        rows = terms(self.constraints(v), self.jacobian(v))
        every = Terms.of_sums(np.append(v, rows.value), np.append(np.abs(v), rows.size))
        return Evaluation(objective, every[self.written.source], every[self.layout.y], every[self.layout.w])

    # What a problem may offer beyond its functions.

    @property
    def parameters(self) -> Mapping[str, float]:
        """The numbers that `with_parameters` can change, by name."""
        return {}

    def with_parameters(self, /, **values: Any) -> "Problem":
        if values:
            raise InputError(
                f"The problem “{self.name}” has no parameters, so “{next(iter(values))}” cannot be set."
            )
        return self

    def surface(self, point: Point | None = None) -> Surface | None:
        """The membrane to draw at a point, or at its flat start. None if the problem is not a membrane."""
        return None

    def formulas(self) -> "Function | None":
        """A CasADi SX function from v to f and `constraints`, for the methods that need the algebra."""
        return None

    def state(self, x: Floats, guess: Floats | None = None) -> Floats | None:
        """The vector v whose (y, w, z) solves the lower level at the design x, if the problem can tell."""
        return None

    def coarse_levels(self) -> Sequence["Problem"]:
        """Smaller versions to solve first when `coarse_start` is on, the coarsest first."""
        return ()

    def refine(self, coarse: "Problem", v: Floats) -> tuple[Floats, Mask]:
        """A start from the solution v of the level below, and a guess of the pairs with w = 0."""
        raise NotImplementedError(f"{type(self).__name__} has coarse_levels(), so it needs refine().")

    def solve_directly(self, effort: Effort) -> Exact | None:
        """A stationary point by the problem's own method, from no start. None leaves it to the loop."""
        return None

    def solve_branch(
        self, shut_w: Mask, v: Floats, rows: Floats, effort: Effort, stride: float
    ) -> Exact | None:
        """A stationary point, by a quicker way than Ipopt. None leaves it to the general finish.

        It starts at v, with w = 0 where `shut_w` and y = 0 elsewhere. `rows` guesses the multipliers,
        and `stride` is about as far as the first step may go.
        """
        return None

    def solve_held(self, hold: Hold, v: Floats, rows: Floats, effort: Effort) -> Exact | None:
        """A stationary point near v under a hold, by a quicker way than Ipopt. None leaves it to Ipopt.

        The other pairs change sides where that helps. `rows` guesses the multipliers.
        """
        return None

    def pair_columns(self) -> Mapping[str, Ints]:
        """More columns for a table with a row for each pair."""
        return {}

    def definition(self) -> dict[str, Any]:
        """Plain JSON data, with a "kind", from which `elastic.from_definition` rebuilds the problem."""
        raise InputError(f"A {type(self).__name__} has no definition(), so it cannot be saved.")

    def _repr_html_(self) -> str | None:
        return html_of(self)
