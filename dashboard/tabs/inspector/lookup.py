"""What a worker computes for the stage or the pair on show."""

from collections.abc import Callable, Hashable
from pickle import PicklingError
from typing import Any

from dashboard.run import jobs
from dashboard.run.session import Session
from elastic.errors import InputError

# What pickling raises, for a subclass of Problem that was defined inside a function or holds a lambda.
UNSENDABLE = (PicklingError, AttributeError, TypeError)
STAYS_HERE = "This problem cannot be sent to a worker process. Define its class in a module."
_REMEMBERED = 16


class Lookup:
    """One job at a time, so that a reader who walks the list leaves no queue behind.

    `redraw` is called when an answer comes, and is expected to ask again for what it needs by then.
    """

    def __init__(self, session: Session, function: Callable[..., Any], redraw: Callable[[], object]) -> None:
        self._session, self._function, self._redraw = session, function, redraw
        self._known: dict[Hashable, Any] = {}
        self._asking = False

    def get(self, key: Hashable, *arguments: Any) -> Any:
        """The function's value, the exception that its job ended in, or None until one of them is known."""

        def keep(answer: Any) -> None:
            self._known = dict(list(self._known.items())[1 - _REMEMBERED :]) | {key: answer}
            self._asking = False
            self._redraw()

        if key not in self._known and not self._asking:
            try:
                self._session.submit(jobs.call, self._function, *arguments, on_item=keep, on_error=keep)
            except UNSENDABLE:
                return InputError(STAYS_HERE)
            self._asking = True
        return self._known.get(key)
