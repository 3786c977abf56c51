"""The list of a problem's stationary points. It is plain data in the author's names."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from elastic.arrays import Floats
from elastic.examining.numerals import assignments, numeral
from elastic.examining.working.terminal import Spell, aligned, wrapped
from elastic.formatting import objective_text
from elastic.records import Point, Record
from elastic.stationarity.certificate import Certificate


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class StationaryPoint(Point):
    """One stationary point, or one that stands for a continuum. `certify` and `working` take it."""

    variables: Mapping[str, float]
    objective: float  # in the user's own sense
    certificate: Certificate
    nature: str  # such as "a local minimum"
    is_global: bool = False  # it is proved that no feasible point is better
    dimension: int = 0  # of the continuum
    remark: str = ""  # on the continuum that it stands for or lies on
    pieces: tuple[Floats, ...] = ()  # polylines along the continuum, with a column for each variable

    @property
    def label(self) -> str:
        return self.certificate.stationarity

    @property
    def continuum(self) -> bool:
        return self.dimension > 0

    @property
    def sentence(self) -> str:
        return f"This point is {self.nature}. {self.remark}".strip()

    def summary(self) -> dict[str, Any]:
        return {
            "variables": dict(self.variables),
            "objective": self.objective,
            "global": self.is_global,
            "continuum": self.continuum,
            "dimension": self.dimension,
            "sentence": self.sentence,
            "certificate": self.certificate.summary(),
        }

    def __repr__(self) -> str:
        kind = "continuum through" if self.continuum else "point at"
        where = assignments(self.variables, 6)
        return f"<{self.label}-{kind} {where}: objective {objective_text(self.objective)}>"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class StationaryPoints(Record):
    """The list that `stationary_points` returns.

    Attributes
    ----------
    points : tuple of StationaryPoint
        The weakly stationary points, with the best objective first. One that `is_global` is proved best.
    complete : bool
        Whether exact arithmetic has shown that there are no others. If not, `reason` says why.
    patterns : int
        How many patterns of active constraints the problem has.
    """

    points: tuple[StationaryPoint, ...]
    patterns: int
    reason: str = ""  # why the list may be incomplete, as a clause

    @property
    def complete(self) -> bool:
        return not self.reason

    @property
    def sentence(self) -> str:
        continua = sum(point.continuum for point in self.points)
        counts = [
            _counted(len(self.points) - continua, "stationary point", "stationary points"),
            _counted(continua, "continuum of stationary points", "continua of stationary points"),
        ]
        found = " and ".join(filter(None, counts)) or "no stationary point"
        patterns = _counted(self.patterns, "activity pattern", "activity patterns")
        if self.complete:
            return f"The problem has {found}, by exact arithmetic on its {patterns}.{self._global()}"
        return f"A search of its {patterns} found {found}. There may be others, because {self.reason}."

    def _global(self) -> str:
        if not (count := sum(point.is_global for point in self.points)):
            return ""
        best = "the first is" if count == 1 else f"the first {count} are"
        best = "it is" if len(self.points) == 1 else best
        return f" The feasible set is closed and bounded, so {best} globally optimal."

    def table(self) -> list[list[str]]:
        """A header, and a row for each entry."""
        rows = [
            [
                str(number),
                point.label,
                numeral(point.objective),
                assignments(point.variables),
                "a continuum: " * point.continuum + point.nature,
            ]
            for number, point in enumerate(self.points, 1)
        ]
        return [["", "class", "objective", "point", "nature"], *rows]

    @property
    def remarks(self) -> list[str]:
        return [f"{number}: {point.remark}" for number, point in enumerate(self.points, 1) if point.remark]

    def summary(self) -> dict[str, Any]:
        """What `elastic points --json` prints."""
        return {
            "complete": self.complete,
            "patterns": self.patterns,
            "sentence": self.sentence,
            "points": [point.summary() for point in self.points],
        }

    def __str__(self) -> str:
        return self.text()

    def text(self, spell: Spell = str) -> str:
        """The list as `print` shows it.

        Parameters
        ----------
        spell : callable, optional
            Rewrites each cell before the columns are measured, as `elastic.printable` does.

        Returns
        -------
        str
            A sentence, the table, and the remarks on any continuum.
        """
        rows = [[spell(cell) for cell in row] for row in self.table()] if self.points else []
        remarks = [line for remark in self.remarks for line in wrapped(spell(remark))]
        parts = [wrapped(spell(self.sentence)), aligned(rows), remarks]
        return "\n\n".join("\n".join(lines) for lines in parts if lines)

    def __repr__(self) -> str:
        return f"<StationaryPoints: {len(self.points)} entries, complete={self.complete}>"


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}" if count else ""
