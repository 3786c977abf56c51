"""From a problem's CasADi formulas to a `Programme`."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from elastic.algebra.instructions import Instruction, instructions, stacked
from elastic.problem import Problem
from elastic.search.scip.programme import Form, Operation, Programme, Row, Term, Unavailable

_ONE = -1  # the place of a sum's constant
_LARGEST_TREE = 200  # SCIP gets shared terms written out, so a larger one is named by a variable
_BETWEEN_LOOKS = 5000  # instructions, between two looks at the clock

Sum = dict[int, float]


def translate(problem: Problem, go_on: Callable[[], bool], *, with_objective: bool = True) -> Programme:
    formulas, at = problem.formulas(), problem.layout
    assert formulas is not None
    steps = list(_watched(instructions(stacked(formulas, with_objective=with_objective)), go_on))
    algebra = _Algebra(problem.lower.tolist())
    try:
        objective, *forms = algebra.run(steps, at.rows + 1, go_on)
    except (ArithmeticError, ValueError):
        raise Unavailable("a constant in the model is out of range") from None
    return Programme(
        lower=problem.lower.tolist(),
        upper=problem.upper.tolist(),
        pairs=[(at.y.start + k, at.w.start + k) for k in range(at.n_pairs)],
        terms=list(algebra.places),
        rows=list(map(Row, forms, problem.row_lower.tolist(), problem.row_upper.tolist())),
        objective=objective,
    )


def _watched(steps: Iterable[Instruction], go_on: Callable[[], bool]) -> Iterator[Instruction]:
    for k, step in enumerate(steps, 1):
        if k % _BETWEEN_LOOKS == 0 and not go_on():
            raise Unavailable("there was no time left to translate the model")
        yield step


class _Algebra:
    """Every value is a sum. A factor is moved out of a term where it can be, so that the term is about 1."""

    def __init__(self, lower: list[float]) -> None:
        self.lower, self.places = lower, dict[Term, int]()
        self.tree = [1] * len(lower)  # the size of each place when it is written out

    def run(self, steps: list[Instruction], count: int, go_on: Callable[[], bool]) -> list[Form]:
        uses = Counter(operand for _, _, operands in steps for operand in operands)
        sums, outputs = dict[int, Sum](), [Form()] * count

        def take(k: int) -> Sum:
            """The last user gets the sum itself, so that a long sum is not copied for each term."""
            uses[k] -= 1
            return dict(sums[k]) if uses[k] else sums.pop(k)

        positions = itertools.count()
        for name, datum, operands in _watched(steps, go_on):
            if name == "output":
                outputs[datum] = _form(take(operands[0]))
            elif name in ("input", "const"):
                sums[next(positions)] = {datum: 1.0} if name == "input" else {_ONE: datum}
            else:
                sums[next(positions)] = self.apply(name, *map(take, operands))
        return outputs

    def apply(self, name: str, a: Sum, b: Sum | None = None) -> Sum:
        """It may use up its operands."""
        match name, b:
            case "add" | "sub", dict(other):
                return _plus(a, other if name == "add" else _times(other, -1.0))
            case "mul" | "div", dict(other):
                return self.product(a, other if name == "mul" else self.power(other, -1.0))
            case "pow" | "constpow", dict(other):
                return self.general_power(a, other)
            case "hypot", dict(other):
                return self.power(_plus(self.power(a, 2.0), self.power(other, 2.0)), 0.5)
            case "neg" | "twice", None:
                return _times(a, -1.0 if name == "neg" else 2.0)
            case "sq" | "sqrt" | "inv", None:
                return self.power(a, {"sq": 2.0, "sqrt": 0.5, "inv": -1.0}[name])
            case "exp" | "sin" | "cos", None:
                return self.function(name, a)
            case "log" | "log1p", None:
                return self.log(_plus(a, {_ONE: float(name == "log1p")}))
            case "expm1", None:
                return _plus(self.function("exp", a), {_ONE: -1.0})
            case "tan", None:
                return self.apply("div", self.function("sin", a), self.function("cos", a))
            case "sinh" | "cosh", None:
                rising, falling = self.function("exp", a), self.function("exp", _times(a, -1.0))
                return _times(self.apply("add" if name == "cosh" else "sub", rising, falling), 0.5)
            case "tanh", None:
                denominator = _plus(self.function("exp", _times(a, 2.0)), {_ONE: 1.0})
                return _plus(_times(self.power(denominator, -1.0), -2.0), {_ONE: 1.0})
        raise Unavailable(f"the model uses {name}, which SCIP lacks")

    def product(self, a: Sum, b: Sum) -> Sum:
        for factor, other in ((a, b), (b, a)):
            if _is_constant(factor):
                return _times(other, factor.get(_ONE, 0.0))
        (first, left), (second, right) = _normalised(a), _normalised(b)
        if left == right:
            return _times(self.power(dict(a), 2.0), second / first)
        return {self.place("product", sorted([left, right])): first * second}

    def power(self, base: Sum, exponent: float) -> Sum:
        if _is_constant(base) or exponent == 0:
            return {_ONE: math.pow(base.get(_ONE, 0.0), exponent)}
        if exponent == 1:
            return base
        size, form = _normalised(base)
        if len(form.places) > 1 and max(form.places) < len(self.lower):
            # SCIP would multiply out the square of a sum, and could then miss that it is convex.
            form = Form((self.place("variable", [form]),), (1.0,))
        return {self.place("power", [form], exponent): size**exponent}

    def general_power(self, base: Sum, exponent: Sum) -> Sum:
        if _is_constant(exponent):
            return self.power(base, exponent.get(_ONE, 0.0))
        floors = {k: 1.0 if k == _ONE else self.lower[k] if k < len(self.lower) else -1.0 for k in base}
        if min(*base.values(), *floors.values()) < 0 or not any(base[k] * floors[k] for k in base):
            raise Unavailable("the model has a variable exponent on a base that is not clearly positive")
        return self.function("exp", self.product(self.log(base), exponent))

    def log(self, argument: Sum) -> Sum:
        if _is_constant(argument):
            return {_ONE: math.log(argument.get(_ONE, 0.0))}
        size, form = _normalised(argument)
        return {self.place("log", [form]): 1.0, _ONE: math.log(size)}

    def function(self, name: Any, argument: Sum) -> Sum:
        if _is_constant(argument):
            return {_ONE: getattr(math, name)(argument.get(_ONE, 0.0))}
        return {self.place(name, [_form(argument)]): 1.0}

    def place(self, operation: Operation, arguments: list[Form], exponent: float = 1.0) -> int:
        if operation != "variable":
            arguments = [
                Form((self.place("variable", [form]),), (1.0,)) if self._is_bushy(form) else form
                for form in arguments
            ]
        term = Term(operation, tuple(arguments), exponent)
        if term not in self.places:
            self.places[term] = len(self.tree)
            written_out = sum(self.tree[k] for form in arguments for k in form.places)
            self.tree.append(1 + written_out * (operation != "variable"))
        return self.places[term]

    def _is_bushy(self, form: Form) -> bool:
        return sum(self.tree[k] - 1 for k in form.places) > _LARGEST_TREE


def _plus(a: Sum, b: Sum) -> Sum:
    longer, shorter = (a, b) if len(a) >= len(b) else (b, a)
    for k, value in shorter.items():
        longer[k] = longer.get(k, 0.0) + value
    return longer


def _times(a: Sum, factor: float) -> Sum:
    return {k: factor * value for k, value in a.items()}


def _is_constant(a: Sum) -> bool:
    return not any(value for k, value in a.items() if k != _ONE)


def _form(a: Sum) -> Form:
    if not all(map(math.isfinite, a.values())):
        raise OverflowError
    places = tuple(sorted(k for k, value in a.items() if value and k != _ONE))
    return Form(places, tuple(a[k] for k in places), a.get(_ONE, 0.0))


def _normalised(a: Sum) -> tuple[float, Form]:
    """A positive power of two, and the form that it multiplies."""
    size = 2.0 ** round(math.log2(max(map(abs, a.values()))))
    return size, _form(a).over(size)
