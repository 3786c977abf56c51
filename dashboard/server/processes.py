"""Panel's `--num-procs`: several server processes behind one port, which share out the workers."""

import logging
import os
import signal
import threading
import time
from typing import Any

from tornado import process

from dashboard.workers import shared_pool, warm_up

_WATCH_SECONDS = 0.5


def start_workers(processes: int) -> None:
    """Prepare this process's workers, or those of each process that Tornado is about to fork."""
    if processes == 1:
        warm_up()
    elif (position := process.task_id()) is not None:
        _take_share(position, processes)
    else:
        fork = process.fork_processes

        def fork_and_share(*arguments: Any) -> int:
            position = fork(*arguments)
            _take_share(position, processes)
            return position

        process.fork_processes = fork_and_share  # type: ignore[assignment]


def _take_share(position: int, processes: int) -> None:
    pool = shared_pool()
    if position == 0 and pool.limits.workers < processes:
        excess = "Each of the %d processes gets one worker, which is more than the limit of %d in all."
        logging.getLogger(__name__).warning(excess, processes, pool.limits.workers)
    pool.limits = pool.limits.share(position, processes)
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    warm_up()


def _end_with(parent: int) -> None:
    """Tornado passes no signal on, so its processes would go on serving after it was stopped."""
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os.kill(os.getpid(), signal.SIGTERM)
