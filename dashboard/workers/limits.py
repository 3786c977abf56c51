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
    workers: int = field(default_factory=_cores)  # that compute at once
    seconds: float = 600.0  # of one job, not counting its time in the queue or suspended
    megabytes: float = 2048.0  # of one worker, and of all suspended workers together
    cache_megabytes: float = 128.0
    output_megabytes: float = 256.0  # that one job may send to the server
    turn_seconds: float = 5.0  # after each turn, a job gives way to those that have had fewer

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Limits":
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
        """The part of one server process among several: its workers, at least one, and its cache."""
        workers = self.workers // processes + (position < self.workers % processes)
        return replace(self, workers=max(workers, 1), cache_megabytes=self.cache_megabytes / processes)


_VARIABLES = {
    "ELASTIC_WORKERS": ("workers", int),
    "ELASTIC_RUN_SECONDS": ("seconds", float),
    "ELASTIC_RUN_MEGABYTES": ("megabytes", float),
    "ELASTIC_CACHE_MEGABYTES": ("cache_megabytes", float),
}
