"""Hands a job's items to callbacks, on the thread of whoever asks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dashboard.workers.job import Job


@dataclass(frozen=True)
class Delivery:
    job: Job
    on_item: Callable[[Any], object]
    on_error: Callable[[Exception], object]
    on_done: Callable[[], object]

    def hand_over(self) -> None:
        for item in self.job.take():
            if not self.job.cancelled:
                self.on_item(item)

    def conclude(self) -> None:
        """For a job that has ended."""
        self.hand_over()
        if self.job.cancelled:
            return
        if self.job.error:
            self.on_error(self.job.error)
        else:
            self.on_done()
