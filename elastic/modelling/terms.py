"""Evaluates expressions together with the size of their terms and a bound on their rounding.

The graph is cut into layers of like operations, and a chain of additions counts as one. So a model of any
size takes a few dozen NumPy calls.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import casadi
import numpy as np
from scipy import special

from elastic.algebra.instructions import instructions
from elastic.arrays import Floats, Ints, Mask
from elastic.tolerances import EPSILON
from elastic.written import Terms

_TINY = float(np.finfo(float).tiny)
_SIGNS = {"add": (1.0, 1.0), "sub": (1.0, -1.0), "neg": (-1.0,)}
_FUNCTIONS: dict[str, Callable[..., Floats]] = {
    **{name: getattr(np, name) for name in "sqrt exp expm1 log log1p fabs hypot".split()},  # noqa: SIM905
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{
        f"a{name}": getattr(np, f"arc{name}")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "tan2")
    },
    **{"mul": np.multiply, "div": np.divide, "inv": np.reciprocal, "twice": lambda a: 2 * a},
    **{"sq": np.square, "pow": np.power, "constpow": np.power, "fmin": np.minimum, "fmax": np.maximum},
    **{"erf": special.erf, "erfinv": special.erfinv},
}
# These give 0 only from a 0, so any other 0 has underflowed.
_NEVER_VANISH = ("mul", "div", "inv", "sq", "pow", "constpow", "exp")


@dataclass(frozen=True, eq=False)
class _Layer:
    operation: str
    nodes: Ints
    operands: list[Ints]  # for a sum: every term, and the position in `nodes` of the sum that it is in
    signs: Floats | None = None


class TermsOf:
    """Call it with the input of an SX function of one dense input and one dense output."""

    def __init__(self, function: casadi.Function) -> None:
        operations: list[tuple[str, list[int]]] = []
        inputs, constants = dict[int, float](), dict[int, float]()
        self._outputs = np.zeros(function.nnz_out(0), dtype=np.intp)
        for name, datum, operands in instructions(function):
            if name == "output":
                self._outputs[datum] = operands[0]
                continue
            if not operands:
                (inputs if name == "input" else constants)[len(operations)] = datum
            operations.append((name, operands))
        self._inputs, self._positions = (np.fromiter(part, np.intp) for part in (inputs, inputs.values()))
        self._constants = np.zeros(len(operations))
        self._constants[list(constants)] = list(constants.values())
        self._layers = _layers(operations, self._outputs)

    def __call__(self, v: Floats) -> Terms:
        value = self._constants.copy()
        value[self._inputs] = v[self._positions]
        every = Terms.of_sums(value, np.abs(value))
        with np.errstate(all="ignore"):
            for layer in self._layers:
                at, found = layer.nodes, (_apply if layer.signs is None else _add)(layer, every)
                every.value[at], every.size[at], every.rounding[at], every.underflowed[at] = found
        return every[self._outputs]


def _layers(operations: list[tuple[str, list[int]]], outputs: Ints) -> list[_Layer]:
    uses = np.bincount([*outputs, *(k for _, parts in operations for k in parts)], minlength=len(operations))
    within: dict[int, tuple[int, float]] = {}  # a partial sum that nothing else reads: its sum, and its sign
    terms: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for k in reversed(range(len(operations))):
        name, parts = operations[k]
        if name in _SIGNS:
            whole, outer = within.get(k, (k, 1.0))
            for part, sign in zip(parts, _SIGNS[name], strict=True):
                if operations[part][0] in _SIGNS and uses[part] == 1:
                    within[part] = whole, outer * sign
                else:
                    terms[whole].append((part, outer * sign))

    depth = [0] * len(operations)
    alike: dict[tuple[int, str], list[int]] = defaultdict(list)
    for k, (name, parts) in enumerate(operations):
        if parts:
            depth[k] = max(depth[part] for part in parts) + (k not in within)
            if k not in within:
                alike[depth[k], "sum" if name in _SIGNS else name].append(k)

    layers = []
    for (_, name), nodes in sorted(alike.items()):
        if name == "sum":
            entries = [(part, at, sign) for at, k in enumerate(nodes) for part, sign in reversed(terms[k])]
            summed, sums, signs = map(np.array, zip(*entries, strict=True))
            layers.append(_Layer(name, np.array(nodes), [summed, sums], signs))
        else:
            layers.append(_Layer(name, np.array(nodes), list(np.array([operations[k][1] for k in nodes]).T)))
    return layers


def _add(layer: _Layer, every: Terms) -> tuple[Floats, Floats, Floats, Mask]:
    terms, sums = every[layer.operands[0]], layer.operands[1]

    def total(entries: Floats | Mask) -> Floats:
        return np.asarray(np.bincount(sums, entries, layer.nodes.size), dtype=float)

    assert layer.signs is not None
    rounding = total(terms.rounding) + EPSILON * np.sqrt(np.bincount(sums)) * total(np.abs(terms.value))
    return total(layer.signs * terms.value), total(terms.size), rounding, total(terms.underflowed) > 0


def _apply(layer: _Layer, every: Terms) -> tuple[Floats, Floats, Floats, Mask]:
    name, parts = layer.operation, [every[at] for at in layer.operands]
    function, arguments = _FUNCTIONS[name], np.array([part.value for part in parts])
    value = function(*arguments)
    lost = np.any([part.underflowed for part in parts], axis=0)
    # An infinite value is an overflow, or else a pole such as log(0), where the function is not defined.
    overflows = name in ("mul", "twice", "sq", "exp", "expm1", "sinh", "cosh", "hypot")
    nonzero = (arguments != 0).all(axis=0) | (name == "exp")
    pole = np.isinf(value) & ~lost & (not overflows) & ~(nonzero & (name in _NEVER_VANISH))
    value[pole | np.isnan(arguments).any(axis=0)] = np.nan
    lost |= np.isinf(value) | (nonzero & (np.abs(value) < _TINY) & (name in _NEVER_VANISH))

    rounding = EPSILON * np.abs(value)
    for k, part in enumerate(parts):  # differences, since a derivative may be infinite, as that of √0 is
        moved = [
            [*arguments[:k], part.value + step, *arguments[k + 1 :]]
            for step in (part.rounding, -part.rounding)
        ]
        rounding += np.fmax(np.fmax(*(np.abs(function(*each) - value) for each in moved)), 0.0)
    return value, np.fmax(_size(name, value, parts[0], parts[-1]), np.abs(value)), rounding, lost


def _size(name: str, value: Floats, a: Terms, b: Terms) -> Floats:
    """The terms of a sum show through products and powers, so that y·(a − b) has the size of y·a."""
    match name:
        case "mul" | "sq":
            return np.maximum(a.size * np.abs(b.value), np.abs(a.value) * b.size)
        case "div":
            return a.size / np.abs(b.value)
        case "pow" | "constpow":
            through = np.where(b.value < 1, a.size**b.value, a.size * np.abs(a.value) ** (b.value - 1))
            return np.where(b.value > 0, through, 0.0)
        case "fmin" | "fmax":
            return np.maximum(
                np.where(value == a.value, a.size, 0.0), np.where(value == b.value, b.size, 0.0)
            )
        case "twice" | "sqrt" | "fabs":
            return _FUNCTIONS[name](a.size)
        case "hypot":
            return np.hypot(a.size, b.size)
        case "exp" | "inv":
            return np.abs(value)
    return np.minimum(a.size, 1.0)  # a pure number that passes through 0, such as log(x) at 1
