"""A batch outlives its workers. The processes are real, and so are their deaths."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import pytest

import elastic
from elastic.modelling.problem import SymbolicProblem

FORKSERVER = multiprocessing.get_context("forkserver")


def problems(count):
    return [elastic.parse(f"var y, w; min (y - {k})^2 + w; y complements w") for k in range(1, count + 1)]


class Fatal(SymbolicProblem):
    """Kills any process that it is sent to."""

    def __init__(self):
        self.name = "fatal"

    def __reduce__(self):
        return signal.raise_signal, (signal.SIGKILL,)


def answers(results):
    return [round(result.variables["y"]) if result.status == "solved" else None for result in results]


@pytest.fixture
def pool():
    FORKSERVER.set_forkserver_preload(["elastic"])
    with ProcessPoolExecutor(2, FORKSERVER) as executor:
        yield executor


@pytest.mark.slow
def test_a_problem_that_kills_its_worker_fails_alone(pool):
    batch, seen = problems(7), []
    batch[1] = batch[4] = Fatal()
    results = elastic.solve_many(batch, executor=pool, progress=seen.append)
    assert answers(results) == [1, None, 3, 4, None, 6, 7]
    assert "died" in results[1].message and len(seen) == 7


@pytest.mark.slow
def test_a_pool_that_is_already_broken_costs_nothing(pool):
    os.kill(pool.submit(os.getpid).result(), signal.SIGKILL)
    with pytest.raises(BrokenProcessPool):
        pool.submit(signal.pause).result()
    assert answers(elastic.solve_many(problems(3), executor=pool)) == [1, 2, 3]


def test_a_solve_that_raises_fails_alone():
    batch = problems(3)
    batch[1].gradient = None
    with ThreadPoolExecutor(1) as executor:
        assert answers(elastic.solve_many(batch, executor=executor)) == [1, None, 3]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"options": [elastic.Options()]}, "not a list"),
        ({"options": "fast"}, "not a str"),
        ({"executor": 2}, "ProcessPoolExecutor"),
        ({"problems": Fatal()}, "list of problems"),
    ],
)
def test_an_argument_of_the_wrong_kind_raises(arguments, cause):
    with pytest.raises(elastic.InputError, match=cause):
        elastic.solve_many(**{"problems": ["pr-1-8"], **arguments})
