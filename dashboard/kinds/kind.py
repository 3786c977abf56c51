"""What the page asks about a problem. Each kind of problem answers in a file of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Generic, TypeVar

from elastic.errors import InputError, shorten
from elastic.formatting import signs
from elastic.problem import Problem
from elastic.surface import Surface

P = TypeVar("P", bound=Problem)

GRIDS = (8, 12, 16, 20, 24, 32, 48, 64, 96, 128)  # the page offers these, and solves no finer one
PAIRS = r"0 \le y \;\perp\; w \ge 0"


@dataclass(frozen=True)
class Story:
    """A problem in words and formulas. In the words, *stars* stress and {braces} hold a glossary term."""

    goal: str  # what is chosen and minimised, and what a pair is
    objective: str  # in LaTeX, like the next two
    constraints: tuple[str, ...]
    limits: str  # the constraint that no method relaxes
    explanation: str
    meanings: Mapping[str, str]  # of the symbols in the formulas, where the glossary's will not do
    quoted: Sequence[str] = ()  # lines of the user's own text
    name: str = ""  # the user's own, which stands for {name} in the words


@dataclass(frozen=True)
class Choice:
    """A list beside the family's, which picks one of its instances."""

    label: str
    meaning: str
    options: Mapping[int, str]
    value: int


@dataclass(frozen=True)
class Setting:
    """A number or a formula that changes an instance. With `stops` it is a slider, or else it is typed."""

    label: str
    meaning: str
    stops: Sequence[float] = ()
    formula: bool = False  # it is seldom a mere number, so its box is wide
    placeholder: str = ""  # what an empty box stands for


@dataclass(frozen=True)
class Controls:
    """How the Solve tab shows and changes a problem. Settings have the same names in an address."""

    family: str = ""
    choices: Mapping[str, Choice] = field(default_factory=dict)
    settings: Mapping[str, Setting] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)  # of the settings
    takes_mesh: bool = False


class ProblemKind(Generic[P]):
    """These answers suit any problem, such as a user's own model. A kind overrides what it knows better."""

    heading: ClassVar[str] = ""  # over its families in the Solve tab's list
    families: ClassVar[Mapping[str, str]] = {}  # the title of each, by the start of its instances' names
    has_surface: ClassVar[bool] = False
    has_frame: ClassVar[bool] = False  # which the user can move by hand

    def __init__(self, problem: P) -> None:
        self.problem = problem

    @classmethod
    def instance(cls, name: str) -> P:
        """The instance with this name, which begins with one of `families`."""
        raise NotImplementedError

    @classmethod
    def name_of(cls, family: str, chosen: Mapping[str, int]) -> str:
        """The name of a family's instance, with whatever suits it among the values of earlier choices."""
        raise NotImplementedError

    @property
    def title(self) -> str:
        """A plain sentence that describes the problem."""
        return f"Variables: {len(self.problem.variable_index):,}. Pairs: {self.problem.layout.n_pairs:,}."

    @property
    def size(self) -> int:
        """The cells a side of a square grid with about as many nodes, or 0 without a surface."""
        return round(self.problem.layout.n_pairs**0.5) + 1 if self.has_surface else 0

    @property
    def changes(self) -> dict[str, str]:
        """The settings in which it differs from the instance of its name."""
        return {}

    @property
    def caption(self) -> str:
        """The changes as plain text, such as "load −2, weight 300"."""
        return ", ".join(f"{name} {signs(shorten(text, 24))}" for name, text in self.changes.items())

    @property
    def query(self) -> dict[str, str]:
        """The parameters that give this problem in an address. Empty where none can."""
        return {}

    def altered(self, settings: Mapping[str, str]) -> P:
        """The problem with these settings changed. Raises InputError for a bad one."""
        if settings:
            raise InputError(f"This problem has no setting “{shorten(next(iter(settings)), 30)}”.")
        return self.problem

    def restored(self) -> P:
        """The problem without its changes."""
        return self.problem

    def ground(self, surface: Surface) -> Surface:
        """The obstacle as a surface of its own, which may reach beyond the membrane."""
        return replace(surface, z=surface.pressed)

    def pair_title(self, pair: int) -> str:
        return f"{'Node ' * self.has_surface}{self.problem.pair_names[pair]}"

    @property
    def controls(self) -> Controls:
        return Controls()

    @property
    def story(self) -> Story:
        problem = self.problem
        verb = "minimise" if problem.sense > 0 else "maximise"
        negated = " Your objective is maximised, so f is its negative." * (problem.sense < 0)
        return Story(
            goal=f"*Choose* the variables of “{{name}}” to *{verb}* its objective. In each *{{pair}}*, of "
            f"which it has {problem.layout.n_pairs:,}, one of two nonnegative sides is zero.",
            objective="f(x, y, w, z)",
            constraints=("F(x, y, w, z) = 0", PAIRS),
            limits=r"(x, y, w, z) \in X",
            explanation=f"X stands for the bounds and the other constraints.{negated}",
            meanings={
                "X": "The bounds and the other constraints.",
                "x": "The variables that are no side of a pair, or those that the model declares as its "
                "design.",
                "z": "The remaining variables, where the model declares a design.",
            },
            quoted=getattr(problem, "statements", ()),
            name=shorten(problem.name),
        )


def typed(value: float) -> str:
    """As one would type it, with no digit lost."""
    return f"{value:g}" if float(f"{value:g}") == value else repr(value)


def read_number(name: str, text: str) -> float:
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        raise InputError(f"{name} must be a number, such as 10 or 1e-3, not “{shorten(text, 30)}”.") from None


def grid_choice(n: int) -> Choice:
    options = {each: f"{each} × {each}" for each in sorted({*GRIDS, n})}
    return Choice("Grid", "The cells of the mesh. Each inner node is one pair.", options, n)


def checked_grid(n: int) -> int:
    if n > max(GRIDS):
        raise InputError(f"The page solves grids up to {max(GRIDS)}, not {n}.")
    return n
