"""How a search for evidence gives up: with a reason, where it is unclear or would cost too much."""

from elastic.work import Budget, dense_work, sparse_work

WORK = 30.0  # of one certificate
MAX_DENSE = 16_000_000  # entries of any one matrix: 128 MB
MAX_FACTORISED = 2000**3  # rows × columns × the lesser of them: some seconds, which cannot be interrupted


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
