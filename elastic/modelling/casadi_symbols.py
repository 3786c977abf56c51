"""A user's CasADi symbols, and the expressions in them that make up a model."""

from collections.abc import Iterable
from typing import Any

import casadi
import numpy as np
from casadi import MX, SX

from elastic.arrays import Floats
from elastic.modelling.errors import ModelError

Expression = Any  # SX or MX, of any shape; or a number
Limit = float | dict[str, int] | None  # a number, the position of an expression in the parameters, or none


class Outputs:
    """Every expression of the model, stacked in one column."""

    def __init__(self, symbols: list[Expression], parameters: list[tuple[Expression, Any]]) -> None:
        self._kind = kind = type(symbols[0])
        if any(type(symbol) is not kind for symbol, _ in parameters):
            raise ModelError(f"The parameters must be {kind.__name__} symbols, like the variables.")
        self._variables = casadi.veccat(*symbols)
        self._hashes = set(map(hash, casadi.symvar(self._variables)))
        self._parameters = casadi.veccat(kind(0, 1), *(symbol for symbol, _ in parameters))
        self._names = [name for symbol, _ in parameters for name in names_of(symbol)]
        values = [numbers(value, symbol.numel(), f"The parameter “{symbol}”") for symbol, value in parameters]
        self._values = np.concatenate([np.zeros(0), *values])
        self._blocks: list[Expression] = []
        self._count = 0

    def parameter_values(self) -> list[list[Any]]:
        return [[name, value] for name, value in zip(self._names, self._values.tolist(), strict=True)]

    def column(self, expression: Expression, what: str) -> Expression:
        try:
            if isinstance(expression, list | tuple):
                expression = casadi.veccat(*expression)
            return casadi.densify(casadi.vec(self._kind(expression)))
        except (NotImplementedError, RuntimeError, TypeError):
            wanted = f"a CasADi {self._kind.__name__} expression, like the variables"
            raise ModelError(
                f"Expected {wanted}, in {what}, but found {type(expression).__name__}."
            ) from None

    def add(self, expression: Expression, what: str) -> range:
        block = self.column(expression, what)
        self._blocks.append(block)
        self._count += block.numel()
        return range(self._count - block.numel(), self._count)

    def varies(self, expression: Expression) -> bool:
        """CasADi's depends_on takes time for every variable of the model, so it is not asked for each row."""
        return not expression.is_constant() and any(
            hash(s) in self._hashes for s in casadi.symvar(expression)
        )

    def limits(self, given: Any, count: int, side: int, what: str) -> list[Limit]:
        """`side` is −1 for lower limits and 1 for upper ones."""
        if given is None:
            return [None] * count
        moving = [False] * count
        if isinstance(given, SX) and given.is_scalar() and given.is_constant():  # the usual case
            given = float(given)
        if isinstance(given, list | tuple):
            given = [side * np.inf if entry is None else entry for entry in given]
        if any(isinstance(entry, SX | MX) for entry in (given if isinstance(given, list) else [given])):
            stated = self.column(given, what)
            stated = casadi.repmat(stated, count) if stated.is_scalar() else stated
            function = casadi.Function("limit", [self._parameters], [stated], {"allow_free": True})
            given = np.nan if function.has_free() else function(self._values)
            moving = casadi.which_depends(stated, self._parameters, 1, True) if self._names else moving
        values = numbers(given, count, what)
        if (values == -side * np.inf).any():
            raise ModelError(f"{what} cannot be met by any number.")
        return [
            None if np.isinf(value) else {"at": self.add(stated[k], what)[0]} if moving[k] else value
            for k, value in enumerate(values.tolist())
        ]

    def function(self) -> casadi.Function:
        """Of the variables, then the parameters."""
        stacked = casadi.vertcat(self._variables, self._parameters)
        try:
            function = casadi.Function(
                "model", [stacked], [casadi.vertcat(*self._blocks)], {"allow_free": True}
            )
        except RuntimeError:
            raise ModelError("A symbol is listed twice among the variables and parameters.") from None
        if function.has_free():
            raise ModelError(
                f"The symbol “{function.get_free()[0]}” is used, but is not among the variables or "
                "the parameters."
            )
        try:
            return function.expand() if self._kind is MX else function
        except RuntimeError:
            raise ModelError("An MX expression cannot be written out as a formula in SX.") from None


def listed(given: Any) -> list[Any]:
    return [given] if isinstance(given, SX | MX) or not isinstance(given, Iterable) else list(given)


def symbols_in(given: Any, what: str) -> list[Expression]:
    symbols = listed(given)
    for symbol in symbols:
        same_kind = isinstance(symbol, SX | MX) and type(symbol) is type(symbols[0])
        if not (same_kind and symbol.is_dense() and symbol.is_valid_input()):
            raise ModelError(f"“{what}” must be symbols from SX.sym, or all from MX.sym.")
    return symbols


def names_of(symbol: Expression) -> list[str]:
    if isinstance(symbol, SX):
        return [entry.name() for entry in casadi.vertsplit(casadi.vec(symbol))]
    return [  # as SX.sym would name them
        part.name() if part.is_scalar() else f"{part.name()}_{k}"
        for part in symbol.primitives()
        for k in range(part.numel())
    ]


def numbers(given: Any, count: int, what: str) -> Floats:
    try:
        if isinstance(given, list | tuple) and len({np.size(entry) for entry in given}) > 1:
            given = np.concatenate(
                [np.ravel(entry, order="F") for entry in given]
            )  # an entry for each symbol
        values = np.broadcast_to(np.asarray(given, dtype=float).ravel(order="F"), count)
    except Exception:  # CasADi raises a bare Exception for a symbol
        values = np.full(1, np.nan)
    if np.isnan(values).any():
        raise ModelError(f"{what} must be a number, or one number for each of the {count} entries.")
    return values
