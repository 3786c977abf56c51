"""Brings the result in an older file up to the present format."""

from typing import Any


def current(stored: Any, version: int) -> Any:
    """What is malformed is left for the decoder to name."""
    # Version 1 had no recovery and no second look. What later versions added has defaults.
    if version < 2 and isinstance(stored, dict) and isinstance(stored.get("options"), dict):
        return {**stored, "options": {"recover": False, "second_look": False, **stored["options"]}}
    return stored
