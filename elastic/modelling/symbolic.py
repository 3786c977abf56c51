"""A problem from CasADi expressions, or from a whole Opti."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import casadi
import numpy as np
from numpy.typing import ArrayLike

from elastic.modelling import limits
from elastic.modelling.casadi_rows import Row, constraint_rows, pair_rows
from elastic.modelling.casadi_symbols import Expression, Outputs, listed, names_of, numbers, symbols_in
from elastic.modelling.definitions import from_definition
from elastic.modelling.errors import ModelError
from elastic.modelling.instructions import record
from elastic.modelling.model import REVISION
from elastic.modelling.opti import Contents, contents_of
from elastic.problem import Problem


def from_casadi(
    variables: Expression,
    *,
    minimize: Expression = None,
    maximize: Expression = None,
    constraints: Iterable[Any] | Mapping[str, Any] = (),
    pairs: Iterable[Any] | Mapping[str, Any] = (),
    lower: Any = None,
    upper: Any = None,
    parameters: Mapping[Expression, ArrayLike] | Iterable[tuple[Expression, ArrayLike]] = (),
    start: ArrayLike | Mapping[str, float] | None = None,
    design: Expression = (),
    name: str = "problem",
) -> Problem:
    """Make a problem from CasADi expressions, or from a whole ``casadi.Opti``.

    Vectors are taken entry by entry, and the entries of a symbol ``x`` are named ``x_0``, ``x_1`` and so on.

    Parameters
    ----------
    variables
        A symbol or a list of symbols, all SX or all MX. An ``Opti`` brings its own variables, objective,
        constraints, parameters and start, and the other arguments add to those.
    minimize, maximize
        The objective. Give one of the two, or neither to look for any feasible point.
    constraints
        A list, or a dict by name. Each is a comparison such as ``x + y <= 1`` or ``opti.bounded(0, x, 1)``,
        or a tuple ``(lower, expression, upper)`` with None for no limit.
    pairs
        A list, or a dict by name. Each is ``(a, b)`` for 0 ≤ a ⊥ b ≥ 0, or ``((lower, a, upper), b)``.
    lower, upper
        Bounds on the variables: one number for all, one for each entry, or a dict by name. A bound that a
        pair repeats counts once. Written as a constraint it would count twice, which can change the class.
    parameters
        The value of each symbol that is a parameter, as a dict or a list of ``(symbol, value)``.
        `Problem.with_parameters` changes them by the symbols' names. Limits may depend on them.
    start
        One number for all variables, one for each entry, or a dict by name. The default is 0.
    design
        The symbols of the upper level, if the problem has one.
    name
        What results and saved runs call the problem.

    Returns
    -------
    Problem

    Raises
    ------
    ModelError
        If an expression is not smooth, uses an unknown symbol, or an argument has the wrong form.

    Examples
    --------
    >>> import casadi
    >>> y, w, cap = (casadi.SX.sym(name) for name in ("y", "w", "cap"))
    >>> problem = elastic.from_casadi(
    ...     [y, w],
    ...     minimize=(y - 2) ** 2 + w,
    ...     constraints={"budget": 2 * y <= cap},
    ...     pairs=[(y, w)],
    ...     parameters={cap: 2},
    ... )
    >>> round(elastic.solve(problem.with_parameters(cap=3)).variables["y"], 6)
    1.5
    """
    if minimize is not None and maximize is not None:
        raise ModelError("Give either minimize or maximize, not both.")
    stated = maximize if minimize is None else minimize
    labelled, paired = _labelled(constraints, "constraints"), _labelled(pairs, "pairs")
    given = _parameters(parameters)
    if isinstance(variables, casadi.Opti):
        own = contents_of(variables, [stated, labelled, paired, lower, upper], given)
    else:
        own = Contents(symbols_in(variables, "variables"), given)
    if not own.symbols:
        raise ModelError("The model has no variables.")
    names = [entry for symbol in own.symbols for entry in names_of(symbol)]
    limits.require_at_most(len(names), limits.VARIABLES, "variables")
    designed = {entry for symbol in symbols_in(design, "design") for entry in names_of(symbol)}
    if unknown := sorted(designed - set(names)):
        raise ModelError(f"The design variable “{unknown[0]}” is not among the variables.")

    outputs = Outputs(own.symbols, own.parameters)
    objective = outputs.add(own.objective if stated is None else stated, "the objective")
    if len(objective) != 1:
        raise ModelError(f"The objective must be a scalar, but has {len(objective)} entries.")
    of_opti = [row for each in own.constraints for row in constraint_rows(each, "g", outputs)]
    rows = [row for label, each, _ in labelled for row in constraint_rows(each, label, outputs)]
    sides = [row for label, each, named in paired for row in pair_rows(each, label, named, outputs)]
    lows = outputs.limits(_by_entry(lower, names, -math.inf, "lower"), len(names), -1, "The argument “lower”")
    highs = outputs.limits(_by_entry(upper, names, math.inf, "upper"), len(names), 1, "The argument “upper”")
    entries = [
        {"name": entry, "start": value, "design": entry in designed, "lower": low, "upper": high}
        for entry, value, low, high in zip(names, _start(start, own, names), lows, highs, strict=True)
    ]

    instructions, positions = record(outputs.function())
    for row in (*entries, *of_opti, *rows, *sides):
        row.update({part: positions[row[part]] for part in ("body", "other") if part in row})
        row.update(
            {end: {"at": positions[row[end]["at"]]} for end in ("lower", "upper") if type(row[end]) is dict}
        )

    def bare(position: int) -> Row | None:
        kind, k, *_ = instructions[position]
        return entries[k] if kind == "variable" and k < len(entries) else None

    for pair in sides:  # a bare variable goes by its own name
        for part, label in [("body", "name"), ("other", "other_name")]:
            pair[label] = (bare(pair[part]) or {"name": pair[label]})["name"]
    of_opti = [row for row in of_opti if not _becomes_bound(row, bare(row["body"]))]
    return from_definition(
        {
            "kind": "casadi",
            "revision": REVISION,
            "name": str(name),
            "variables": entries,
            "declared_parameters": outputs.parameter_values(),
            "instructions": instructions,
            "objective": positions[objective[0]],
            "sense": 1 if maximize is None else -1,
            "constraints": [*of_opti, *rows],
            "pairs": sides,
        }
    )


def _labelled(given: Any, what: str) -> list[tuple[str, Any, bool]]:
    """Each entry with its label, and whether that is the author's own."""
    if isinstance(given, Mapping):
        return [(str(label), each, True) for label, each in given.items()]
    return [(f"{what}[{k}]", each, False) for k, each in enumerate(listed(given))]


def _parameters(given: Any) -> list[tuple[Expression, Any]]:
    items = listed(given.items() if isinstance(given, Mapping) else () if given is None else given)
    if not all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        raise ModelError("“parameters” must give each symbol its value, as in {p: 1.0}.")
    symbols_in([symbol for symbol, _ in items], "parameters")
    return [(symbol, value) for symbol, value in items]


def _by_entry(given: Any, names: list[str], default: Any, what: str) -> Any:
    """A dict by name becomes a list. It may name a whole vector, and a symbol stands for its name."""
    if not isinstance(given, Mapping):
        return given
    values = dict(zip(names, np.broadcast_to(default, len(names)).tolist(), strict=True))
    for key, value in given.items():
        if isinstance(key, casadi.SX | casadi.MX):
            entries = names_of(symbols_in(key, what)[0])
        else:
            entries = [key] if key in values else [n for n in names if n.rpartition("_")[0] == key] or [key]
        if entries[0] not in values:
            raise ModelError(f"The {what} names “{key}”, which is not a variable's name.")
        whole = isinstance(value, casadi.SX | casadi.MX) and value.is_scalar()
        each = [value] * len(entries) if whole else numbers(value, len(entries), f"The {what} of “{key}”")
        values.update(zip(entries, each, strict=True))
    return list(values.values())


def _start(start: Any, own: Contents, names: list[str]) -> list[float]:
    given = own.start if start is None else _by_entry(start, names, own.start, "start")
    values = numbers(given, len(names), "The start")
    if not np.isfinite(values).all():
        raise ModelError("The start must be finite.")
    return values.tolist()


def _becomes_bound(row: Row, variable: Row | None) -> bool:
    """An Opti states a bound as a constraint on a bare variable. A second one on that side stays a row."""
    ends = [end for end in ("lower", "upper") if row[end] is not None]
    if variable is None or any(variable[end] is not None for end in ends):
        return False
    merged = variable | {end: row[end] for end in ends}
    if merged["lower"] == merged["upper"]:
        return False
    variable.update(merged)
    return True
