"""The inspector: find, understand and follow near-M indices."""

from dashboard.inspector.view import Inspector

__all__ = ["Inspector"]
