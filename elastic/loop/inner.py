"""Solves the loop's subproblems one after the other, and judges the ones that go wrong."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from elastic.arrays import Floats, largest
from elastic.loop.subproblem import Penalised, subproblem
from elastic.nlp import ipopt
from elastic.nlp.branch import smaller_is_w
from elastic.nlp.ipopt import Exit, Iterate, Solution
from elastic.nlp.monitor import Monitor
from elastic.nlp.unboundedness import is_unbounded
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Multipliers, Rule, Step
from elastic.status import Outcome, Reason

_RESTART_MU = 1e-4  # the barrier at the start, and again after each penalty update
_WARM_MU = 0.02  # otherwise this share of ε, since the paper's ε bounds a sum of many products
_PATIENCE = 600  # inner iterations before a restart
_STALLED = 0.9  # a penalty update that leaves this share of ζ has not helped


@dataclass(frozen=True, eq=False)
class Found:
    """What one subproblem gave, before the rule has seen it."""

    draft: Step
    exit: Exit
    ipopt_message: str

    @property
    def zeta(self) -> float:
        return self.draft.zeta

    @property
    def diverged(self) -> bool:
        return self.exit is Exit.DIVERGED

    @property
    def finite(self) -> bool:
        return bool(np.isfinite(self.draft.vector).all() and np.isfinite(self.draft.objective))

    def step(self, rule: Rule, next_c: float, message: str = "") -> Step:
        return replace(self.draft, rule=rule, next_c=next_c, message=message)


@dataclass(frozen=True, eq=False)
class WarmStart:
    """An answer to this problem, or to one much like it."""

    v: Floats
    multipliers: Multipliers
    c: float = 0.0  # the penalty that it was found with


class InnerSolver:
    def __init__(
        self, problem: Problem, options: Options, monitor: Monitor, start: WarmStart | Floats | None
    ) -> None:
        self.problem, self.options, self.monitor = problem, options, monitor
        self._origin = problem.start if start is None else start.v if isinstance(start, WarmStart) else start
        self._last: Iterate | None = None
        c = options.c0
        if isinstance(start, WarmStart):
            # Once c is large enough, a strongly stationary point is stationary for the subproblem.
            needed = subproblem(problem, c, options.relax_equations).exact_penalty(start.v, start.multipliers)
            needed = min(max(needed, start.c), options.c_max / options.K)
            c *= options.K ** math.ceil(math.log(max(needed / c, 1.0), options.K) - 1e-9)
            self._last = subproblem(problem, c, options.relax_equations).iterate(start.v, start.multipliers)
        self._c = self.first_penalty = c
        self._accounted = dict.fromkeys(monitor.cost(), 0)  # the first step bears the cost of its start
        self._zeta_by_c: dict[float, float] = {}

    def solve(self, n: int, c: float, eps: float) -> Found:
        self.monitor.n = n
        relaxed = subproblem(self.problem, c, self.options.relax_equations)
        found = self._solution(relaxed, n, eps)
        draft = self._draft(relaxed, found, n, eps)
        self._accounted = self.monitor.cost()
        if found.exit is not Exit.DIVERGED:
            self._last, self._c, self._zeta_by_c[c] = found, c, draft.zeta
        return Found(draft, found.exit, found.message)

    def _solution(self, relaxed: Penalised, n: int, eps: float) -> Solution:
        start, barrier = self._start(relaxed, eps)
        self._origin = relaxed.point(start.u if isinstance(start, Iterate) else start)
        if self._last and isinstance(start, Iterate) and relaxed.residual(start) <= eps:
            return Solution(start.u, start.rows, start.lower, start.upper, Exit.CONVERGED, "", 0, 0)
        return self._persevere(relaxed, start, eps, barrier)

    @np.errstate(all="ignore")
    def _draft(self, relaxed: Penalised, found: Solution, n: int, eps: float) -> Step:
        problem, v = self.problem, relaxed.point(found.u)
        return Step(
            **problem.layout.split(v),
            objective=problem.sense * problem.objective(v) + 0.0,
            multipliers=relaxed.multipliers(found),
            n=n,
            c=relaxed.c,
            eps=eps,
            eps_achieved=relaxed.residual(found),
            zeta1=relaxed.zeta1(found.u),
            zeta2=relaxed.zeta2(found.u),
            threshold=self.options.threshold(n),
            rule=Rule.KEEP,
            next_c=relaxed.c,
            merit=relaxed.merit(v),
            merit_before=relaxed.merit(self._origin),
            **self.monitor.cost_since(self._accounted),
        )

    def _start(self, relaxed: Penalised, eps: float) -> tuple[Floats | Iterate, dict[str, Any]]:
        gentle = self.options.c0 <= 1 and not self.options.relax_equations
        if self._last is None and gentle:
            return ipopt.roomy(relaxed, self._origin), {"mu_strategy": "adaptive"}
        if self._last is None:
            return relaxed.start(self._origin), ipopt.cold(_RESTART_MU, _RESTART_MU)
        if relaxed.c == self._c:
            mu = 10 * self._complementarity(eps) if self.options.strict_eps else _WARM_MU * eps
            return self._last, ipopt.warm(mu, 1e-3 * mu)
        if self._stalled_updates() == 1:  # it may be a symmetric saddle of ζ, which Newton steps never leave
            return relaxed.start(_nudged(relaxed.point(self._last.u))), ipopt.cold(_RESTART_MU, _RESTART_MU)
        mu = _RESTART_MU
        if gentle:  # a barrier above the mean of c·y·w would outweigh a faint f, and undo the step before
            mean = relaxed.c * relaxed.zeta2(self._last.u) / max(self.problem.layout.n_pairs, 1)
            mu = min(mu, max(mean, _WARM_MU * eps))
        return self._last, ipopt.warm(mu, mu)

    def _complementarity(self, eps: float) -> float:
        """The tolerance on each product. The paper's ε bounds their sums."""
        at = self.problem.layout
        terms = max(2 * at.n_F, at.n_pairs, at.n_g + at.n_x + at.n_z, 1)
        return eps / terms if self.options.strict_eps else eps

    def _persevere(self, relaxed: Penalised, start: Floats | Iterate, eps: float, barrier: Any) -> Solution:
        """A start close to the bounds can make Ipopt fail or jam, so it gets a second one."""
        limit = self.options.max_inner
        found = self._minimise(relaxed, start, eps, min(limit, _PATIENCE), barrier)
        left = limit - found.iterations
        if found.exit is Exit.ITERATIONS and left:
            return self._minimise(relaxed, relaxed.start(relaxed.point(found.u)), eps, left, ipopt.CAUTIOUS)
        if found.exit in (Exit.FAILED, Exit.INFEASIBLE) and left:
            return self._minimise(relaxed, relaxed.start(_nudged(self._origin)), eps, left, ipopt.CAUTIOUS)
        return found

    def _minimise(
        self, relaxed: Penalised, start: Floats | Iterate, eps: float, limit: int, barrier: Any
    ) -> Solution:
        return self.monitor.minimise(
            relaxed,
            start,
            tol=eps,
            dual_inf_tol=eps,
            constr_viol_tol=eps,
            compl_inf_tol=self._complementarity(eps),
            max_iter=limit,
            nlp_scaling_max_gradient=1e6,  # or a growing c would shrink the barrier unseen
            mu_superlinear_decrease_power=1.05,  # a barrier that drops fast jams on the bilinear term
            **ipopt.ROUNDING_FLOOR,
            **barrier,
        )

    def _stalled_updates(self) -> int:
        """How many of the latest penalty updates in a row have left ζ where it was."""
        zetas, count = [zeta for c, zeta in self._zeta_by_c.items() if c >= 1], 0  # a gentle c cannot stall
        while count + 1 < len(zetas) and zetas[-1 - count] > _STALLED * zetas[-2 - count]:
            count += 1
        return count

    def reason_to_give_up(self, found: Found, rule: Rule, next_c: float) -> Outcome | None:
        step, options, v = found.draft, self.options, found.draft.vector
        if found.diverged and self._runs_away_feasibly(step):
            return Reason.UNBOUNDED()
        if self.monitor.interruption:
            return self.monitor.interruption
        if found.exit is Exit.INFEASIBLE:
            return Reason.NO_RELAXED_POINT(v)
        if found.exit is Exit.ITERATIONS:
            return Reason.MAX_INNER(v, n=step.n, limit=options.max_inner)
        if found.exit is Exit.FAILED or not found.finite:
            return Reason.IPOPT_FAILED(v if found.finite else None, n=step.n, message=found.ipopt_message)
        if rule is Rule.CONVERGED:
            return None
        if next_c > step.c and not found.diverged and self._stuck(step):
            return Reason.STALLED(v, zeta=step.zeta)
        if next_c > options.c_max and found.diverged:
            return Reason.DIVERGES(c=step.c)
        if next_c > options.c_max:
            return Reason.C_MAX(v, limit=options.c_max, zeta=step.zeta)
        return Reason.MAX_OUTER(limit=options.max_outer) if step.n + 1 >= options.max_outer else None

    def _stuck(self, step: Step) -> bool:
        """Whether the penalty so outweighs f that the point is stationary for the infeasibility alone."""
        v = step.vector
        pull = largest(self.problem.gradient(v)) * (1 + largest(v))
        return self._stalled_updates() >= 3 and step.c * step.zeta >= 1e4 * pull

    def _runs_away_feasibly(self, step: Step) -> bool:
        """A relaxed problem can be unbounded where the true one is not, so ask the branch it ran along."""
        problem, far = self.problem, step.vector
        if step.zeta1 > 0:
            far = self.monitor.minimise(Penalised(problem, step.c), self._origin, max_iter=_PATIENCE).u
        return is_unbounded(problem, smaller_is_w(problem, far), self._origin, self.monitor)


def _nudged(v: Floats) -> Floats:
    """The same small push on every run, which breaks any symmetry."""
    return v + 1e-2 * np.maximum(np.abs(v), 1e-2) * np.random.default_rng(0).uniform(-1, 1, v.size)
