"""HiGHS's stray lines are kept out of standard output, and nothing else is."""

import subprocess
import sys

_THREADS = """
import os, threading
from elastic.stationarity.highs import _OUTPUT

first_in, second_in, first_out = (threading.Event() for _ in range(3))

def first():
    with _OUTPUT.filtered():
        first_in.set()
        second_in.wait()
        os.write(1, b"HighsMipSolverData::transformNewIntegerFeasibleSolution tmpSolver.run();\\n")
    first_out.set()

thread = threading.Thread(target=first)
thread.start()
first_in.wait()
with _OUTPUT.filtered():
    second_in.set()
    first_out.wait()
    print("during", flush=True)
print("after")
"""


def test_threads_that_overlap_leave_standard_output_whole():
    assert subprocess.check_output([sys.executable, "-c", _THREADS], text=True).split() == ["during", "after"]
