"""How the entries of a run are named, on the timeline, in the traces and in the status line."""

from dashboard.run.examining import is_given as is_given
from elastic.formatting import number, objective_text
from elastic.records import Attempt, Level, Snapshot, Stage, Step

Entry = Level | Stage


def _side(level: Level) -> str:
    """A membrane's name ends in its n."""
    last = level.name.rpartition("-")[2]
    return last if last.isdigit() else ""


def label(entry: Entry) -> str:
    if isinstance(entry, Level):
        return f"coarse grid {n} × {n}" if (n := _side(entry)) else f"coarse level {entry.index + 1}"
    return f"{entry.label} ({entry.method})" if isinstance(entry, Attempt) else place(entry)


def place(stage: Snapshot) -> str:
    """A step of a relaxation method is known by its t."""
    return f"t = {number(stage.t, 2)}" if isinstance(stage, Step) and stage.t is not None else stage.label


def tick(entry: Entry) -> str:
    if isinstance(entry, Level):
        return f"{n}×{n}" if (n := _side(entry)) else f"level {entry.index + 1}"
    if isinstance(entry, Attempt):
        return entry.method
    if isinstance(entry, Step) and entry.t is not None:
        return number(entry.t, 2) if entry.n else place(entry)
    return str(entry.n) if isinstance(entry, Step) else entry.label


def sentence(entry: Entry) -> str:
    if isinstance(entry, Level):
        reached = "The answer" if entry.stationary else "The best point"
        objective = objective_text(entry.objective)
        return f"{reached} on the {label(entry)}, with objective {objective}, starts the next grid."
    if isinstance(entry, Attempt):
        return entry.sentence if is_given(entry) else f"Attempt {entry.number}: {entry.sentence}"
    return (
        f"At {entry.label}: {entry.sentence}"
        if isinstance(entry, Step) and entry.t is None
        else entry.sentence
    )
