"""Prepares a process for jobs: once where workers are forked from it, and in each one that is spawned."""

import gc
import os
from importlib import import_module

from threadpoolctl import threadpool_limits

# A worker gets one core. Libraries read these when they load, which a job may cause later.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"

for module in ("dashboard.run.solving", "dashboard.run.jobs"):
    import_module(module)

threadpool_limits(1)  # for those that had loaded already
gc.freeze()  # or the collector would copy the shared pages into every worker
