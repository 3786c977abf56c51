"""Runs SCIP in a process of its own, which can be ended at once, prints nothing and may crash alone."""

import json
import math
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from elastic.arrays import Floats
from elastic.search.scip.programme import Programme

_BETWEEN_LOOKS = 0.1  # seconds
_ALWAYS = {
    "misc/catchctrlc": False,
    "limits/memory": 1024.0,  # MB
    "expr/pow/expandmaxexponent": 1,  # a square that is multiplied out is no longer plainly nonnegative
}


class Allowance(NamedTuple):
    work: float
    node: float  # the work of one node


@dataclass
class News:
    """All that SCIP has said so far, in the programme's units."""

    status: str | None = None  # SCIP's own word for how it ended, or "error"
    error: str = ""
    point: list[float] | None = None
    objective: float = math.inf
    bound: float = -math.inf
    work: float = 0.0
    accepted: bool = True  # the start that it was given is feasible in its eyes

    @property
    def vector(self) -> Floats | None:
        return None if self.point is None else np.array(self.point)


def run(
    programme: Programme,
    start: Floats | None,
    parameters: dict[str, Any],
    allowed: Allowance,
    go_on: Callable[[News], bool],
) -> News:
    """Until SCIP ends or `go_on`, which is asked several times a second, says no."""
    values = None if start is None else programme.values(start)
    request = {
        "path": [str(entry) for entry in sys.path],
        "programme": vars(programme),
        "parameters": _ALWAYS | parameters,
        "allowed": allowed,
        "start": (values, programme.objective.at(values)) if values else None,
    }
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("child.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        )
    except OSError as error:
        return News("error", f"its process could not be started: {error.strerror}")
    news, inbox = News(), queue.SimpleQueue[dict[str, Any]]()
    courier = threading.Thread(target=_converse, args=(child, request, inbox), daemon=True)
    try:
        courier.start()
        while news.status is None and go_on(news):
            with suppress(queue.Empty):
                vars(news).update(inbox.get(timeout=_BETWEEN_LOOKS))
    finally:
        child.kill()
        child.wait()
    courier.join()
    return news


def _converse(
    child: "subprocess.Popen[bytes]", request: dict[str, Any], inbox: "queue.SimpleQueue[dict[str, Any]]"
) -> None:
    """The child's input stays open, since the child takes its end as the sign that we are gone."""
    assert child.stdin and child.stdout
    with suppress(OSError, ValueError), child.stdin, child.stdout:
        child.stdin.write(json.dumps(request).encode() + b"\n")
        child.stdin.flush()
        for line in child.stdout:
            if line.startswith(b"{"):  # Python's own start-up may print
                inbox.put(json.loads(line))
    inbox.put({"status": "error", "error": "its process ended unexpectedly"})
