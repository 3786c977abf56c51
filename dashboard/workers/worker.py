"""One worker process, as the server sees it."""

import multiprocessing
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import ModuleSpec
from typing import Any

import psutil

from dashboard.workers import child
from dashboard.workers.job import Job, WorkerError

START_METHOD = "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"


def warm_up(start_method: str = START_METHOD) -> None:
    """Begin loading the solver for the workers, so that the first job starts sooner. This does not wait.

    Parameters
    ----------
    start_method : str
        That of the pool. Only "forkserver" has anything to prepare.

    Examples
    --------
    >>> warm_up()
    """
    if start_method == "forkserver":
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload([child.PRELOAD])
        forkserver.ensure_running()


@contextmanager
def _main_hidden() -> Iterator[None]:
    """Keep a new process from running the server's main script again, which costs it a second."""
    main = sys.modules["__main__"]
    spec, main.__spec__ = getattr(main, "__spec__", None), ModuleSpec("__main__", None)
    try:
        yield
    finally:
        main.__spec__ = spec


class Worker:
    """Starts at once. A thread of its own reads it, so a stuck worker holds up nobody else."""

    def __init__(self, job: Job, on_end: Callable[[], None], start_method: str) -> None:
        self._job, self._on_end = job, on_end
        self.ended = False
        self.error: Exception | None = None
        self.interrupted = False  # it has been suspended, so its own clock has counted idle time
        context: Any = multiprocessing.get_context(start_method)
        self._pipe, far_end = context.Pipe(duplex=False)
        self._process = context.Process(target=child.work, args=(far_end, job.call), daemon=True)
        warm_up(start_method)
        with far_end, _main_hidden():
            self._process.start()
        job.pid = self._process.pid
        self._reader = threading.Thread(target=self._read, name="elastic-reader", daemon=True)
        self._reader.start()

    @property
    def memory(self) -> int:
        with suppress(psutil.Error):
            return int(psutil.Process(self._job.pid).memory_info().rss)
        return 0

    def suspend(self) -> None:
        self.interrupted = True
        with suppress(psutil.Error):
            psutil.Process(self._job.pid).suspend()

    def resume(self) -> None:
        with suppress(psutil.Error):
            psutil.Process(self._job.pid).resume()

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._reader.join()
        self._process.close()

    def _read(self) -> None:
        job = self._job
        try:
            while True:
                message = self._pipe.recv_bytes()
                kind, content = pickle.loads(message)  # from our own process, never from a user
                if kind == "end":
                    self.error = content
                    break
                job.glimpse = content if kind == "glimpse" else None
                if kind == "item":
                    job.items.append(content)
                    job.size += len(message)
        except (EOFError, OSError):
            self.error = WorkerError("The worker process died.")
        except Exception as error:
            self.error = WorkerError(f"The worker's answer could not be read ({error}).")
        self._pipe.close()
        self.ended = True
        self._on_end()
