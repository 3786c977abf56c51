import pytest

from benchmarks.classroom import WORKERS, instances, solve_together


@pytest.mark.slow
def test_a_small_class_on_a_server_of_two_processes():
    """This also serves the page as `python -m dashboard` does."""
    report = solve_together(instances(5, grids=(8,)), arrival_seconds=0, processes=2)
    assert report.wrong == []
    assert report.solved + report.killed == 5 and report.killed <= 1
    assert report.most_workers <= WORKERS
    assert report.clicks
    assert report.left_behind == 0
    assert "Traceback" not in report.log
