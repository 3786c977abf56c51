"""What a problem is. Every problem is held in one form, over the vector v = (x, y, w, z):

    minimise f(v)   subject to   lower ≤ v ≤ upper,   g_lower ≤ g(v) ≤ g_upper,
                                 F(v) = 0,            0 ≤ y ⊥ w ≥ 0.

The rows of g are the paper's g and h, and are never relaxed. The rows of F are relaxed by ζ₁.
The bounds of y and w are exactly [0, ∞): any other bound on them is a row of g.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from elastic.arrays import Floats, Ints, Mask
from elastic.errors import InputError, shorten
from elastic.layout import Layout as Layout
from elastic.layout import Pattern as Pattern
from elastic.problem.as_solved import as_solved
from elastic.problem.functions import Functions
from elastic.problem.shortcuts import Effort as Effort
from elastic.problem.shortcuts import Hold as Hold
from elastic.problem.shortcuts import Shortcuts
from elastic.records import Point, html_of
from elastic.surface import Surface
from elastic.written import Statement, Written


class Problem(Functions, Shortcuts):
    """An MPCC with exact sparse first and second derivatives.

    Get one from `load`, `parse`, `from_casadi` or `from_pyomo`. A problem never changes, and in a notebook
    it displays as its formulas. The solver sees it over one vector v = (x, y, w, z), with 0 ≤ y ⊥ w ≥ 0.
    `lift` and `variables` translate between v and the author's names.

    To supply functions of your own, write a subclass. It sets `name`, `layout`, `lower`, `upper`, `g_lower`,
    `g_upper`, `start`, `jacobian_pattern` and `hessian_pattern`, and writes the five abstract methods.

    Attributes
    ----------
    name
        What results and saved runs call it.
    layout
        The sizes of x, y, w and z, and of the rows.
    start
        The vector v at which a solve begins.
    sense
        1 if the author minimises, and −1 if the author maximises.
    notes
        Sentences on how the model was read, where its author might not expect it.

    Examples
    --------
    >>> problem = elastic.parse("param a := 2; var y, w; minimize (y - a)^2 + w; y complements w")
    >>> problem.objective(problem.lift({"y": 1, "w": 0}))
    1.0
    >>> problem.parameters, list(problem.pair_names)
    ({'a': 2.0}, ['y ⊥ w'])
    """

    name: str
    sense: int = 1  # −1 where the user maximises −f
    declares_design: bool = False  # x is the upper level, so that A2 and A3 have a meaning
    reports_design: bool = False  # an answer is reported as x alone, in the JSON and in the terminal
    notes: tuple[str, ...] = ()  # how the model was read, where its author might not expect it
    rewritten: tuple[str, ...] = ()  # the author's expressions that became pairs, such as "abs(x - 1)"
    instance: str | None = None  # the name under which `elastic.load` gives exactly this problem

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

    @cached_property
    def is_slack(self) -> Mask:
        """The entries of v that stand for an expression, and are none of the author's variables."""
        slack = np.ones(self.layout.size, dtype=bool)
        slack[np.fromiter(self.variable_index.values(), np.intp)] = False
        return slack

    @property
    def pair_names(self) -> Sequence[str]:
        """The label of each pair, or else its two sides."""
        return [f"y{k} ⊥ w{k}" for k in range(self.layout.n_pairs)]

    @property
    def row_names(self) -> Sequence[str | None]:
        """A name for each row of (g, F), or None for a row that only defines a slack."""
        return [f"g{k}" for k in range(self.layout.n_g)] + [f"F{k}" for k in range(self.layout.n_F)]

    @cached_property
    def written(self) -> Written:
        """The constraints with the author's names and scale, even where the solver holds them as bounds."""
        return as_solved(self, self.variable_index, self.row_names, self.pair_names)

    @property
    def parameters(self) -> Mapping[str, float]:
        """The numbers that `with_parameters` can change, by name."""
        return {}

    def with_parameters(self, /, **values: Any) -> "Problem":
        """Make the same problem with other values for some of its parameters.

        Parameters
        ----------
        **values
            A number for any name in `parameters`: a scalar ``param`` of a text, a CasADi parameter, or a
            membrane's physics. Whatever the model derives from it follows.

        Returns
        -------
        Problem
            A new problem. This one is left as it was.

        Raises
        ------
        InputError
            If there is no such parameter, or the model refuses the value.

        Examples
        --------
        >>> problem = elastic.parse("param a := 2; var y, w; minimize (y - a)^2 + w; y complements w")
        >>> round(elastic.solve(problem.with_parameters(a=3)).variables["y"], 6)
        3.0
        """
        if values:
            name = shorten(next(iter(values)))
            raise InputError(f"The problem “{self.name}” has no parameters, so “{name}” cannot be set.")
        return self

    def pair_position(self, pair: int | str) -> int:
        """The position, from 0, of the pair with this name or position. Any other raises InputError."""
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
        """Translate a vector into the author's names.

        Parameters
        ----------
        v
            A point or a direction, as (x, y, w, z).

        Returns
        -------
        dict
            The value of each of the author's variables. Slacks are left out.
        """
        return {name: float(v[k]) for name, k in self.variable_index.items()}

    def lift(self, values: Mapping[str, float]) -> Floats:
        """Translate the author's values into the vector v, and fill in its slacks.

        Parameters
        ----------
        values
            A number for each of the author's variables, by name.

        Returns
        -------
        numpy.ndarray
            The vector (x, y, w, z).

        Raises
        ------
        InputError
            If a name is unknown or missing.
        """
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

    def defined_near(self, v: Floats) -> Floats | None:
        """v itself if the problem is defined there, or else such a point nearby, if one is found."""
        return v if self.is_defined(v) else None

    def surface(self, point: Point | None = None) -> Surface | None:
        """The membrane to draw at a point, or at its flat start. None if the problem is not a membrane."""
        return None

    def coarse_levels(self) -> Sequence["Problem"]:
        """Smaller versions to solve first when `coarse_start` is on, the coarsest first."""
        return ()

    def refine(self, coarse: "Problem", v: Floats) -> tuple[Floats, Mask]:
        """A start from the solution v of the level below, and a guess of the pairs with w = 0."""
        raise NotImplementedError(f"{type(self).__name__} has coarse_levels(), so it needs refine().")

    def pair_columns(self) -> Mapping[str, Ints]:
        """More columns for a table with a row for each pair."""
        return {}

    def definition(self) -> dict[str, Any]:
        """Plain JSON data, with a "kind", from which `elastic.from_definition` rebuilds the problem."""
        raise InputError(f"A {type(self).__name__} has no definition(), so it cannot be saved.")

    def _repr_html_(self) -> str | None:
        return html_of(self)
