"""Finds a variable under the spellings that tools give its name: y['north'], y[north] and y(north)."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

_SUBSCRIPTED = re.compile(r"([^\[(]+)[\[(](.*)[\])]")
_QUOTED_OR_BARE = re.compile(r"""\s*('(?:[^']|'')*'|"[^"]*"|[^,]*?)\s*(?:,|$)""")
_WHOLE = re.compile(r"(-?\d+)\.0+")


class Names:
    def __init__(self, variables: Iterable[str]) -> None:
        self._variables = dict.fromkeys(variables)

    def __contains__(self, spelling: object) -> bool:
        return isinstance(spelling, str) and self.find(spelling) in self._variables

    def find(self, spelling: str) -> str:
        """The problem's own name. A spelling that fits none, or several, is returned as it is."""
        if spelling in self._variables or not spelling.endswith(("]", ")")):
            return spelling
        fitting = self._by_parts.get(parts(spelling), [])
        return fitting[0] if len(fitting) == 1 else spelling

    @cached_property
    def _by_parts(self) -> dict[tuple[str, ...], list[str]]:
        found = defaultdict(list)
        for name in self._variables:
            found[parts(name)].append(name)
        return found


def parts(name: str) -> tuple[str, ...]:
    """The stem, and then each subscript without its quotes."""
    if len(name) > 1000 or not (match := _SUBSCRIPTED.fullmatch(name)):
        return (name,)
    inside = match[2].strip()
    if inside.startswith("(") and inside.endswith(")"):  # a Python tuple
        inside = inside[1:-1]
    return match[1].strip(), *(_bare(entry) for entry in _QUOTED_OR_BARE.findall(inside) if entry)


def _bare(entry: str) -> str:
    if len(entry) > 1 and entry[0] == entry[-1] and entry[0] in "'\"":
        return entry[1:-1].replace("''", "'")
    return whole[1] if (whole := _WHOLE.fullmatch(entry)) else entry
