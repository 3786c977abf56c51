"""One solve in a fresh process, so that its time and peak memory are its own."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

import elastic
from benchmarks import peers
from elastic.nlp import ipopt

PEERS = {"scholtes": peers.scholtes, "direct": peers.direct}


@dataclass(frozen=True)
class Measurement:
    seconds: float
    objective: float  # of the exact state of the design, whatever the solver itself reports
    verdict: str
    megabytes: float
    certificate_seconds: float = 0.0
    callback_seconds: float = 0.0


def measure(solver: str, name: str, repeats: int = 1) -> Measurement:
    """The run with the median time."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        return executor.submit(_median, solver, name, repeats).result()


def _median(solver: str, name: str, repeats: int) -> Measurement:
    once = _peer if solver in PEERS else _ours
    with threadpool_limits(1):
        once(solver, "pr-1-8")  # loads the libraries
        runs = sorted((once(solver, name) for _ in range(repeats)), key=lambda run: run.seconds)
    return runs[len(runs) // 2]


def _membrane(name: str) -> elastic.Membrane:
    problem = elastic.load(name)
    assert isinstance(problem, elastic.Membrane)
    return problem


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _peer(solver: str, name: str) -> Measurement:
    problem = _membrane(name)
    attempt = PEERS[solver](problem)
    objective = problem.objective(problem.state(attempt.design))
    return Measurement(attempt.seconds, objective, attempt.status, _peak_megabytes())


def _ours(preset: str, name: str) -> Measurement:
    problem = _membrane(name)
    with _CallbackClock() as callbacks:
        began = time.perf_counter()
        result = elastic.solve(problem, elastic.Options.preset(preset))
        seconds = time.perf_counter() - began
    assert result.point
    certified = result.certificate and result.certificate.b_stationary
    return Measurement(
        seconds,
        problem.objective(problem.state(result.point.x, result.point.vector)),
        f"{result.status}, {'B-stationary' if certified else 'not certified'}",
        _peak_megabytes(),
        certificate_seconds=result.seconds - sum(stage.seconds for stage in result.timeline),
        callback_seconds=callbacks.seconds,
    )


class _CallbackClock:
    """Adds up the time that Ipopt spends in our code."""

    _TIMED = ("objective", "gradient", "constraints", "jacobian", "hessian", "intermediate")

    def __enter__(self) -> "_CallbackClock":
        self.seconds = 0.0
        self._originals = {name: getattr(ipopt.Callbacks, name) for name in self._TIMED}
        for name in self._TIMED:
            setattr(ipopt.Callbacks, name, self._timed(name))
        return self

    def _timed(self, name: str) -> object:
        def call(*arguments: object) -> object:
            began = time.perf_counter()
            try:
                return self._originals[name](*arguments)
            finally:
                self.seconds += time.perf_counter() - began

        return call

    def __exit__(self, *_: object) -> None:
        for name, original in self._originals.items():
            setattr(ipopt.Callbacks, name, original)
