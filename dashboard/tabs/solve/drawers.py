"""Parts of a tab that are built, and put into its column, only when they are first opened."""

from collections.abc import Callable, Mapping
from typing import Any

import panel as pn


class Drawers:
    """`builders` has a function for each drawer, in their order on the page. All go just above `below`."""

    def __init__(self, column: pn.Column, below: Any, builders: Mapping[str, Callable[[], Any]]) -> None:
        self._column, self._below, self._builders = column, below, builders
        self._bodies: dict[str, Any] = {}

    def is_open(self, name: str) -> bool:
        return name in self._bodies and bool(self._bodies[name].visible)

    def slide(self, name: str, opened: bool) -> None:
        if name in self._bodies:
            self._bodies[name].visible = opened
        elif opened:
            names = list(self._builders)
            later = [self._bodies[each] for each in names[names.index(name) :] if each in self._bodies]
            self._bodies[name] = body = pn.panel(self._builders[name]())
            self._column.insert(self._column.index([*later, self._below][0]), body)
