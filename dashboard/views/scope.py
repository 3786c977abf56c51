"""How far a solved run's answer reaches, in the words of the status line and of the verdict."""

import math

from dashboard.views.glossary import MEANINGS
from elastic.formatting import objective_text
from elastic.result import Result
from elastic.stationarity.certificate import Certificate
from elastic.status import Scope, Status


def is_proved(result: Result) -> bool:
    return result.scope is Scope.GLOBAL


def bound(value: float | None) -> str:
    """A sentence to append, or nothing."""
    return f" The bound is {objective_text(value)}." if value is not None and math.isfinite(value) else ""


def optimum(certificate: Certificate | None) -> str:
    """Words that follow "It is". A point that is not proved global need not be a local minimum either."""
    kind = "maximum" if certificate and certificate.maximised else "minimum"
    holds = certificate.local_minimum if certificate else None
    return {True: "a local", False: "not a local", None: "not known to be a local"}[holds] + f" {kind}"


def sentence(result: Result) -> str:
    """Any other ending says in its own message how far it reaches."""
    if result.status is not Status.SOLVED:
        return ""
    if is_proved(result):
        return "It is proved global."
    return f"It is {optimum(result.certificate)}.{bound(result.bound)}"


def label(result: Result) -> str:
    if is_proved(result):
        return "global ✓"
    return "global ?" if result.bound is None else f"global ? bound {objective_text(result.bound)}"


def meaning(result: Result) -> str:
    if is_proved(result):
        return result.message
    return MEANINGS["local"] + f" The bound: {MEANINGS['bound'].lower()}" * bool(bound(result.bound))
