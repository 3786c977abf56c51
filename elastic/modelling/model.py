"""A model as its author states it. Every reader produces one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from casadi import SX

from elastic.formatting import as_typed

Place = tuple[int | None, int | None]  # line and column
NOWHERE: Place = (None, None)

# A saved run holds a model's source, and must get back the problem that it had. So a definition names the
# rules by which it was read. Under the first, which is not named, products and huge limits stay as written.
# From the third, a text is read more strictly, opposite inequalities stay two, and domains are kept.
FIRST_REVISION, FIRST_AS_WRITTEN, REVISION = 1, 3, 3
INFINITE = 1e19  # modelling tools write such a limit to mean none, and Ipopt takes it so


@dataclass
class Variable:
    name: str
    symbol: SX
    lower: float = -math.inf
    upper: float = math.inf
    start: float = 0.0
    design: bool = False

    @property
    def is_bounded(self) -> bool:
        return math.isfinite(self.lower) or math.isfinite(self.upper)


@dataclass(frozen=True)
class Constraint:
    """lower ≤ body ≤ upper."""

    name: str | None
    body: SX
    lower: float
    upper: float
    place: Place = NOWHERE


@dataclass(frozen=True)
class Pair:
    """0 ≤ left ⊥ right ≥ 0."""

    name: str
    left: SX
    right: SX
    place: Place = NOWHERE

    @property
    def sides(self) -> tuple[SX, SX]:
        """The two expressions that it keeps nonnegative."""
        return self.left, self.right


@dataclass(frozen=True)
class BoxPair:
    """lower ≤ body ≤ upper, with `other` ≥ 0 at the lower limit, ≤ 0 at the upper one and 0 between."""

    names: tuple[str, str]  # of the pairs at the lower and at the upper limit
    body: SX
    lower: float
    upper: float
    other: SX
    place: Place = NOWHERE

    @property
    def sides(self) -> tuple[SX, SX]:
        return self.body - self.lower, self.upper - self.body


@dataclass
class Model:
    """Its expressions may hold CasADi's fabs, fmin and fmax, which the standard form turns into pairs."""

    variables: list[Variable] = field(default_factory=list)
    objective: SX = field(default_factory=lambda: SX(0))
    objective_place: Place = NOWHERE
    sense: int = 1
    constraints: list[Constraint] = field(default_factory=list)
    pairs: list[Pair | BoxPair] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how it was read, where its author might not expect it
    rewritten: list[str] = field(default_factory=list)  # the constraints that were read as pairs
    wordings: list[tuple[SX, str]] = field(default_factory=list)  # the author's text for an abs, min or max
    statements: list[str] = field(default_factory=list)  # the objective, constraints and pairs as typed
    parameters: dict[str, float] = field(default_factory=dict)  # the scalars that may be changed
    restricted: list[SX] = field(default_factory=list)  # what `operations.noting_domains` noted
    revision: int = REVISION

    def names(self) -> dict[int, str]:
        """The variables' names, by the hashes of their symbols."""
        return {variable.symbol.element_hash(): variable.name for variable in self.variables}

    def limits(self, lower: float, upper: float) -> tuple[float, float]:
        """The limits as they are meant: a huge one is none."""
        if self.revision == FIRST_REVISION or lower >= upper:
            return lower, upper
        return -math.inf if lower <= -INFINITE else lower, math.inf if upper >= INFINITE else upper

    def drop_huge_limits(self) -> None:
        for variable in self.variables:
            variable.lower, variable.upper = self.limits(variable.lower, variable.upper)
        for k, row in enumerate(self.constraints):
            lower, upper = self.limits(row.lower, row.upper)
            if (lower, upper) != (row.lower, row.upper):
                self.constraints[k] = replace(row, lower=lower, upper=upper)

    def add_box_pair(self, box: Constraint, other: SX, other_name: str, label: str | None = None) -> None:
        """State `box` ⊥ `other`, in the simplest form that the limits of the box allow."""
        body, (lower, upper), place = box.body, self.limits(box.lower, box.upper), box.place
        above, below = difference(str(box.name), as_typed(lower)), difference(as_typed(upper), str(box.name))
        if lower >= upper:  # `other` is free, so only the box is left
            self.constraints.append(box)
        elif math.isfinite(lower) and math.isfinite(upper):
            names = (f"{above} ⊥ ({other_name})⁺", f"{below} ⊥ ({other_name})⁻")
            if label:
                names = (f"{label} (lower)", f"{label} (upper)")
            self.pairs.append(BoxPair(names, body, lower, upper, other, place))
        elif math.isfinite(lower):
            self.pairs.append(Pair(label or f"{above} ⊥ {other_name}", body - lower, other, place))
        elif math.isfinite(upper):
            name = label or f"{below} ⊥ {difference('0', other_name)}"
            self.pairs.append(Pair(name, upper - body, -other, place))
        else:
            self.constraints.append(Constraint(label or other_name, other, 0.0, 0.0, place))


def difference(first: str, second: str) -> str:
    """The text of first − second."""
    if second in ("0", "-0"):
        return first
    if any(sign in second for sign in "+-−–"):
        second = f"({second})"
    return f"-{second}" if first in ("0", "-0") else f"{first} - {second}"


def listing(items: Sequence[str], most: int = 3) -> str:
    """“a, b and c”, or “a, b, c and 5 more”."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
