"""Runs a plan: the next strategy, then finish, certify and escape, and keep the better point."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from elastic.finishing.candidate import Candidate, snapshot_of
from elastic.finishing.guess import Guess
from elastic.formatting import objective_text
from elastic.plan import table
from elastic.plan.stall import lesson_of_stall
from elastic.plan.state import Incumbent, State, Trial
from elastic.plan.strategies import first
from elastic.plan.strategy import Occasion, Row, Strategy, allowance, to_the_end
from elastic.plan.verdict import checked
from elastic.records import Attempt, Escape, Exact, Multipliers, Stage
from elastic.status import Outcome, Reason, Status

_FOR_THE_FINISH = 3.0, 300  # work, and iterations on a large problem


def whole_plan(state: State) -> Iterator[Stage]:
    yield from loop_and_finish(state)
    yield from run(table.after_the_loop(state.options), state)
    if state.options.search:
        yield from search(state, state.options.search_limit)


def search(state: State, seconds: float | None) -> Iterator[Stage]:
    state.searched = state.monitor.go_on() and not state.unbounded
    with state.monitor.sharing(time_limit=seconds):
        yield from run(table.search(), state)


def run(rows: Iterable[Row], state: State) -> Iterator[Attempt]:
    state.phase_began = state.monitor.seconds
    for row in rows:
        for _ in range(row.times):
            if state.unbounded or not (occasion := row.when(state)):
                break
            if not (state.monitor.go_on() or occasion is Occasion.START_IS_BETTER) or not row.strategy.suits(
                state
            ):
                break
            yield (latest := attempt(state, row.strategy, f"{occasion.value}, so {row.strategy.plan}."))
            if row.while_it_gains and not latest.kept:
                break


def loop_and_finish(state: State) -> Iterator[Stage]:
    """The first strategy is the one to watch, so each of its steps and escapes is an entry of its own."""
    began = state.monitor.cost()
    found = yield from first.steps(state)
    from_loop = state.loop is not None and state.loop.reason is Reason.CONVERGED
    candidate = Candidate(state.problem, state.options, state.monitor, from_loop)
    if isinstance(found, Outcome):
        state.loop = outcome = checked(state.problem, found)
    elif not state.options.finish:
        candidate.certify(state.timeline[-1])
        state.unfinished, outcome = candidate.certificate, Reason.ANSWER()
    else:
        way = candidate.reach(
            found, allowance(state.problem, *_FOR_THE_FINISH), None if state.timeline else began
        )
        try:
            while True:
                state.timeline.append(point := next(way))
                state.best = Incumbent(point, candidate.certificate, Reason.INTERRUPTED())
                yield point
        except StopIteration as end:
            outcome = checked(state.problem, end.value)
        state.best = state.best and replace(state.best, outcome=outcome)
    state.trials.append(Trial("loop", outcome, state.best is not None))


def attempt(state: State, strategy: Strategy, why: str) -> Attempt:
    """One entry of the timeline, which holds the point that stands afterwards."""
    problem, monitor, before, had = state.problem, state.monitor, state.monitor.cost(), state.best
    state.report(why)
    with monitor.sharing(strategy.work if had else allowance(problem, strategy.work, strategy.iterations)):
        found = strategy.find(state)
    candidate = Candidate(problem, state.options, monitor)
    if isinstance(found, Guess):
        _, outcome = to_the_end(candidate.reach(found, allowance(problem, *_FOR_THE_FINISH)))
    outcome = checked(problem, outcome if isinstance(found, Guess) else found)
    new = Incumbent(candidate.point, candidate.certificate, outcome) if candidate.point else None
    if kept := bool(new and state.is_bettered_by(new)):
        state.best, state.proof = new, None
    state.trials.append(Trial(strategy.name, outcome, kept))

    remarks = [_ending(candidate.point, outcome, kept), strategy.remark(state) * isinstance(found, Guess)]
    if kept and not had:
        remarks.append(lesson_of_stall(state))
    stands = state.best.point if state.best else state.timeline[-1] if state.timeline else None
    nothing = Exact(
        state.start, Multipliers.zeros(problem.layout)
    )  # a loop that fails at once leaves no step
    entry = Attempt(
        **snapshot_of(problem, Exact(stands.vector, stands.multipliers) if stands else nothing),
        **monitor.cost_since(before),
        number=len(state.attempts) + 1,
        method=strategy.name,
        why=why,
        ending=" ".join(filter(None, remarks)),
        kept=kept,
        exact=state.best is not None,
        recovery=not (state.searched or (had and had.solved)),
        reached=candidate.point.objective if candidate.point else math.nan,
        after_escapes=sum(isinstance(stage, Escape) for stage in state.timeline),
    )
    state.timeline.append(entry)
    return entry


def _ending(reached: Stage | None, outcome: Outcome, kept: bool) -> str:
    if reached is None or outcome.status is Status.UNBOUNDED:
        return outcome.cause
    found = f"It reaches a feasible point with the objective {objective_text(reached.objective)}"
    if isinstance(reached, Escape):
        found += f", after {reached.number} escape{'s' * (reached.number > 1)}"
    if outcome.status is not Status.SOLVED:
        return f"{found}. {outcome.cause}"
    return f"{found}." if kept else f"{found}, which is no better."
