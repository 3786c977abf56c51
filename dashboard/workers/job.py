"""One call of a generator function in a worker, as the server sees it."""

import time
from collections.abc import Hashable
from enum import StrEnum
from typing import Any


class WorkerError(Exception):
    """A job ended through no fault of its input.

    Parameters
    ----------
    message : str
        A sentence that can be shown to a user as it is.
    at_limit : bool
        Whether the job reached one of the server's `Limits`. Otherwise its worker failed.

    Examples
    --------
    >>> WorkerError("The worker process died.").at_limit
    False
    """

    def __init__(self, message: str, at_limit: bool = False) -> None:
        super().__init__(message)
        self.at_limit = at_limit


class Phase(StrEnum):
    """Where a job is in its life. The last three phases are final.

    Examples
    --------
    >>> Job(b"", None).phase is Phase.QUEUED
    True
    """

    QUEUED = "queued"
    RUNNING = "running"
    SUSPENDED = "suspended"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Job:
    """One call of a generator function in a worker. `Pool.submit` makes it.

    The pool's threads write to it and its owner only reads, so the owner never has to wait.

    Parameters
    ----------
    call : bytes
        The pickled function and its arguments.
    key : hashable or None
        Jobs with equal keys share their items through the cache. None is never cached.

    Examples
    --------
    >>> from dashboard.workers import shared_pool
    >>> job = shared_pool().submit(range, 3)
    >>> job.wait(), job.ended
    ([0, 1, 2], True)
    >>> job.take(), job.take()
    ([0, 1, 2], [])
    """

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
        """Whether the job is over. Once it is, no more items arrive and the worker is gone."""
        return self.phase in (Phase.DONE, Phase.FAILED, Phase.CANCELLED)

    def take(self) -> list[Any]:
        """Return the items that have arrived since the last call, without waiting."""
        fresh = self.items[self._taken :]
        self._taken += len(fresh)
        return fresh

    def cancel(self) -> None:
        """Ask the pool to end the job. This returns at once, and `ended` becomes true soon after."""
        self.cancelled = True

    def wait(self) -> list[Any]:
        """Block until the job has ended. Do not call this on a page's thread.

        Returns
        -------
        list
            Every item that the job has yielded.

        Raises
        ------
        InputError
            If the job raised one.
        WorkerError
            If the worker failed or reached a limit.
        """
        while not self.ended:
            time.sleep(0.01)
        if self.error:
            raise self.error
        return self.items
