"""One call of a generator function in a worker, as the server sees it."""

import time
from collections.abc import Hashable
from enum import StrEnum
from typing import Any


class WorkerError(Exception):
    """A job ended through no fault of its input. The message can be shown to a user as it is."""

    def __init__(self, message: str, at_limit: bool = False) -> None:
        super().__init__(message)
        self.at_limit = at_limit


class Phase(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUSPENDED = "suspended"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Job:
    """The pool's threads write to it and its owner reads, so the owner never waits."""

    def __init__(self, call: bytes, key: Hashable | None) -> None:
        self.call, self.key = call, key
        self.phase = Phase.QUEUED
        self.place = 0  # in the queue, from 1; 0 when it is not waiting
        self.items: list[Any] = []  # everything yielded so far
        self.glimpse: Any = None  # the latest passing item, until any other item follows it
        self.error: Exception | None = None  # an InputError or a WorkerError
        self.held = False  # set by the owner: nobody is watching, so any other job goes first
        self.cancelled = False
        self.seconds = 0.0
        self.size = 0  # of the items, in bytes
        self.pid: int | None = None
        self._taken = 0

    @property
    def ended(self) -> bool:
        """Once true, no more items arrive and the worker is gone."""
        return self.phase in (Phase.DONE, Phase.FAILED, Phase.CANCELLED)

    def take(self) -> list[Any]:
        """The items that have arrived since the last call."""
        fresh = self.items[self._taken :]
        self._taken += len(fresh)
        return fresh

    def cancel(self) -> None:
        self.cancelled = True

    def wait(self) -> list[Any]:
        """Block until the end, and return every item or raise the error. Not for the page's thread."""
        while not self.ended:
            time.sleep(0.01)
        if self.error:
            raise self.error
        return self.items
