"""SCIP's process ends when it is told to, and its own end is survived."""

import subprocess
import sys

import pytest

import elastic
from benchmarks.random_models import random_model
from elastic.nlp.monitor import Monitor
from elastic.search import scip


@pytest.fixture
def children(monkeypatch):
    started, start = [], subprocess.Popen

    def recorded(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recorded)
    return started


def search(callback=None, on_news=None):
    problem = random_model("friction", 2).problem()
    return scip.best_point(problem, None, Monitor(problem, None, callback), on_news)


def test_a_stop_ends_it_at_the_first_look(children):
    looks = []
    finding = search(callback=lambda inner: looks.append(inner) or False)
    assert finding.sentence.startswith("SCIP was stopped") and not finding.complete
    assert len(looks) == 1
    assert [child.poll() is not None for child in children] == [True]


def test_ctrl_c_leaves_no_process(children):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        search(on_news=interrupt)
    assert [child.poll() is not None for child in children] == [True]


def test_a_crash_proves_nothing(children):
    finding = search(on_news=lambda *_: children[0].kill())
    assert finding.sentence == "SCIP failed: its process ended unexpectedly."
    assert (finding.complete, finding.bound) == (False, float("-inf"))


def test_a_process_that_cannot_start_proves_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    assert "could not be started" in search().sentence


@pytest.mark.slow
def test_it_prints_nothing_and_stays_out_of_our_process(capfd, monkeypatch):
    monkeypatch.delitem(sys.modules, "pyscipopt", raising=False)  # other tests write files with it
    problem = elastic.parse("var y, w\nmin (y - 1)^2 + (w - 1.1)^2 + sin(3*y*w)\ny complements w\ny + w <= 9")
    result = elastic.solve(problem, elastic.Options.thorough(search_seconds=300))
    assert result.scope == "global" and "SCIP proved" in result.message
    assert capfd.readouterr() == ("", "")
    assert "pyscipopt" not in sys.modules
