"""The segments that follow the header, after David M. Gay's "Writing .nl Files"."""

import math
from dataclasses import dataclass

import casadi
from casadi import SX

from elastic.errors import shorten
from elastic.modelling.nl.expressions import IMPORTED_FUNCTION, read_expression
from elastic.modelling.nl.header import Header
from elastic.modelling.nl.lines import Lines

Linear = list[tuple[int, float]]
SOS_SUFFIXES = ("sosno", "sos")  # the only suffixes that are constraints in disguise


@dataclass(frozen=True)
class Complements:
    """A row of kind 5: its body complements a variable, on the bounds that are flagged."""

    variable: int
    on_lower: bool
    on_upper: bool


@dataclass(frozen=True)
class Body:
    """The nonlinear part of a constraint or an objective."""

    value: SX
    line: int


class Segments:
    def __init__(self, lines: Lines, header: Header) -> None:
        self._lines, self._header = lines, header
        self.symbols = SX.sym("v", header.variables)
        self.values: dict[int, SX] = dict(enumerate(casadi.vertsplit(self.symbols)))
        self.constraints: dict[int, Body] = {}
        self.objectives: dict[int, Body] = {}
        self.maximised: set[int] = set()
        self.jacobian: dict[int, Linear] = {}
        self.gradients: dict[int, Linear] = {}
        self.start: dict[int, float] = {}
        self.ranges: list[tuple[float, float] | Complements] = []
        self.bounds: list[tuple[float, float]] = []

        seen = set()
        while not lines.at_end():
            line = lines.take()
            key, numbers = line[0], line[1:]
            identity = (key, *numbers.split()[:1]) if key in "COVJG" else (key,)
            if identity in seen and key in "COVJGrb":
                raise lines.fault(f"The segment {''.join(identity)} appears twice.")
            seen.add(identity)
            self._read(key, numbers)
        self._require_complete()

    def _read(self, key: str, text: str) -> None:
        lines, header = self._lines, self._header
        match key:
            case "C":
                row = lines.index(lines.integers(text, 1)[0], header.constraints, "constraint")
                self.constraints[row] = self._body()
            case "O":
                row, sense, *_ = lines.integers(text, 2)
                if lines.index(sense, 2, "sense of objective"):
                    self.maximised.add(row)
                lines.index(row, header.objectives, "objective")
                self.objectives[row] = self._body()
            case "V":
                self._define(*lines.integers(text, 2)[:2])
            case "J" | "G":
                row, length, *_ = lines.integers(text, 2)
                count, what = (
                    (header.constraints, "constraint") if key == "J" else (header.objectives, "objective")
                )
                lines.index(row, count, what)
                terms = lines.entries(length, header.variables, "variable")
                (self.jacobian if key == "J" else self.gradients)[row] = terms
            case "x":
                self.start.update(lines.entries(lines.integers(text, 1)[0], header.variables, "variable"))
            case "r":
                self.ranges = [self._range() for _ in range(header.constraints)]
            case "b":
                self.bounds = [self._limits(lines.take()) for _ in range(header.variables)]
            case "d" | "k":  # dual starts and column counts
                self._skip(lines.integers(text, 1)[0])
            case "S":
                self._suffix(lines.fields(text, 3))
            case "F":
                raise lines.fault(IMPORTED_FUNCTION)
            case _:
                raise lines.fault(f"Expected the start of a segment, but found “{shorten(key + text)}”.")

    def _body(self) -> Body:
        line = self._lines.number
        return Body(read_expression(self._lines, self.values), line)

    def _define(self, number: int, length: int) -> None:
        lines, header = self._lines, self._header
        count = header.variables + header.defined_variables
        if lines.index(number, count, "variable or defined variable") in self.values:
            raise lines.fault(f"v{number} is already a variable.")
        terms = lines.entries(length, count, "variable or defined variable")
        if undefined := [k for k, _ in terms if k not in self.values]:
            raise lines.fault(f"v{undefined[0]} is used before it is defined.")
        value = read_expression(lines, self.values)
        self.values[number] = sum((coefficient * self.values[k] for k, coefficient in terms), value)

    def _range(self) -> tuple[float, float] | Complements:
        lines = self._lines
        line = lines.take()
        if line.split()[0] != "5":
            return self._limits(line)
        _, flags, variable, *_ = lines.integers(line, 3)
        if flags > 3 or not 1 <= variable <= self._header.variables:
            raise lines.fault(
                "A complementarity row is “5 k i”, with k from 0 to 3 and i a variable, from 1."
            )
        return Complements(variable - 1, bool(flags & 1), bool(flags & 2))

    def _limits(self, line: str) -> tuple[float, float]:
        kind, *fields = line.split()
        values = [self._lines.real(field, may_be_infinite=True) for field in fields]
        match kind, values:
            case "0", [lower, upper]:
                return lower, upper
            case "1", [upper]:
                return -math.inf, upper
            case "2", [lower]:
                return lower, math.inf
            case "3", []:
                return -math.inf, math.inf
            case "4", [value]:
                return value, value
        raise self._lines.fault(f"Expected limits, such as “2 0” or “0 -1 1”, but found “{shorten(line)}”.")

    def _suffix(self, fields: list[str]) -> None:
        length = self._lines.integer(fields[1])
        if length and fields[2] in SOS_SUFFIXES:
            raise self._lines.fault(
                f"The model has special ordered sets, in the suffix “{fields[2]}”. Restate them as pairs."
            )
        self._skip(length)

    def _skip(self, length: int) -> None:
        for _ in range(length):
            self._lines.integer(self._lines.take().split()[0])

    def _require_complete(self) -> None:
        header = self._header
        for found, declared, what in [
            (len(self.constraints), header.constraints, "constraint bodies (C)"),
            (len(self.objectives), header.objectives, "objectives (O)"),
            (len(self.ranges), header.constraints, "constraint limits (r)"),
            (len(self.bounds), header.variables, "variable bounds (b)"),
            (sum(map(len, self.jacobian.values())), header.jacobian_entries, "Jacobian entries (J)"),
            (sum(map(len, self.gradients.values())), header.gradient_entries, "gradient entries (G)"),
        ]:
            if found < declared:
                raise self._lines.fault(
                    f"The file has {found} of the {declared} {what} in its header. It may be truncated."
                )
        pairs = sum(isinstance(entry, Complements) for entry in self.ranges)
        if pairs < header.pairs:
            raise self._lines.fault(
                f"The header declares {header.pairs} complementarity rows, but there are {pairs}."
            )
