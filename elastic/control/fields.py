"""From a number, a formula, a function or an array to a value at each node."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from elastic.arrays import Floats, frozen
from elastic.control.formulas import evaluate
from elastic.control.mesh import Triangulation
from elastic.errors import InputError, shorten

Field = float | str | Callable[[Floats, Floats], ArrayLike] | ArrayLike
Plain = float | str | Floats | None  # a field that can be saved

LABELS = {name: name for name in ("obstacle", "load", "target", "cost")}
LABELS |= {"lower": "lower bound", "upper": "upper bound"}
_ABSENT = {"lower": -np.inf, "upper": np.inf}
_LARGEST = 1e50  # its square must leave room to compute


def plain(name: str, field: Field | None, mesh: Triangulation) -> Plain:
    """The field with a function replaced by its values, and an infinite bound by None."""
    if isinstance(field, str) or (field is None and name in _ABSENT):
        return field
    if callable(field):
        try:
            with np.errstate(all="ignore"):
                field = field(mesh.s.copy(), mesh.t.copy())
        except Exception as error:
            raise InputError(
                f"The {LABELS[name]}'s function failed on the arrays (s, t): "
                f"{type(error).__name__}: {shorten(str(error), 200)}"
            ) from error
    values = _numbers(field)
    if values is None:
        raise InputError(
            f"The {LABELS[name]} must be a number, a formula in s and t, a function of (s, t) or an array of "
            f"numbers, not {shorten(repr(field))}."
        )
    if not values.ndim:
        return None if values == _ABSENT.get(name) else float(values)
    if values.shape != mesh.s.shape:
        raise InputError(
            f"The {LABELS[name]} needs one value for each of the mesh's {mesh.s.size:,} nodes, "
            f"but has the shape {values.shape}."
        )
    return values


def at_nodes(name: str, field: Plain, mesh: Triangulation) -> Floats:
    """Only the interior nodes enter the problem, so only they must have a usable value."""
    values: Any = _ABSENT[name] if field is None else field
    if isinstance(field, str):
        try:
            values = evaluate(field, mesh.s, mesh.t)
        except InputError as error:
            place = f", at character {error.column}" if getattr(error, "line", None) == 1 else ""  # type: ignore[attr-defined]
            cause = getattr(error, "cause", error)
            raise InputError(f"The {LABELS[name]}'s formula cannot be read{place}. {cause}") from None
    values = np.broadcast_to(np.asarray(values, dtype=float), mesh.s.shape)
    usable = (np.abs(values) < _LARGEST) | (values == _ABSENT.get(name, np.nan))
    if name == "cost":
        usable &= values > 1 / _LARGEST
    if (wrong := mesh.interior[~usable[mesh.interior]]).size:
        wanted = "a positive number" if name == "cost" else "a finite number"
        where = "" if isinstance(field, float) else f" at {mesh.place(wrong[0])}"
        size = " between 1e-50 and 1e50" if name == "cost" else " below 1e50 in size"
        size *= bool(np.isfinite(values[wrong[0]]) and (values[wrong[0]] > 0 or name != "cost"))
        raise InputError(f"The {LABELS[name]} must be {wanted}{size}, but is {values[wrong[0]]:g}{where}.")
    return frozen(np.where(usable, values, 0.0))


def to_json(field: Plain) -> Any:
    if not isinstance(field, np.ndarray):
        return field
    return [value if np.isfinite(value) else None for value in field.tolist()]


def from_json(name: str, data: Any) -> Any:
    if not isinstance(data, list):
        return data
    return [_ABSENT.get(name, np.nan) if value is None else value for value in data]


def _numbers(field: Any) -> Floats | None:
    try:
        if isinstance(field, Real):
            return None if isinstance(field, bool) else frozen(float(field))
        return frozen(field) if np.asarray(field).dtype.kind in "biuf" else None
    except (ValueError, OverflowError):
        return None
