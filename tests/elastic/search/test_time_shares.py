"""How a time limit is shared between the loop and the recovery, on a clock that the tests move."""

from types import SimpleNamespace

import pytest

import elastic
from elastic.nlp import monitor

LIMITED = elastic.Options(time_limit=30)
PAIR = "var x, y, w\nmin (y - 1)^2 + (w + 1)^2 + x^2\ny complements w\nstart x = 1\n"


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, perf_counter=lambda: clock.now)
    monkeypatch.setattr(monitor, "time", clock)
    return clock


def slow_from_step(n, clock):
    def spend(inner):
        if inner.n >= n:
            clock.now = max(clock.now, 11.0)

    return spend


def test_a_slow_loop_gives_way_to_the_recovery(clock):
    result = elastic.solve(elastic.parse(PAIR), LIMITED, slow_from_step(0, clock))
    assert len(result.steps) == 1 and "too slow" in result.attempts[0].why
    assert (result.status, result.objective) == ("solved", pytest.approx(1))


def test_a_slow_loop_with_f_held_hard_goes_on(clock):
    result = elastic.solve(elastic.parse(PAIR), elastic.Options.fast(time_limit=30), slow_from_step(0, clock))
    assert (result.status, result.attempts, result.objective) == ("solved", (), pytest.approx(1))


@pytest.mark.parametrize(("cut_at", "status"), [(0, "limit"), (3, "infeasible")])
def test_one_restart_shows_infeasibility_only_if_the_loop_had_stalled_too(clock, cut_at, status):
    spend, entries = slow_from_step(cut_at, clock), []

    def run_out_after_scholtes(inner):
        spend(inner)
        if any(getattr(entry, "method", "") == "Scholtes" for entry in entries):
            clock.now = 31.0

    for entry in elastic.stream(elastic.parse(PAIR + "x^2 = -1"), LIMITED, run_out_after_scholtes):
        entries.append(entry)
    assert (entries[-1].status, entries[-1].scope) == (status, "local")
