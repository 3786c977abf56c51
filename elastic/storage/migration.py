"""Brings the result in an older file up to the present format."""

from dataclasses import replace
from typing import Any

from elastic.result import Result
from elastic.stationarity.certification import named


def current(stored: Any, version: int) -> Any:
    """What is malformed is left for the decoder to name."""
    # Version 1 had no recovery and no second look. What later versions added has defaults.
    if version < 2 and isinstance(stored, dict) and isinstance(stored.get("options"), dict):
        return {**stored, "options": {"recover": False, "second_look": False, **stored["options"]}}
    return stored


def with_names(result: Result) -> Result:
    """Before version 3, a certificate had its multipliers only as arrays."""
    if not (certificate := result.certificate) or certificate.constraint_multipliers is not None:
        return result
    return replace(result, certificate=replace(certificate, **named(result.problem, certificate.multipliers)))
