"""Linear and mixed-integer programmes by HiGHS, paid for in iterations and nodes."""

import math
import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from scipy import optimize

from elastic.arrays import Floats
from elastic.undecided import Undecided, check
from elastic.work import Budget, sparse_work

_STEPS_IN_A_NODE = 100  # simplex steps that cost about as much as one node or factorisation
_MOST_FOR_SIMPLEX = 50_000  # nonzeros, beyond which the interior-point method is quicker
_CHEAP_NODES, _NODES_IN_THE_ROOT = 10_000, 30  # nonzeros; and what the first node costs
_DEBUGGING = re.compile(rb"Highs\w*::[^\n]*\n?")


def linear_programme(budget: Budget, nonzeros: int, cost: Floats, **programme: Any) -> Any:
    """The answer of `scipy.optimize.linprog`. Raises Undecided if the budget ends it."""
    interior = nonzeros > _MOST_FOR_SIMPLEX
    step = sparse_work(nonzeros) * (1.0 if interior else 1 / _STEPS_IN_A_NODE)
    options = _limits(budget, "maxiter", step) | programme.pop("options", {})
    answer = optimize.linprog(cost, method="highs-ipm" if interior else "highs", options=options, **programme)
    budget.spend(step * answer.nit + sparse_work(nonzeros))
    if not answer.success:
        check(budget)
    return answer


def integer_programme(budget: Budget, nonzeros: int, cost: Floats, **programme: Any) -> Any:
    """The answer of `scipy.optimize.milp`. Raises Undecided if the budget ends it."""
    # With its share of the cuts and heuristics, which grow faster than the matrix does.
    node = sparse_work(nonzeros, 3) * (1 + nonzeros / _CHEAP_NODES)
    if shortage := budget.lacks(_NODES_IN_THE_ROOT * node):  # no limit on nodes interrupts the root
        raise Undecided(f"the integer programme over the branches would take it past {budget.name(shortage)}")
    options = _limits(budget, "node_limit", node) | programme.pop("options", {})
    with _OUTPUT.filtered():
        answer = optimize.milp(cost, options=options, **programme)
    budget.spend(node * ((answer.mip_node_count or 0) + 1))
    if not answer.success:
        check(budget)
    return answer


def _limits(budget: Budget, name: str, each: float) -> dict[str, float]:
    check(budget)
    limits: dict[str, float] = {name: math.ceil(min(budget.work_left / each, 1e9))}
    return (
        limits if math.isinf(seconds := budget.seconds_left) else limits | {"time_limit": max(seconds, 0.0)}
    )


class _StandardOutput:
    """Whatever its options, HiGHS now and then prints a debugging line, which would break --json.

    All threads share the stream. So the first one in diverts it, and the last one out restores it and passes
    on whatever else was printed meanwhile.
    """

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._diverted: tuple[int, IO[bytes]] | None = None

    @contextmanager
    def filtered(self) -> Iterator[None]:
        with self._lock:
            self._users += 1
            if self._users == 1:
                self._divert()
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._restore()

    def _divert(self) -> None:
        with suppress(OSError):  # there may be no standard output, or no room for a file
            os.fstat(1)
            held = tempfile.TemporaryFile()  # noqa: SIM115
            self._diverted = os.dup(1), held
            os.dup2(held.fileno(), 1)

    def _restore(self) -> None:
        if self._diverted:
            (original, held), self._diverted = self._diverted, None
            os.dup2(original, 1)
            with held, suppress(OSError), os.fdopen(original, "wb") as stream:
                held.seek(0)
                stream.write(_DEBUGGING.sub(b"", held.read()))


_OUTPUT = _StandardOutput()
