"""What runs inside a worker process."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from dashboard.workers.job import WorkerError
from elastic.errors import InputError

PRELOAD = "dashboard.workers.preload"

_server: Connection | None = None


def emit(item: Any, *, passing: bool = False) -> None:
    """Send an item to the server from a callback of a job, where `yield` cannot reach.

    Parameters
    ----------
    item : object
        Anything that can be pickled.
    passing : bool
        If true, the item is neither kept nor cached. It becomes the job's `glimpse`, until the next
        item replaces it. Use this for progress.

    Raises
    ------
    RuntimeError
        Outside a worker process.

    Examples
    --------
    >>> emit("halfway", passing=True)
    Traceback (most recent call last):
    RuntimeError: Only a job in a worker process can emit.
    """
    _send("glimpse" if passing else "item", item)


def work(server: Connection, call: bytes) -> None:
    global _server
    _server = server
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is meant for the server, which ends its workers
    _end_with_server()
    try:
        import_module(PRELOAD)
        function, arguments = pickle.loads(call)
        for item in function(*arguments):
            emit(item)
    except InputError as error:
        _send("end", _portable(error))
    except MemoryError:
        _send("end", WorkerError("The worker ran out of memory.", at_limit=True))
    except Exception as error:
        traceback.print_exc()
        _send("end", WorkerError(f"The worker met an error ({type(error).__name__}: {error})."))
    else:
        _send("end", None)


def _send(kind: str, content: Any) -> None:
    if _server is None:
        raise RuntimeError("Only a job in a worker process can emit.")
    try:
        _server.send((kind, content))
    except BrokenPipeError:
        os._exit(1)


def _portable(error: InputError) -> InputError:
    try:
        return pickle.loads(pickle.dumps(error))
    except Exception:
        return InputError(str(error))


def _end_with_server() -> None:
    """Even if the server is killed outright."""

    def watch() -> None:
        if server := multiprocessing.parent_process():
            server.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    # A suspended worker cannot watch, but the system hangs up on a suspended group that loses its parent.
    if hasattr(os, "setpgrp"):
        os.setpgrp()
    # That parent may be the fork server, which stays for as long as anybody holds this descriptor.
    forks = sys.modules.get("multiprocessing.forkserver")
    if forks and (descriptor := getattr(forks._forkserver, "_forkserver_alive_fd", None)):
        os.close(descriptor)
