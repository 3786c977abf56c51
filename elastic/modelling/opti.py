"""Reads the variables, objective, constraints, parameters and start of a `casadi.Opti`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import casadi
import numpy as np
from casadi import MX

from elastic.modelling.casadi_symbols import Expression
from elastic.modelling.errors import ModelError


@dataclass(frozen=True)
class Contents:
    symbols: list[Expression]
    parameters: list[tuple[Expression, Any]]
    objective: Expression = 0
    constraints: list[Any] = field(default_factory=list)
    start: Any = 0.0


def contents_of(opti: casadi.Opti, beside: Any, given: list[tuple[Expression, Any]]) -> Contents:
    """Only the symbols that are used, in the Opti or `beside` it. `given` overrides its parameters."""
    inside: Any = opti.advanced
    expressions = casadi.veccat(opti.f, opti.g, opti.lbg, opti.ubg, *_expressions(beside))
    used, overridden = (
        {hash(s) for s in found} for found in (casadi.symvar(expressions), (s for s, _ in given))
    )
    symbols, parameters, start = [], list(given), [np.zeros(0)]
    for symbol in inside.symvar():
        if hash(symbol) not in used or hash(symbol) in overridden:
            continue
        about = inside.get_meta(symbol)
        if about.type == casadi.OPTI_PAR:
            parameters.append((symbol, _value(opti, symbol)))
        elif about.type == casadi.OPTI_VAR:
            if about.domain != casadi.OPTI_DOMAIN_REAL:
                raise ModelError(
                    f"“{symbol}” is an integer variable, and elastic solves only continuous problems."
                )
            symbols.append(symbol)
            start.append(np.ravel(opti.value(symbol, opti.initial()), order="F"))
    rows = [(opti.lbg, opti.g, opti.ubg)] * bool(opti.ng)
    return Contents(symbols, parameters, opti.f, rows, np.concatenate(start))


def _value(opti: casadi.Opti, parameter: MX) -> Any:
    try:
        return opti.value(parameter, opti.value_parameters())
    except RuntimeError:
        raise ModelError(
            f"The parameter “{parameter}” has no value. Give it one with opti.set_value."
        ) from None


def _expressions(given: Any) -> Iterator[MX]:
    if isinstance(given, MX):
        yield given
    elif isinstance(given, list | tuple | Mapping):
        for part in given.values() if isinstance(given, Mapping) else given:
            yield from _expressions(part)
