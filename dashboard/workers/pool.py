"""Decides which jobs compute now."""

import atexit
import pickle
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import Any

from cachetools import LRUCache

from dashboard.workers.job import Job, Phase, WorkerError
from dashboard.workers.limits import MB, Limits
from dashboard.workers.worker import START_METHOD, Worker

_CHECK_SECONDS = 0.05


class Pool:
    """Runs jobs in worker processes.

    At most `limits.workers` jobs compute at once, and those that have had the fewest turns go first.
    A job that loses its place is suspended. One thread makes every decision, and lives while there are jobs.

    Parameters
    ----------
    limits : Limits
        What the workers may use.
    start_method : str
        How `multiprocessing` starts them: "forkserver" where there is one, and otherwise "spawn".

    Examples
    --------
    >>> pool = Pool(Limits(workers=1))
    >>> pool.submit(reversed, "abc").wait()
    ['c', 'b', 'a']
    >>> pool.close()
    """

    def __init__(self, limits: Limits, start_method: str = START_METHOD) -> None:
        self.limits, self._start_method = limits, start_method
        self._jobs: list[Job] = []  # in order of arrival
        self._workers: dict[Job, Worker] = {}
        self._cache: LRUCache[Hashable, Job] = LRUCache(limits.cache_megabytes * MB, lambda job: job.size)
        self._lock = threading.Lock()
        self._wake = threading.Event()
        self._thread: threading.Thread | None = None

    def submit(
        self, function: Callable[..., Iterable[Any]], *arguments: Any, key: Hashable | None = None
    ) -> Job:
        """Queue `function(*arguments)`.

        Parameters
        ----------
        function : callable
            An importable function that yields items, or returns an iterable of them.
        *arguments
            Its arguments. They and the items must be fit to be pickled.
        key : hashable, optional
            Jobs of one function with equal keys are taken to yield equal items. A later one is answered
            from the cache and shares the same objects, so nobody may alter an item.

        Returns
        -------
        Job
            At once. It gathers the items as they arrive.
        """
        job = Job(pickle.dumps((function, arguments)), None if key is None else (function, key))
        if not self._answer_from_cache(job):
            with self._lock:
                self._jobs.append(job)
                if self._thread is None:
                    self._thread = threading.Thread(target=self._supervise, name="elastic-pool", daemon=True)
                    self._thread.start()
            self._wake.set()
        return job

    def close(self) -> None:
        """Cancel every job, and wait until their workers are gone."""
        with self._lock:
            thread = self._thread
            for job in self._jobs:
                job.cancel()
        if thread:
            thread.join()

    def _supervise(self) -> None:
        last = time.monotonic()
        while True:
            self._wake.wait(_CHECK_SECONDS)
            self._wake.clear()
            elapsed = time.monotonic() - last
            with self._lock:
                jobs = list(self._jobs)
                if not jobs:
                    self._thread = None
                    return
            for job in jobs:
                job.seconds += elapsed * (job.phase is Phase.RUNNING)
                self._check(job)
            self._assign_workers([job for job in jobs if not job.ended])
            last = time.monotonic()

    def _check(self, job: Job) -> None:
        limits, worker = self.limits, self._workers.get(job)
        if job.cancelled:
            self._end(job, Phase.CANCELLED)
        elif worker is None:
            self._answer_from_cache(job)
        elif job.size > limits.output_megabytes * MB:
            self._end_at_limit(job, f"{limits.output_megabytes:g} MB of results")
        elif worker.ended:
            self._end(job, Phase.FAILED if worker.error else Phase.DONE, worker.error)
        elif job.seconds > limits.seconds:
            self._end_at_limit(job, f"{limits.seconds:g} s")
        elif worker.memory > limits.megabytes * MB:
            self._end_at_limit(job, f"{limits.megabytes:g} MB of memory")

    def _assign_workers(self, jobs: list[Job]) -> None:
        line = sorted(jobs, key=lambda job: (job.held, job.seconds // self.limits.turn_seconds))
        chosen = self._choose(line)
        waiting = [job for job in line if job not in chosen and not job.ended]
        for place, job in enumerate(waiting, 1):
            job.place = place
            if job.phase is Phase.RUNNING:
                self._workers[job].suspend()
                job.phase = Phase.SUSPENDED
        for job in chosen:
            job.place = 0
            try:
                if job.phase is Phase.QUEUED:
                    self._workers[job] = Worker(job, self._wake.set, self._start_method)
                elif job.phase is Phase.SUSPENDED:
                    self._workers[job].resume()
                job.phase = Phase.RUNNING
            except (OSError, EOFError) as error:
                self._end(job, Phase.FAILED, WorkerError(f"No worker process could be started ({error})."))

    def _choose(self, line: list[Job]) -> list[Job]:
        """The head of the line, as far as the workers that it would suspend fit in memory."""
        chosen = line[: self.limits.workers]
        memory = {job: self._workers[job].memory for job in line[len(chosen) :] if job in self._workers}
        while sum(memory.values()) > self.limits.megabytes * MB:
            newcomers = [job for job in chosen if job not in self._workers]
            if not newcomers:
                break
            if held := [job for job in memory if job.held]:
                job = max(held, key=memory.__getitem__)
                cause = "The server needed this paused run's memory for other runs."
                self._end(job, Phase.FAILED, WorkerError(cause, at_limit=True))
            else:
                job = next(iter(memory))
                chosen[chosen.index(newcomers[-1])] = job
            del memory[job]
        return chosen

    def _answer_from_cache(self, job: Job) -> bool:
        with self._lock:
            earlier = self._cache.get(job.key)
        if earlier:
            job.items = earlier.items
            self._end(job, Phase.DONE)
        return earlier is not None

    def _end_at_limit(self, job: Job, limit: str) -> None:
        error = WorkerError(f"The run reached this server's limit of {limit}.", at_limit=True)
        self._end(job, Phase.FAILED, error)

    def _end(self, job: Job, phase: Phase, error: Exception | None = None) -> None:
        if worker := self._workers.pop(job, None):
            worker.close()
        repeatable = worker and not worker.interrupted and phase is Phase.DONE and job.key is not None
        with self._lock:
            if repeatable and job.size <= self._cache.maxsize:
                self._cache[job.key] = job
            if job in self._jobs:
                self._jobs.remove(job)
        job.call, job.glimpse, job.place, job.error = b"", None, 0, error
        job.phase = phase


@cache
def shared_pool() -> Pool:
    """Return the one pool of this server process, with the limits that its environment sets.

    Returns
    -------
    Pool
        The same at every call. It is closed when Python exits.

    Raises
    ------
    InputError
        If an environment variable holds a limit that is not a positive number.

    Examples
    --------
    >>> shared_pool() is shared_pool()
    True
    """
    pool = Pool(Limits.from_environment())
    atexit.register(pool.close)
    return pool
