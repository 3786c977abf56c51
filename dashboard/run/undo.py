"""A run that holds the reader's own work, set aside when another takes its place."""

from dataclasses import dataclass
from typing import Any

from elastic.result import Result

KEPT_RUNS = 5  # a fine grid's run takes megabytes of the server's memory
# What comes back with a run.
RESTORED = (
    *("problem", "options", "start", "result", "state", "timeline", "coarse_levels", "coarse_level"),
    *("stage", "cursor", "selected", "point", "choices", "history"),
)


@dataclass(frozen=True)
class History:
    """How the run on show came about, beyond solving its problem with its options."""

    uploaded_problem: bool = False
    uploaded_run: bool = False
    searched_at: tuple[int, ...] = ()  # the timeline's length when each search began


@dataclass(frozen=True, eq=False)
class Replaced:
    sentence: str
    values: dict[str, Any]  # of the parameters in RESTORED


def work_in(result: Result | None, history: History, problem_stays: bool) -> str:
    """What would be lost with a run, as words that follow "with". Empty if pressing Run brings it back."""
    crossings = len(result.crossings) if result else 0
    searched = bool(history.searched_at or (result and result.options.search))
    uploaded = history.uploaded_run or (history.uploaded_problem and not problem_stays)
    parts = {
        f"{crossings} crossing{'s' * (crossings != 1)}": crossings,
        "search": searched,
        "upload": uploaded,
    }
    return " and ".join(f"its {name}" for name, held in parts.items() if held)
