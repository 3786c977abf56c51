"""CasADi expressions as a list of plain instructions, which is safe to store and to read back.

An instruction is ["variable", k], ["constant", value], or an operation followed by the positions of the
earlier instructions that are its operands. Parameters are numbered after the variables. CasADi's own
serialisation is no option: it can load libraries.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import casadi
from casadi import SX

from elastic.algebra.instructions import instructions
from elastic.modelling import limits
from elastic.modelling.errors import ModelError
from elastic.modelling.operations import BINARY, NOT_SMOOTH_ADVICE, UNARY

_OPERATIONS: dict[str, tuple[int, Callable[..., SX]]] = {
    **{name: (1, function) for name, function in UNARY.items()},
    **{name: (2, function) for name, function in BINARY.items()},
    "neg": (1, operator.neg),
    "sq": (1, lambda value: value**2),
    "twice": (1, lambda value: 2 * value),
    "inv": (1, lambda value: BINARY["div"](SX(1), value)),
    "constpow": (2, BINARY["pow"]),
    "hypot": (2, casadi.hypot),
    "erfinv": (1, casadi.erfinv),
    "fabs": (1, casadi.fabs),
    "fmin": (2, casadi.fmin),
    "fmax": (2, casadi.fmax),
}


def record(function: casadi.Function) -> tuple[list[list[Any]], list[int]]:
    """The instructions of an SX function of one dense input and output, and the position of each output."""
    limits.require_at_most(function.n_instructions(), limits.OPERATIONS, "operations")
    recorded: list[list[Any]] = []
    outputs = [0] * function.nnz_out(0)
    for name, datum, operands in instructions(function):
        if name == "output":
            outputs[datum] = operands[0]
        elif name == "input":
            recorded.append(["variable", datum])
        elif name == "const":
            if not math.isfinite(datum):
                raise ModelError(f"An expression contains the constant {datum}.")
            recorded.append(["constant", datum])
        elif name in _OPERATIONS:
            recorded.append([name, *operands])
        elif name in ("le", "lt", "eq", "ne"):
            raise ModelError("A comparison is not smooth, and can stand only as a whole constraint.")
        elif name == "call":
            raise ModelError("An expression calls a function that CasADi cannot write out as a formula.")
        else:
            raise ModelError(
                f"An expression uses CasADi's “{name}”, which is not smooth. {NOT_SMOOTH_ADVICE}"
            )
    return recorded, outputs


def replay(recorded: Sequence[Any], symbols: Sequence[SX]) -> list[SX]:
    """The value of every instruction."""
    limits.require_at_most(len(recorded), limits.OPERATIONS, "operations")
    values: list[SX] = []
    for instruction in recorded:
        match instruction:
            case ["variable", int(k)] if 0 <= k < len(symbols):
                values.append(symbols[k])
            case ["constant", float(value) | int(value)] if abs(value) <= limits.LARGEST_NUMBER:
                values.append(SX(float(value)))
            case [str(name), *operands] if _applies(name, operands, len(values)):
                values.append(_OPERATIONS[name][1](*(values[k] for k in operands)))
            case _:
                raise ModelError(f"Instruction {len(values)} of the problem's definition is not valid.")
    return values


def _applies(name: str, operands: list[Any], earlier: int) -> bool:
    known = name in _OPERATIONS and _OPERATIONS[name][0] == len(operands)
    return known and all(type(k) is int and 0 <= k < earlier for k in operands)
