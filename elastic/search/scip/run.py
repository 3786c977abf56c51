"""One question for SCIP. It goes there in natural units, and the answer comes back in the user's."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from elastic.arrays import Floats, Ints
from elastic.claims import GAP, GapTolerance
from elastic.nlp.monitor import Monitor, iteration_work
from elastic.nlp.scaling import equilibrated
from elastic.problem import Problem
from elastic.search.scip import process
from elastic.search.scip.process import Allowance, News
from elastic.search.scip.programme import Programme, Unavailable
from elastic.search.scip.report import ScipReport
from elastic.search.scip.translation import translate
from elastic.search.scip.trust import doubt

OnNews = Callable[[float, float], object]  # gets SCIP's best f and its bound

_HEIGHT = 100.0  # of the objective as SCIP sees it, so that its absolute tolerances are far below the gap
_STEEPEST = 1e6  # the largest coefficient that this may give the objective
# Where a node's relaxation is unbounded SCIP may drop the node, and then call a wrong point optimal or a
# feasible problem infeasible. So the objective gets a floor, this many times its own size below zero.
_DEPTH = 1e4
_RESOLUTION = 1e-6  # of SCIP's objective values
_AIM = 0.25  # of the gap, which leaves the rest for what SCIP's point gains by being slightly infeasible
_SECOND_OPINION = 2.0  # the work that it may take even if the proof took less
_FOR_EVER = 1e20  # seconds, to SCIP

_SHORTAGES: dict[str | None, str] = {
    "memlimit": "ran out of memory",
    "timelimit": "ran out of time",
    "userinterrupt": "used up the work that the plan allows it",
}

_USUAL = {"numerics/feastol": 1e-7, "limits/gap": GAP / 100}
_PRECISE = {"numerics/feastol": 1e-9}
# The reductions that a proof leans on most are left out, and ties are broken another way.
_WARY = {
    "presolving/maxrounds": 0,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "conflict/enable": False,
    "randomization/randomseedshift": 1,
}


class ScipRun:
    def __init__(
        self,
        problem: Problem,
        start: Floats | None,
        monitor: Monitor,
        on_news: OnNews | None = None,
        with_objective: bool = True,
    ) -> None:
        if problem.formulas() is None:
            raise Unavailable("this kind of problem does not offer its formulas")
        self.problem, self.start, self.monitor, self.on_news = problem, start, monitor, on_news
        self.scaled = scaled = equilibrated(problem, start)
        programme = translate(scaled, lambda: monitor.report(0, self._origin), with_objective=with_objective)
        objective = programme.objective.over(1 / scaled.objective_unit)
        terms = [abs(a) for a in objective.coefficients] or [1.0]
        self.gap = GapTolerance(objective.constant, min(terms))
        size = max(terms) if start is None else self.gap.size(problem.objective(start))
        self.unit = max(size / _HEIGHT, max(terms) / _STEEPEST)
        self.level = not objective.places  # then every feasible point is as good as any other
        height = 0.0 if start is None else problem.objective(start) - objective.constant
        self.programme = replace(
            programme,
            objective=objective._replace(constant=0.0).over(self.unit),
            floor=-_DEPTH * max(abs(height), *terms) / self.unit,
        )
        self.given = None if start is None else scaled.inward(start)
        self.doubt: str | None = None

    def prove(self, precise: bool = False) -> ScipReport:
        parameters = _USUAL | _PRECISE if precise else _USUAL
        self.doubt = None if self.level and self.start is not None else doubt(self.programme)
        news = self._run(self.programme, parameters)
        if not news.accepted and not self.level:
            self.doubt = self.doubt or "SCIP takes our feasible point for an infeasible one"
        if news.status == "infeasible" and self.level:
            self.doubt = doubt(self.programme, infeasible=True)
        if self._is_complete(news) and self._bound(news) > -math.inf and not (self.level and news.point):
            with self.monitor.sharing(max(_SECOND_OPINION, news.work)):
                second = self._run(self.programme, parameters | _WARY, shown=news)
            if second.point and self._bound(news) > self._f(second.objective) + self._tolerance(second):
                news, self.doubt = second, "a second run with other settings contradicted the first"
        return ScipReport(
            sentence=self._sentence(news),
            v=self._better(news),
            bound=self._bound(news),
            complete=self._is_complete(news) and not self.doubt,
            cut_short=news.status == "userinterrupt",
            gap=self.gap,
        )

    def improve(self, free: Ints) -> ScipReport:
        assert self.given is not None
        part = self.programme.with_only(set(free.tolist()), self.given)
        news = self._run(part, _USUAL)
        complete = self._is_complete(news)
        sentence = "SCIP went through all their branches." if complete else self._sentence(news)
        return ScipReport(sentence, self._better(news), complete=complete)

    def _run(self, programme: Programme, parameters: dict[str, Any], shown: News | None = None) -> News:
        """SCIP gets a time limit too, in case this process is suspended and cannot end it."""
        limit = {"limits/time": min(max(self.monitor.remaining, 0.0), _FOR_EVER)}
        budget, go_on = self.monitor.budget, partial(self._go_on, shown=shown)
        allowed = Allowance(budget.work_left, iteration_work(self.problem))
        news = process.run(programme, self.given, parameters | limit, allowed, go_on)
        budget.spend(news.work)
        return news

    def _origin(self) -> Floats:
        return self.problem.start if self.start is None else self.start

    def _go_on(self, news: News, shown: News | None = None) -> bool:
        """The listeners hear `shown`, so that a second opinion does not take back the first one's bound."""
        told = shown or news

        def iterate() -> Floats:
            return self.scaled.outward(told.vector) if told.vector is not None else self._origin()

        if self.on_news:
            self.on_news(self._f(told.objective), self._bound(told))
        return self.monitor.report(0, iterate) and not self._is_complete(news)

    def _better(self, news: News) -> Floats | None:
        better = self.start is None or self._f(news.objective) < self._worth_finishing(self.start)
        return self.scaled.outward(news.vector) if news.vector is not None and better else None

    def _f(self, height: float) -> float:
        return self.gap.constant + height * self.unit

    def _tolerance(self, news: News) -> float:
        return self.gap.at(self._f(news.objective))

    def _worth_finishing(self, start: Floats) -> float:
        f = self.problem.objective(start)
        return f - self.gap.at(f) / 10

    def _is_complete(self, news: News) -> bool:
        if news.status:
            return news.status in ("optimal", "gaplimit", "infeasible")
        return bool(news.point) and (news.objective - news.bound) * self.unit <= _AIM * self._tolerance(news)

    def _bound(self, news: News) -> float:
        if self.doubt or not news.accepted or news.status in ("error", "unbounded", "inforunbd"):
            return self.gap.constant if self.level and self.start is not None else -math.inf
        if news.status == "infeasible":
            return math.inf
        if news.bound == math.inf:  # only SCIP's last word counts as a proof of infeasibility
            return -math.inf
        if news.bound < self.programme.floor / 2:
            return -math.inf
        return self._f(0.0 if self.level else news.bound - _RESOLUTION)

    def _sentence(self, news: News) -> str:
        if news.status == "error":
            return f"SCIP failed: {news.error.removeprefix('SCIP: ').rstrip('.!')}."
        if news.status in ("unbounded", "inforunbd") or news.objective < self.programme.floor / 2:
            return "SCIP could put no bound on the objective."
        if not self._is_complete(news):
            why = _SHORTAGES.get(
                news.status, "was stopped" if self.monitor.remaining > 0 else "ran out of time"
            )
            empty_handed = self.start is None and not news.point
            return f"SCIP {why}{' before it found a feasible point' * empty_handed}."
        if self.doubt and not (self.level and news.point):
            said = "found no feasible point" if news.status == "infeasible" else "closed its gap"
            return f"SCIP {said}, but that is no proof, because {self.doubt}."
        if news.status == "infeasible":
            return "SCIP proved that no feasible point exists."
        return "SCIP found a feasible point." if self.level and self.start is None else "SCIP closed its gap."
