"""Runs generator functions in worker processes: capped, queued, limited and cached.

Views call `Session.submit`, which hands a job's items to them on the page's own thread.
Nothing here imports Panel. A job whose module does so pays for that import on every run.
"""

from dashboard.workers.child import emit
from dashboard.workers.job import Job, Phase, WorkerError
from dashboard.workers.limits import Limits
from dashboard.workers.pool import Pool, shared_pool
from dashboard.workers.worker import warm_up

__all__ = ["Job", "Limits", "Phase", "Pool", "WorkerError", "emit", "shared_pool", "warm_up"]
