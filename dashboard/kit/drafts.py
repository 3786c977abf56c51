"""What a reader has made, kept in their browser, where it outlives a reload and the server."""

import json
from collections.abc import Callable
from typing import Any

import param

from dashboard.kit import assets

# Defines `draftsIn(folder)`, with which a component keeps what is typed even without a connection.
SCRIPT = assets.script(__file__, "drafts")


class Drafts(param.Parameterized):
    """Small JSON values by name. The page’s header joins them to the browser’s storage.

    A browser's values arrive just after the page is drawn. They may come from another version of the
    page, so check each one before using it.
    """

    kept = param.Dict({}, doc="The JSON text of each value that was kept on this visit.")

    def __init__(self) -> None:
        super().__init__()
        self._earlier: dict[str, Any] = {}
        self._waiting: list[Callable[[], object]] | None = []

    def keep(self, name: str, value: Any) -> None:
        """Store a value. None removes it."""
        self.kept = self.kept | {name: json.dumps(value)}

    def under(self, prefix: str) -> dict[str, Any]:
        """The values whose names begin with `prefix`, by the rest of their names."""
        values = self._earlier | {name: json.loads(text) for name, text in self.kept.items()}
        found = {name: value for name, value in values.items() if value is not None}
        return {name.removeprefix(prefix): value for name, value in found.items() if name.startswith(prefix)}

    def recall(self, name: str, use: Callable[[Any], object]) -> None:
        """Call `use(value)` once the browser's values are here, unless there is none of this name."""

        def look() -> None:
            if (value := self.under(name).get("")) is not None:
                use(value)

        def look_unless_newer() -> None:
            if name not in self.kept:
                look()

        if self._waiting is None or name in self.kept:
            look()
        else:
            self._waiting.append(look_unless_newer)

    def receive(self, earlier: dict[str, Any]) -> None:
        """Take the browser's values. Those kept since the page was opened are newer, and stay."""
        waiting, self._waiting, self._earlier = self._waiting or [], None, earlier
        for look in waiting:
            look()
