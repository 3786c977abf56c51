"""The script that runs SCIP. It reads one request, and writes a line of JSON for each piece of news.

It imports nothing of elastic, so that it starts quickly. `process.py` is the other end.
"""

import json
import math
import os
import sys
import threading
from typing import Any, TextIO

_BETWEEN_NEWS = 0.1  # the work between two reports of the bound
_SIMPLEX_STEPS = 30  # cost as much as a node


class Builder:
    """A `Programme`, as JSON gives it, in a SCIP model."""

    def __init__(self, scip: Any, programme: dict[str, Any]) -> None:
        self.scip, self.model = scip, scip.Model()
        self.variables = dict(enumerate(map(self._variable, programme["lower"], programme["upper"])))
        self.places = list(self.variables.values())
        for term in programme["terms"]:
            self.places.append(self._term(*term))
        for form, lower, upper in programme["rows"]:
            if math.isfinite(lower) or math.isfinite(upper):
                self.model.addCons(scip.ExprCons(self._sum(form), _limit(lower), _limit(upper)))
        for pair in programme["pairs"]:
            self.model.addConsSOS1([self.variables[k] for k in pair])
        self.height = self._variable(lower=programme["floor"])
        self.model.addCons(self._sum(programme["objective"]) - self.height <= 0)
        self.model.setObjective(self.height)

    def offer(self, values: list[float], objective: float) -> bool:
        """Give SCIP a point, and tell whether it is feasible in SCIP's eyes."""
        solution = self.model.createOrigSol()
        for k, variable in self.variables.items():
            solution[variable] = values[k]
        solution[self.height] = objective
        accepted = self.model.checkSol(solution, printreason=False, original=True)
        self.model.addSol(solution)
        return bool(accepted)

    def _variable(self, lower: float = -math.inf, upper: float = math.inf) -> Any:
        return self.model.addVar(lb=_limit(lower), ub=_limit(upper))

    def _sum(self, form: list[Any]) -> Any:
        places, coefficients, constant = form
        parts = [a * self.places[k] for k, a in zip(places, coefficients, strict=True)]
        total = self.scip.quicksum(part for part in parts if isinstance(part, self.scip.Expr)) + constant
        general = [part for part in parts if not isinstance(part, self.scip.Expr)]
        while len(general) > 1:  # in pairs, since each addition copies its operands
            general = [sum(general[k + 1 : k + 2], general[k]) for k in range(0, len(general), 2)]
        return general[0] + total if general else total

    def _term(self, operation: str, forms: list[Any], exponent: float) -> Any:
        first, *others = map(self._sum, forms)
        if operation == "variable":
            variable = self.variables[len(self.places)] = self._variable()
            self.model.addCons(first - variable == 0)
            return variable
        if operation not in ("product", "power"):
            return getattr(self.scip, operation)(first)
        # Only a quadratic is multiplied out: a higher power would lose its shape.
        if exponent not in (1, 2) or any(part.degree() > 1 for part in (first, *others)):
            first = self.scip.scip.buildGenExprObj(first)
        return first * others[0] if others else first**exponent


def _limit(value: float) -> float | None:
    return value if math.isfinite(value) else None


def solve(request: dict[str, Any], channel: TextIO) -> None:
    import pyscipopt as scip

    def tell(**news: Any) -> None:
        print(json.dumps(news), file=channel, flush=True)

    def bound() -> float:
        value = model.getDualbound()
        return math.copysign(math.inf, value) if model.isInfinity(abs(value)) else value

    def tell_point(*_: Any) -> None:
        if model.getNSols() and not model.isInfinity(
            abs(value := model.getSolObjVal(best := model.getBestSol()))
        ):
            tell(objective=value, point=[best[variable] for variable in builder.places[:size]])

    told, events, (allowed, node) = -math.inf, 0, request["allowed"]

    def work() -> float:
        return node * (events + model.getNLPIterations() / _SIMPLEX_STEPS) / 2

    def count_work(*_: Any) -> None:
        nonlocal told, events
        events += 1
        if work() > told + _BETWEEN_NEWS:
            tell(bound=bound(), work=(told := work()))
        if work() > allowed:
            model.interruptSolve()

    builder = Builder(scip, request["programme"])
    model, size = builder.model, len(request["programme"]["lower"])
    model.hideOutput()
    model.setParams(request["parameters"])
    if request["start"]:
        values, objective = request["start"]
        if builder.offer(values, objective):
            tell(objective=objective, point=values[:size])
        else:
            tell(accepted=False)
    model.attachEventHandlerCallback(tell_point, [scip.SCIP_EVENTTYPE.BESTSOLFOUND], name="point")
    counted = [scip.SCIP_EVENTTYPE.NODEFOCUSED, scip.SCIP_EVENTTYPE.LPSOLVED]
    model.attachEventHandlerCallback(count_work, counted, name="work")
    model.optimizeNogil()
    tell_point()
    tell(bound=bound(), work=work(), status=model.getStatus())


def _end_with_the_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    channel = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever SCIP and its LP solver print goes nowhere
    request = json.loads(sys.stdin.buffer.readline())
    sys.path[:] = request["path"]
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    try:
        solve(request, channel)
    except Exception as error:  # pyscipopt raises nothing more specific
        print(json.dumps({"status": "error", "error": str(error)}), file=channel, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
