"""Sets whose size is known before their members are listed. A member is a tuple of numbers and strings."""

import itertools
import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from elastic.errors import shorten
from elastic.tolerances import HOLDS

Atom = float | str
Member = tuple[Atom, ...]


class Members(ABC):
    size: int
    dimension: int | None  # None for an empty list, which fits anywhere

    @abstractmethod
    def __iter__(self) -> Iterator[Member]: ...

    @abstractmethod
    def __contains__(self, member: Member) -> bool: ...

    @cached_property
    def listed(self) -> list[Member]:
        return list(self)

    @cached_property
    def positions(self) -> dict[Member, int]:
        return {member: k for k, member in enumerate(self)}

    @cached_property
    def slices(self) -> dict[tuple[int, ...], dict[Member, list[Member]]]:
        """The members by their entries at some places, for the places that were asked for."""
        return {}

    def matching(self, places: tuple[int, ...], entries: Member) -> list[Member]:
        if places not in self.slices:
            self.slices[places] = defaultdict(list)
            for member in self:
                self.slices[places][tuple(member[k] for k in places)].append(member)
        return self.slices[places].get(entries, [])


class Listed(Members):
    def __init__(self, members: Iterable[Member]) -> None:
        self._members = dict.fromkeys(members)
        self.size = len(self._members)
        self.dimension = len(next(iter(self._members))) if self._members else None

    def __iter__(self) -> Iterator[Member]:
        return iter(self._members)

    def __contains__(self, member: Member) -> bool:
        return member in self._members


class Range(Members):
    def __init__(self, first: float, last: float, step: float) -> None:
        self._first, self._step = first, step
        self.size = max(0, math.floor((last - first) / step + HOLDS) + 1)
        self.dimension = 1

    def __iter__(self) -> Iterator[Member]:
        return ((self._first + k * self._step,) for k in range(self.size))

    def __contains__(self, member: Member) -> bool:
        if len(member) != 1 or isinstance(member[0], str):
            return False
        steps = (member[0] - self._first) / self._step
        return -0.5 < steps < self.size - 0.5 and self._first + round(steps) * self._step == member[0]


class Product(Members):
    def __init__(self, parts: Sequence[Members]) -> None:
        self._parts: list[Members] = [
            inner for part in parts for inner in (part._parts if isinstance(part, Product) else [part])
        ]
        self.size = math.prod(part.size for part in parts)
        self.dimension = sum(part.dimension or 0 for part in parts) if self.size else None

    def __iter__(self) -> Iterator[Member]:
        return (sum(entries, ()) for entries in itertools.product(*self._parts)) if self.size else iter(())

    def __contains__(self, member: Member) -> bool:
        if len(member) != self.dimension:
            return False
        for part in self._parts:
            if member[: part.dimension] not in part:
                return False
            member = member[part.dimension :]
        return True


def written(member: Member) -> str:
    """As AMPL writes subscripts: 1,'a'."""
    return ",".join(f"'{entry}'" if isinstance(entry, str) else _digits(entry) for entry in member)


def _digits(entry: float) -> str:
    return repr(entry + 0.0).removesuffix(".0")


def subscripted(name: str, member: Member, length: int = 200) -> str:
    return shorten(f"{name}[{written(member)}]" if member else name, length)
