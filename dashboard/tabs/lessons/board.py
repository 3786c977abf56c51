"""Shows markup that the server writes, and reports what is pressed, slid and dragged in it."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import Children, JSComponent

from dashboard.kit import assets, layout
from dashboard.views import verdict, working

LEAST_HEIGHT = 650  # on a wide page, which scrolls if it has less


class Board(JSComponent):
    """A control is a button, a field or a drawing with a name. Each guest goes into its `data-guest`."""

    markup = param.String()
    guests = Children()

    _esm = assets.script(__file__, "board")
    _stylesheets = [  # noqa: RUF012
        verdict.STYLE,
        working.STYLE,
        assets.stylesheet(__file__, "lessons"),
        layout.when(
            "position: relative; flex: 1 0 auto; height: auto; max-height: none; min-width: 0",
            wide=f"min-height: {LEAST_HEIGHT}px",
        ),
    ]

    def __init__(
        self, write: Callable[[], str], act: Callable[[str, Any], object], guests: list[Any]
    ) -> None:
        super().__init__(guests=guests, sizing_mode="stretch_both", margin=0)
        self._write, self._act = write, act
        self._answered = 0
        self.refresh()

    def refresh(self) -> None:
        self.markup = f'<div class="sheet" data-answered="{self._answered}">{self._write()}</div>'

    def _handle_msg(self, message: Any) -> None:
        """The browser holds its next message back until this one is answered, so drags never pile up."""
        serial, name, value = message
        self._answered = int(serial)
        try:
            self._act(name, value)
        finally:
            self.refresh()
