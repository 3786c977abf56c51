"""The live dashboard. Serve it with `python -m dashboard`, or embed `dashboard.app.Dashboard()`."""

# Workers import this package, so it must not import Panel.
