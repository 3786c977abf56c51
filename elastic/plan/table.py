"""The plan: what is tried after the loop, in which order, and on which occasion."""

from elastic.options import Options
from elastic.plan.occasions import (
    cut_short,
    in_doubt,
    no_answer,
    no_feasible_point,
    not_proved,
    start_is_better,
)
from elastic.plan.strategies import convexity, first, restarts, scip, start
from elastic.plan.strategies.crossings import crossings
from elastic.plan.strategy import Row


def after_the_loop(options: Options) -> list[Row]:
    recovery = [
        Row(first.FINISH, no_answer),
        Row(restarts.GENTLE_PENALTY, no_answer),
        Row(restarts.SCHOLTES, no_answer),
        Row(restarts.SECOND_LOOK, in_doubt),
        Row(restarts.SCALED_SCHOLTES, no_answer),
        Row(restarts.HARD_F, no_answer),
        Row(restarts.SHUT_START, no_answer),
        Row(restarts.PAPER, no_answer),
        Row(scip.ANY_POINT, no_feasible_point),
        Row(first.GO_ON, cut_short),
    ]
    return [*recovery * options.recover, Row(start.OWN_START, start_is_better)] * options.finish


def search() -> list[Row]:
    """Our own methods come first: a good point lets SCIP prune, and is the check on what it claims."""
    crossing = crossings()
    return [
        Row(convexity.CONVEXITY, not_proved),
        Row(restarts.SECOND_LOOK, not_proved),
        Row(restarts.SCALED_SCHOLTES, not_proved),
        Row(restarts.HARD_F, not_proved),
        Row(restarts.LOOSENING, not_proved),
        Row(restarts.RANDOM_START, not_proved, times=2),
        *(Row(scip.patch(pairs), not_proved, times=20, while_it_gains=True) for pairs in (8, 16, 32, 64)),
        Row(crossing, not_proved, times=20, while_it_gains=True),
        Row(scip.PROOF, not_proved),
        Row(scip.PRECISE_PROOF, not_proved),
        Row(crossing, not_proved, times=100),
        Row(restarts.RANDOM_START, not_proved, times=22),
        Row(crossing, not_proved, times=100),
        Row(scip.LONG_PROOF, not_proved),
        Row(scip.PRECISE_PROOF, not_proved),
    ]
