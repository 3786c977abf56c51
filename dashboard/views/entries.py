"""How the entries of a run are named, on the timeline, in the traces and in the status line."""

from dashboard.run.examining import is_given as is_given
from elastic.records import Attempt, Level, Stage, Step

Entry = Level | Stage


def _side(level: Level) -> str:
    """A membrane's name ends in its n."""
    last = level.name.rpartition("-")[2]
    return last if last.isdigit() else ""


def label(entry: Entry) -> str:
    if isinstance(entry, Level):
        return f"coarse grid {n} × {n}" if (n := _side(entry)) else f"coarse level {entry.index + 1}"
    return f"{entry.label} ({entry.method})" if isinstance(entry, Attempt) else entry.label


def tick(entry: Entry) -> str:
    if isinstance(entry, Level):
        return f"{n}×{n}" if (n := _side(entry)) else f"level {entry.index + 1}"
    if isinstance(entry, Attempt):
        return entry.method
    return str(entry.n) if isinstance(entry, Step) else entry.label


def sentence(entry: Entry) -> str:
    if isinstance(entry, Level):
        reached = "The answer" if entry.stationary else "The best point"
        return f"{reached} on the {label(entry)}, with objective {entry.objective:.7g}, starts the next grid."
    if isinstance(entry, Attempt):
        return entry.sentence if is_given(entry) else f"Attempt {entry.number}: {entry.sentence}"
    return f"At {entry.label}: {entry.sentence}" if isinstance(entry, Step) else entry.sentence
