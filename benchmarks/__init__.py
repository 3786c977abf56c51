"""Timings of the solver and the dashboard. Run them with `python -m benchmarks`."""
