"""A result as strict JSON data."""

import math
from dataclasses import asdict
from typing import Any

from elastic.result import Result

_ATTEMPT = ("method", "sentence", "kept", "reached", "seconds")


def strict(value: Any) -> Any:
    """The same data with null for every number that JSON cannot hold."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def summarise(result: Result) -> dict[str, Any]:
    """The indicators are those of the loop's last step, as in Table 6.1. The rest describes the answer."""
    last, point = result.steps[-1] if result.steps else None, result.point
    if result.problem.reports_design:
        answer: dict[str, Any] = {"design": point.x.tolist() if point else None}
    else:
        answer = {"variables": result.variables}
    indicators = ("c", "t", "eps", "eps_achieved", "zeta1", "zeta2", "cstat", "mstat")
    return strict(
        {
            "problem": result.problem.name,
            "status": result.status.value,
            "message": result.message,
            "objective": result.objective,
            "scope": result.scope.value,
            "bound": result.bound,
            **answer,
            "method": result.options.method,
            "options": asdict(result.options),
            "parameters": result.parameters,
            "notes": result.problem.notes,
            "Uc": result.Uc,
            "Ut": result.Ut,
            **{name: getattr(last, name, None) for name in indicators},
            "escapes": len(result.escapes),
            "attempts": [{name: getattr(attempt, name) for name in _ATTEMPT} for attempt in result.attempts],
            "iterations": result.iterations,
            "evaluations": result.evaluations,
            "seconds": result.seconds,
            "certificate": result.certificate.summary() if result.certificate else None,
        }
    )
