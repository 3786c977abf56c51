"""Nine short lessons on MPCC stationarity, and exercises. Their mathematics is in `elastic.teaching`."""

from dashboard.tabs.lessons.tab import SLUGS, Lessons

__all__ = ["SLUGS", "Lessons"]
