"""What AMPL's solver protocol and the Pyomo plugin share: the options, the result codes and the message."""

import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from elastic import claims
from elastic.errors import InputError, shorten
from elastic.options import PRESETS, Options
from elastic.result import Result
from elastic.status import Status

DOUBTFUL, FAILURE = 100, 500
# AMPL's solve_result_num, with a feasible point and without one.
_CODES = {
    Status.SOLVED: (0, 0),
    Status.INFEASIBLE: (200, 200),
    Status.UNBOUNDED: (300, 350),
    Status.LIMIT: (400, 470),
    Status.STOPPED: (400, 470),
    Status.FAILED: (FAILURE, FAILURE),
}
# Each key's type and meaning.
KEYS: dict[str, tuple[Any, str]] = {
    "preset": (str, f"{', '.join(PRESETS)}; the other keys change it"),
    "outlev": (int, "1 prints a line for each step"),
    "wantsol": (int, "has no effect, since the .sol file is always written"),
    **{option.name: (option.type, option.metadata["help"]) for option in fields(Options)},
}
_SETTING = re.compile(r"""\s*([^\s=]+)(?:\s*=\s*|\s+)("[^"]*"|'[^']*'|[^\s=]+)\s*""")
_TRUTH = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("0", "false", "no", "off"), False)


def read_settings(text: str) -> dict[str, str]:
    """The words “key=value” or “key value”."""
    settings, position = {}, 0
    while text[position:].strip():
        if not (match := _SETTING.match(text, position)):
            raise InputError(f"Options are key=value words, not {shorten(text[position:])!r}.")
        settings[match[1].replace("-", "_")], position = match[2].strip("\"'"), match.end()
    return settings


def options_from(settings: Mapping[str, Any]) -> tuple[Options, bool]:
    """The options, and whether to print each step."""
    given = {key: _converted(key, str(value)) for key, value in settings.items() if value is not None}
    given.pop("wantsol", None)
    talkative, preset = given.pop("outlev", 0), given.pop("preset", "paper")
    return Options.preset(preset, **given), bool(talkative)


def _converted(key: str, value: str) -> Any:
    if key not in KEYS:
        raise InputError(f"There is no option {shorten(str(key))!r}. Choose from {', '.join(KEYS)}.")
    kind = KEYS[key][0]
    try:
        if kind is bool:
            return _TRUTH[value.lower()]
        return kind(value) if kind in (str, int) else float(value)
    except (KeyError, ValueError):
        wanted = "0 or 1" if kind is bool else "a whole number" if kind is int else "a number"
        raise InputError(f"{key} must be {wanted}, not {shorten(value)!r}.") from None


def result_code(result: Result) -> int:
    with_point, without = _CODES[result.status]
    return with_point if result.point and claims.feasible(result.problem, result.point.vector) else without


def message(result: Result) -> list[str]:
    """The verdict in one line, and then its sentences."""
    certificate = result.certificate
    verdict = f", {certificate.stationarity}-stationary" if certificate and certificate.holds("W") else ""
    heading = f"{result.status} ({result.scope}){verdict}, objective {result.objective:.10g}"
    return [heading, result.message, *(certificate.sentences() if certificate else ()), *result.problem.notes]
