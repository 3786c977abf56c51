"""The former name of `dashboard.run.jobs`."""

from dashboard.run.jobs import *  # noqa: F403
