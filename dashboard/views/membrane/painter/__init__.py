"""Draws a pose in the browser. A 3D library would double the first wait."""

from dashboard.kit import assets

_PARTS = ("camera", "sheets", "layers", "flat", "ink", "legend", "gestures", "half", "picture")
SCRIPT = "\n".join(assets.script(__file__, part) for part in _PARTS)
STYLE = assets.stylesheet(__file__, "picture")
