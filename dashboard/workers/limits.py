"""What one server gives to its workers."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from elastic.errors import InputError

MB = 2**20


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What one server gives to its workers.

    Parameters
    ----------
    workers : int
        How many compute at once. By default, one for each core.
    seconds : float
        The time of one job, not counting the time that it waits in the queue or is suspended.
    megabytes : float
        The memory of one worker, and also that of all suspended workers together.
    cache_megabytes : float
        The memory of the finished jobs that are kept to answer equal ones.
    output_megabytes : float
        How much one job may send to the server.
    turn_seconds : float
        The length of a turn. After each, a job gives way to those that have had fewer.

    Examples
    --------
    >>> Limits.from_environment({"ELASTIC_WORKERS": "5"}).share(0, processes=2).workers
    3
    """

    workers: int = field(default_factory=_cores)
    seconds: float = 600.0
    megabytes: float = 2048.0
    cache_megabytes: float = 128.0
    output_megabytes: float = 256.0
    turn_seconds: float = 5.0

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Limits":
        """Read the limits from environment variables.

        Parameters
        ----------
        environment : mapping
            It may set ELASTIC_WORKERS, ELASTIC_RUN_SECONDS, ELASTIC_RUN_MEGABYTES and
            ELASTIC_CACHE_MEGABYTES.

        Returns
        -------
        Limits
            With the default for each variable that is not set.

        Raises
        ------
        InputError
            If a value is not a positive number.
        """
        given: dict[str, Any] = {}
        for variable, (name, kind) in _VARIABLES.items():
            if text := environment.get(variable):
                try:
                    given[name] = kind(text)
                except ValueError:
                    given[name] = math.nan
                if not 0 < given[name] < math.inf:
                    number = "whole number" if kind is int else "number"
                    raise InputError(f"{variable} must be a {number} above 0, not {text!r}.")
        return cls(**given)

    def share(self, position: int, processes: int) -> "Limits":
        """Divide the workers and the cache between the processes of one server.

        Parameters
        ----------
        position : int
            Of the process, from 0.
        processes : int
            How many there are.

        Returns
        -------
        Limits
            That process's part. It has at least one worker.
        """
        workers = self.workers // processes + (position < self.workers % processes)
        return replace(self, workers=max(workers, 1), cache_megabytes=self.cache_megabytes / processes)


_VARIABLES = {
    "ELASTIC_WORKERS": ("workers", int),
    "ELASTIC_RUN_SECONDS": ("seconds", float),
    "ELASTIC_RUN_MEGABYTES": ("megabytes", float),
    "ELASTIC_CACHE_MEGABYTES": ("cache_megabytes", float),
}
