"""Seeded exercises with small integers: classify this point.

Links and printed sheets name an exercise by its seed, so what a seed deals must never change. Every
choice comes from `Random.random`, whose sequence Python keeps, and every decision is in exact arithmetic.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd
from random import Random
from typing import TypeVar

from elastic.errors import InputError
from elastic.formatting import subscript
from elastic.modelling import parse
from elastic.problem import Problem
from elastic.stationarity.certificate import Stationarity
from elastic.teaching.pencil import Pencil

Item = TypeVar("Item")
Answer = tuple[Stationarity, bool]  # the strongest class, and whether the point is B-stationary
Form = list[int]  # of a linear function

LEVELS = {1: "One pair", 2: "One pair, no LICQ", 3: "Two pairs"}
LAST_SEED = 1_000_000
HAND = 8  # seeds 1 to 8, 9 to 16 and so on each hold every answer that their level allows
LARGEST = 9  # of any number in an exercise

_WITH_LICQ: tuple[Answer, ...] = (("none", False), ("W", False), ("C", False), ("M", False), ("S", True))
_ANSWERS: dict[int, tuple[Answer, ...]] = {
    1: _WITH_LICQ,
    2: (*_WITH_LICQ, ("M", True)),
    3: (*_WITH_LICQ, ("M", True)),
}


@dataclass(frozen=True)
class Exercise:
    seed: int
    level: int
    objective: str
    constraints: tuple[str, ...]  # the pairs last
    point: dict[str, int]
    stationarity: Stationarity
    b_stationary: bool

    @property
    def name(self) -> str:
        return f"exercise-{self.level}-{self.seed}"

    @property
    def text(self) -> str:
        return "\n".join(
            [f"var {', '.join(self.point)}", f"minimize {self.objective}", *self.constraints, ""]
        )

    @property
    def place(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.point.items())

    @property
    def answer(self) -> str:
        if self.stationarity == "none":
            return "not stationary"
        joint = "and" if self.b_stationary else "but not"
        return f"{self.stationarity}-stationary {joint} B-stationary"

    def problem(self) -> Problem:
        return parse(self.text, self.name)

    def as_printed(self) -> tuple[Problem, dict[str, int]]:
        """The problem and the point with x₁ for x1, which is easier to read and harder to type."""
        text = re.sub(r"(?<=x)\d", lambda digit: subscript(int(digit[0])), self.text)
        return parse(text, self.name), {f"x{subscript(k)}": at for k, at in enumerate(self.point.values(), 1)}


class _Dice:
    def __init__(self, *key: int) -> None:
        self._random = Random(sum(part << 32 * k for k, part in enumerate(key))).random

    def pick(self, items: Sequence[Item]) -> Item:
        return items[int(self._random() * len(items))]

    def several(self, items: Sequence[Item], count: int) -> list[Item]:
        return [self.pick(items) for _ in range(count)]

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        return sorted(items, key=lambda item: self._random())


def exercise(seed: int, level: int = 1) -> Exercise:
    if type(level) is not int or level not in LEVELS:
        raise InputError(f"The level must be 1, 2 or 3, not {level!r}.")
    if type(seed) is not int or not 1 <= seed <= LAST_SEED:
        raise InputError(f"The seed must be a whole number from 1 to {LAST_SEED:,}, not {seed!r}.")
    wanted, dice = _answer(seed, level), _Dice(seed, level)
    while True:
        corner = _corner(dice, level)
        found = (corner.stationarity, corner.b_stationary)
        if found == wanted and (dealt := _disguised(corner, dice, seed, level)):
            return dealt


def hand(seed: int) -> range:
    """The seeds that share a sheet with this one."""
    first = seed - (seed - 1) % HAND
    return range(first, first + HAND)


def _answer(seed: int, level: int) -> Answer:
    seeds, answers = hand(seed), _ANSWERS[level]
    dice = _Dice(seeds[0], level, 1)
    # Some answers come twice, so that the last of a hand cannot be had by elimination.
    return dice.shuffled([*answers, *dice.several(answers[1:], HAND - len(answers))])[seeds.index(seed)]


def _corner(dice: _Dice, level: int) -> Pencil:
    pairs = 2 if level == 3 else 1
    size = 2 * pairs + dice.pick((0, 0, 1))
    slopes, extra = [0] * size, [0] * size
    while not any(slopes):
        slopes = dice.several((-3, -2, -2, -1, -1, 0, 0, 1, 1, 2, 2, 3), size)
    if level == 2 or (level == 3 and dice.pick((False, True))):
        # With no positive entry the constraint would only shut arms, and with one entry repeat a bound.
        while extra.count(0) > size - 2 or max(extra) <= 0 or gcd(*extra) > 1:
            extra = dice.several((-2, -1, -1, 0, 0, 1, 1, 2), size)
    return Pencil(pairs, tuple(slopes), tuple(extra))


def _disguised(corner: Pencil, dice: _Dice, seed: int, level: int) -> Exercise | None:
    """The same corner in sheared and shifted variables, which changes no multiplier."""
    size = len(corner.slopes)
    forms = [[int(row == column) for column in range(size)] for row in range(size)]
    for _ in range(dice.pick((1, 2))):
        changed, added = dice.shuffled(range(size))[:2]
        forms[changed] = _combined([1, dice.pick((-1, 1))], [forms[changed], forms[added]])
    at = dice.several(dice.pick([(0,), (0, 1, 2), (-1, 0, 1)]), size)
    names = [f"x{k + 1}" for k in range(size)]
    gradient = _combined(corner.slopes, forms)

    limits = [(form, 0) for form in forms[2 * corner.pairs :]]
    if any(corner.extra):
        limits.append((_combined(corner.extra, forms), 0))
    if dice.pick((False, False, True)):  # an inactive one, to be noticed and left out
        limits.append((dice.several((-1, -1, 1), size), dice.pick((1, 2, 3))))
    limits = [(form, _dot(form, at) - room) for form, room in dice.shuffled(limits)]
    sides = [_sum([*zip(form, names, strict=True), (-_dot(form, at), "")]) for form in forms]

    numbers = [slope - 2 * value for slope, value in zip(gradient, at, strict=True)]
    numbers += [number for form, least in limits for number in (*form, least)]
    if max(map(abs, numbers)) > LARGEST:
        return None
    return Exercise(
        seed,
        level,
        objective=" + ".join(map(_parabola, names, at, gradient)),
        constraints=(
            *(_inequality(form, least, names) for form, least in limits),
            *(f"0 <= {sides[2 * k]} complements {sides[2 * k + 1]} >= 0" for k in range(corner.pairs)),
        ),
        point=dict(zip(names, at, strict=True)),
        stationarity=corner.stationarity,
        b_stationary=corner.b_stationary,
    )


def _dot(first: Sequence[int], second: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(first, second, strict=True))


def _combined(weights: Sequence[int], forms: Sequence[Form]) -> Form:
    return [_dot(weights, column) for column in zip(*forms, strict=True)]


def _parabola(name: str, at: int, slope: int) -> str:
    """One with this slope at this place."""
    linear = slope - 2 * at
    if linear and linear % 2 == 0:
        return f"({_sum([(1, name), (linear // 2, '')])})^2"
    return _sum([(1, f"{name}^2"), (linear, name)])


def _inequality(form: Form, least: int, names: Sequence[str]) -> str:
    sign, relation = (1, ">=") if max(form) > 0 else (-1, "<=")
    return (
        f"{_sum([(sign * a, name) for a, name in zip(form, names, strict=True)])} {relation} {sign * least}"
    )


def _sum(terms: Sequence[tuple[int, str]]) -> str:
    """As it is written by hand: a positive term first, and no factor of 1."""
    kept = [(factor, name) for factor, name in terms if factor]
    kept.insert(0, kept.pop(next((k for k, (factor, _) in enumerate(kept) if factor > 0), 0)))
    parts = [
        f"{'-' if factor < 0 else '+'} {f'{abs(factor)}*{name}'.removeprefix('1*') if name else abs(factor)}"
        for factor, name in kept
    ]
    text = " ".join(parts)
    return text[2:] if text[0] == "+" else f"-{text[2:]}"
