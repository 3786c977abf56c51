"""The thresholds and limits of the search for evidence. Those of its check are in `elastic.claims.terms`.

All are relative, and docs/stationarity.md says to what. They come in pairs: a quantity that falls between
the two of a pair decides nothing.
"""

from elastic.claims import terms
from elastic.claims.definiteness import MAX_ENTRIES
from elastic.work import Budget, dense_work, sparse_work

# Distances from a constraint, in units of the size of the variables.
TINY, ROUNDING, ON_BOUND = terms.TINY, terms.ROUNDING, terms.ON_BOUND
ON_SLACK_BOUND = 10 * ON_BOUND  # a slack inherits the rounding of its expression
FEASIBLE = ON_ROW = terms.TOLERANCE
NEARLY_ACTIVE = terms.CLEAR
NEARLY_ACTIVE_WHEN_FINISHED = 10 * terms.TOLERANCE
MANY_PAIRS = 8  # from here on, a side can be measured against the same side of the other pairs

# The residual of the stationarity equation, in units of the terms that it sums.
HOLDS, FAILS = terms.TOLERANCE, terms.WRONG
NEARLY_STATIONARY = 1e-5

# Singular values of the active gradients, each of which has length 1, and eigenvalues of the Hessian of the
# Lagrangian in units of the terms that it sums.
DEPENDENT = FLAT = 1e-11
INDEPENDENT = CURVED = 1e-9

MAX_DENSE = MAX_ENTRIES
MAX_FACTORISED = 2000**3  # rows × columns × the lesser of them: some seconds, which cannot be interrupted
WORK = 30.0  # of one certificate


class Undecided(Exception):
    """A verdict cannot be reached. The message is the reason, as a clause."""


class Inexact(Undecided):
    """A doubt that an exact point would settle."""


def budget_for(time_limit: float | None) -> Budget:
    """The usual work, or more if the user is ready to wait for it."""
    budget = Budget(WORK, time_limit)
    budget.work = max(WORK, time_limit or 0.0)
    return budget


def check(budget: Budget) -> None:
    if shortage := budget.shortage:
        raise Undecided(f"{budget.name(shortage)} ran out")


def afford(budget: Budget, rows: int, columns: int) -> None:
    """Pay for a dense factorisation. It cannot be interrupted, so one that would overrun is not begun."""
    check(budget)
    if shortage := budget.lacks(work := dense_work(rows, columns)):
        limit = budget.name(shortage)
        raise Undecided(f"a dense matrix of {rows:,} × {columns:,} would take it past {limit}")
    budget.spend(work + sparse_work(0) / 10)  # a small one costs a tenth of a sparse iteration


def require_room(rows: int, columns: int) -> None:
    if rows * columns > MAX_DENSE or rows * columns * min(rows, columns) > MAX_FACTORISED:
        raise Undecided(f"it would take a dense matrix of {rows:,} × {columns:,}, which is past the limit")
