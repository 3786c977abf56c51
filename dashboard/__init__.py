"""The live dashboard, its views for Jupyter, and figures for a paper. Serve it with `python -m dashboard`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dashboard import aliases

if TYPE_CHECKING:
    from dashboard.figures import figure
    from dashboard.notebook import inspect, live, membrane

__all__ = ["figure", "inspect", "live", "membrane"]

aliases.install()


def __getattr__(name: str) -> Any:
    # Workers import this package, so it must not import Panel or Matplotlib until they are asked for.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("dashboard.figures" if name == "figure" else "dashboard.notebook"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
