"""Looks inside CasADi expressions: which are the same, and what they sum."""

from collections.abc import Container, Iterator, Sequence
from typing import Any

import casadi
from casadi import SX

_COMMUTATIVE = (casadi.OP_ADD, casadi.OP_MUL, casadi.OP_FMIN, casadi.OP_FMAX)
_MOST_SUMMANDS = 10_000  # a graph that shares its parts can stand for exponentially many


def operands(node: SX) -> list[SX]:
    return [node.dep(k) for k in range(node.n_dep())]


def upwards(roots: Sequence[SX], done: Container[int]) -> Iterator[tuple[SX, list[SX]]]:
    """Each node after its operands, and with them. The caller enters its hash in `done` before the next."""
    waiting: list[tuple[SX, list[SX] | None]] = [(root, None) for root in reversed(roots)]
    while waiting:
        node, parts = waiting.pop()
        if parts is not None:
            yield node, parts
        elif node.element_hash() not in done:
            parts = operands(node)
            waiting += [(node, parts), *((part, None) for part in reversed(parts))]


class Shapes:
    """Numbers expressions, so that two get one number if they are written alike."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[Any, ...], int] = {}
        self._seen: dict[int, tuple[int, SX]] = {}  # the node is held, since its hash is its address

    def number(self, root: SX) -> int:
        for node, parts in upwards([root], self._seen):
            inner: list[Any] = [self._seen[part.element_hash()][0] for part in parts]
            if not parts:
                inner = [float(node) if node.is_constant() else node.element_hash()]
            shape = (node.op(), *(sorted(inner) if node.op() in _COMMUTATIVE else inner))
            self._seen[node.element_hash()] = self._numbers.setdefault(shape, len(self._numbers)), node
        return self._seen[root.element_hash()][0]


def summands(root: SX) -> Iterator[tuple[float, SX]]:
    """Weights and expressions whose products add up to `root`, with constant factors taken out."""
    waiting = [(1.0, root)]
    for _ in range(_MOST_SUMMANDS):
        if not waiting:
            return
        weight, node = waiting.pop()
        match node.op(), operands(node):
            case casadi.OP_ADD, [a, b]:
                waiting += [(weight, b), (weight, a)]
            case casadi.OP_SUB, [a, b]:
                waiting += [(-weight, b), (weight, a)]
            case casadi.OP_NEG, [a]:
                waiting.append((-weight, a))
            case casadi.OP_TWICE, [a]:
                waiting.append((2 * weight, a))
            case casadi.OP_MUL, [a, b] if a.is_constant() or b.is_constant():
                waiting.append((weight * float(a), b) if a.is_constant() else (weight * float(b), a))
            case casadi.OP_DIV, [a, b] if b.is_constant() and float(b):
                waiting.append((weight / float(b), a))
            case _:
                yield weight, node
    yield from waiting
