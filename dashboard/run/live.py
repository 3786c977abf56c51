"""A solve or a search that a worker has in hand."""

import time

from dashboard.run.playback import Playback, Scene
from dashboard.workers import Job
from elastic.records import Inner, Progress, Snapshot
from elastic.result import Result


class LiveRun:
    """Sorts what the job sends. `searched` is the finished run that it goes on from, if any."""

    def __init__(self, job: Job, searched: Result | None = None, paced: bool = True) -> None:
        self.job, self.searched, self._paced = job, searched, paced
        self.playback = Playback(time.monotonic())
        self.result: Result | None = None
        self.has_answer = False  # an exact point has arrived, though it may not be on show yet
        self.steps_owed = 0
        self._progress: Progress | None = None

    def receive(self) -> bool:
        """Take in what has arrived, and tell whether that was all."""
        ended, records = self.job.ended, self.job.take()
        if records and isinstance(records[-1], Result):
            self.result = records.pop()
        self.has_answer |= any(isinstance(record, Snapshot) and record.finished for record in records)
        self.playback.add(records)
        return ended

    def next_scene(self, pace: float) -> Scene:
        glimpse = self.job.glimpse
        if isinstance(glimpse, Progress):
            self._progress = glimpse
        inner = glimpse if isinstance(glimpse, Inner) else None
        return self.playback.advance(time.monotonic(), pace * self._paced, inner, single=self.steps_owed > 0)

    @property
    def progress(self) -> Progress | None:
        """None while the picture is still at the steps that came before."""
        return self._progress if self.playback.caught_up else None

    @property
    def place(self) -> int:
        """In the server's queue, once there is nothing left to show."""
        return 0 if self.playback.has_stage else self.job.place
