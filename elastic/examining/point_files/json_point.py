"""A point in JSON: values by name, arrays of them, or what `elastic solve --json` printed."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from elastic.errors import InputError, shorten
from elastic.examining.point_files.names import Names, parts
from elastic.examining.point_files.values import GivenPoint, in_order, number, some_of
from elastic.problem import Problem
from elastic.stationarity.points import is_finite

_INDEXED = re.compile(r"(.+?)(?:\[.*\]|_\d+)")
_WRAPPERS = ("snapped", "variables", "values", "solution", "point", "primal", "x")
_OF_A_REPORT = ("status", "success", "message", "solver", "termination_condition", "objective", "obj", "fun")


def from_json(problem: Problem, text: str) -> GivenPoint:
    try:
        return _point(problem, json.loads(text, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as fault:
        raise InputError(
            f"Line {fault.lineno}, column {fault.colno}: this is not JSON: {fault.msg}."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or holds a number that is too long.") from None


def _point(problem: Problem, data: Any) -> GivenPoint:
    families = _families(problem)
    data = _unwrapped(data, problem, families)
    if isinstance(data, list):
        return in_order(problem, [_value("an entry", entry) for entry in _flattened(data)])
    if not isinstance(data, dict):
        raise InputError('A point in JSON is an object such as {"y": 0, "w": 1}.')
    if problem.reports_design and "design" in data:
        return _design(problem, data["design"])
    if list(data) == [str(k) for k in range(len(data))]:  # a pandas Series without names
        return _point(problem, list(data.values()))
    names, point = Names(problem.variable_index), GivenPoint()
    others = [key for key in data if key not in names and key not in families]
    remarks = _remarks({key: data[key] for key in others}) if len(others) < len(data) else []
    for name in (key for key in data if key not in remarks):
        for member, entry in _members(name, data[name], families):
            point.add(member, _value(member, entry))
    if remarks:
        point.notes = (f"These entries name no variable, and were passed over: {some_of(remarks)}.",)
    return point


def _unwrapped(data: Any, problem: Problem, families: dict[str, list[str]]) -> Any:
    """The values inside a report such as {"status": 0, "x": [1, 2]}."""
    for wrapper in _WRAPPERS:
        inside = data.get(wrapper) if isinstance(data, dict) and wrapper not in families else None
        is_one_value = wrapper in problem.variable_index and isinstance(inside, list) and len(inside) == 1
        if isinstance(inside, dict | list) and not is_one_value:
            return _unwrapped(inside, problem, families)
    return data


def _remarks(others: dict[str, Any]) -> list[str]:
    """Outside a solver's report, a stray number may be a misspelt variable, and must not be dropped."""
    if any(key.lower() in _OF_A_REPORT for key in others):
        return list(others)
    return [
        key
        for key, value in others.items()
        if isinstance(value, bool | None) or (isinstance(value, str) and number(value) is None)
    ]


def _flattened(entries: list[Any]) -> list[Any]:
    return [leaf for entry in entries for leaf in (_flattened(entry) if isinstance(entry, list) else [entry])]


def _design(problem: Problem, values: Any) -> GivenPoint:
    names = list(problem.variable_index)[: problem.layout.n_x]
    if not isinstance(values, list) or len(values) != len(names):
        raise InputError(f"The design of {problem.name} is a list of {len(names)} numbers.")
    return GivenPoint((name, _value(name, value)) for name, value in zip(names, values, strict=True))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = GivenPoint()
    for name, value in pairs:
        entries.add(name.strip(), value)
    return dict(entries)


def _families(problem: Problem) -> dict[str, list[str]]:
    """x → x[1], x[2], …, in the model's order."""
    families = defaultdict(list)
    for name in problem.variable_index:
        if match := _INDEXED.fullmatch(name):
            families[match[1]].append(name)
    return dict(families)


def _members(name: str, value: Any, families: dict[str, list[str]]) -> Iterator[tuple[str, Any]]:
    if name not in families or not isinstance(value, dict | list):
        yield name, value[0] if isinstance(value, list) and len(value) == 1 else value
    elif isinstance(value, dict):
        yield from ((f"{name}[{index}]", entry) for index, entry in _by_key(value))
    else:
        members, entries = _by_index(families[name]), _flattened(value)
        if len(entries) != len(members):
            raise InputError(f"The point gives {len(entries)} values for {name}, which has {len(members)}.")
        is_vector = len(entries) in (len(value), len(value[0]) if isinstance(value[0], list) else 0)
        if not is_vector and not _has_shape(value, list(members)):
            raise InputError(
                f"The nested arrays for {shorten(name)} do not have its shape. "
                "The outer array runs over the first subscript."
            )
        yield from zip(members.values(), entries, strict=True)


def _by_key(values: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """{"a": {"b": 1}} gives the entry at a,b."""
    for key, entry in values.items():
        if isinstance(entry, dict):
            yield from ((f"{key},{rest}", leaf) for rest, leaf in _by_key(entry))
        else:
            yield key, entry


def _by_index(members: list[str]) -> dict[tuple[int, ...], str]:
    """In ascending order. A .nl file lists x[2] before x[1] if only x[2] is nonlinear."""
    found = {}
    for member in members:
        index = parts(member)[1:] or (member.rpartition("_")[2],)
        if not all(re.fullmatch(r"-?\d{1,18}", entry) for entry in index):
            raise InputError(f"An array cannot say which value is {shorten(member)}. Give each by its name.")
        found[tuple(map(int, index))] = member
    return dict(sorted(found.items()))


def _has_shape(value: Any, indices: list[tuple[int, ...]]) -> bool:
    """Whether each level of the arrays has one entry for each value of the next subscript."""
    if not isinstance(value, list):
        return len(indices) == 1
    groups = [[index[1:] for index in group] for _, group in groupby(indices, lambda index: index[:1])]
    return len(groups) == len(value) and all(map(_has_shape, value, groups))


def _value(name: str, given: Any) -> float:
    value = number(given) if isinstance(given, str) else given
    if not is_finite(value):
        shown = type(given).__name__ if isinstance(given, dict | list) else shorten(json.dumps(given))
        raise InputError(f"The value of {shorten(name)} must be a finite number, not {shown}.")
    return float(value)  # type: ignore[arg-type]
