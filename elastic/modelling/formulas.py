"""CasADi expressions as text."""

from collections.abc import Callable, Mapping
from fractions import Fraction

import casadi
from casadi import SX

from elastic.algebra.instructions import OPERATION_NAMES
from elastic.errors import shorten
from elastic.formatting import as_typed
from elastic.modelling.graph import operands

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# How each operation is written, how tightly it binds, and how tightly each operand must.
_WRITTEN = {
    "add": ("{} + {}", _SUM, [_SUM, _SUM]),
    "sub": ("{} - {}", _SUM, [_SUM, _PRODUCT]),
    "neg": ("-{}", _SUM, [_PRODUCT]),
    "mul": ("{}*{}", _PRODUCT, [_PRODUCT, _PRODUCT]),
    "twice": ("2*{}", _PRODUCT, [_PRODUCT]),
    "div": ("{}/{}", _PRODUCT, [_PRODUCT, _POWER]),
    "inv": ("1/{}", _PRODUCT, [_POWER]),
    "sq": ("{}^2", _POWER, [_ATOM]),
    **dict.fromkeys(["pow", "constpow"], ("{}^{}", _POWER, [_ATOM, _ATOM])),
    "fabs": ("abs({})", _ATOM, [_SUM]),
    "fmin": ("min({}, {})", _ATOM, [_SUM, _SUM]),
    "fmax": ("max({}, {})", _ATOM, [_SUM, _SUM]),
}
_DEPTH_IN_A_NAME = 6
_DEPTH_IN_FULL, _TERMS_IN_FULL, _PARTS_IN_FULL = 12, 24, 300  # a few lines


def formula(node: SX, names: Mapping[int, str]) -> str:
    """One short line for an expression. `names` has the variables, by the hashes of their symbols."""

    def write(node: SX, depth: int) -> tuple[str, int]:
        if node.is_constant():
            return as_typed(float(node)), _ATOM if float(node) >= 0 else _SUM
        if node.is_symbolic() or not depth:
            return names.get(node.element_hash(), "…"), _ATOM
        return _operation(node, lambda part: write(part, depth - 1))

    return shorten(write(node, _DEPTH_IN_A_NAME)[0].replace("+ -", "- "))


def full_formula(root: SX, names: Mapping[int, str]) -> str:
    """An expression for a reader: whole unless it is very long, and with its small fractions."""
    left = _PARTS_IN_FULL

    def write(node: SX, depth: int) -> tuple[str, int]:
        nonlocal left
        left -= 1
        if node.is_constant():
            return _constant(float(node))
        if node.is_symbolic() or not depth or left < 0:
            return names.get(node.element_hash(), "…"), _ATOM
        later = []
        while node.op() in (casadi.OP_ADD, casadi.OP_SUB):
            later.append((node.is_op(casadi.OP_ADD), node.dep(1)))
            node = node.dep(0)
        if later:
            text = write(node, depth - 1)[0]
            for adds, term in later[::-1][:_TERMS_IN_FULL]:
                part, binds = write(term, depth - 1)
                text += f" + {part}" if adds else f" - ({part})" if binds == _SUM else f" - {part}"
            return text + " + …" * (len(later) > _TERMS_IN_FULL), _SUM
        if node.is_op(casadi.OP_MUL) and (node.dep(0).is_constant() or node.dep(1).is_constant()):
            factor, other = sorted(operands(node), key=lambda part: not part.is_constant())
            (size, plain), (text, binds) = _constant(abs(float(factor))), write(other, depth - 1)
            size, text = size if plain == _ATOM else f"({size})", text if binds > _SUM else f"({text})"
            return ("-" * (float(factor) < 0) + f"{size}*{text}"), _SUM if float(factor) < 0 else _PRODUCT
        return _operation(node, lambda part: write(part, depth - 1))

    return write(root, _DEPTH_IN_FULL)[0].replace("+ -", "- ")


def _operation(node: SX, write: Callable[[SX], tuple[str, int]]) -> tuple[str, int]:
    """Its text, and how tightly that binds."""
    name, parts = OPERATION_NAMES[node.op()], operands(node)
    call = f"{name}({', '.join(['{}'] * len(parts))})", _ATOM, [_SUM] * len(parts)
    form, binds, needs = _WRITTEN.get(name, call)
    written = zip(map(write, parts), needs, strict=True)
    return form.format(*(text if tight >= need else f"({text})" for (text, tight), need in written)), binds


def _constant(value: float) -> tuple[str, int]:
    text = as_typed(value + 0.0)
    if len(text) > 12 and abs(value) < 1e3 and float(near := Fraction(value).limit_denominator(99)) == value:
        return str(near), _PRODUCT if value > 0 else _SUM
    return text, _ATOM if value >= 0 else _SUM
