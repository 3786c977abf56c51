"""What one browser tab shows. The Session adds the work that changes it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import param

from dashboard.kit.drafts import Drafts
from dashboard.run.undo import History
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Level, Point, Stage

TABS = {
    "solve": "Solve",
    "inspector": "Inspector",
    "problem": "Your problem",
    "table": "Table 6.1",
    "lessons": "Lessons",
}
# What views keep in `choices`, and the address carries: the part of “Your problem” that is in view, whether
# the stationary points are listed and the methods compared, and what colours the inspector's marks.
OF_THE_PROBLEM = ("view", "list", "compare")  # and so dropped with it
CHOICES = (*OF_THE_PROBLEM, "marks")
COLOURINGS = ("kind", "class", "control", "pressure", "eta_y", "eta_w")
PACES = {"Slow": 3.0, "Normal": 1.3, "Quick": 0.5, "Unpaced": 0.0}  # seconds for each entry of the timeline


class State(StrEnum):
    READY = "ready"  # nothing has run yet
    QUEUED = "queued"
    RUNNING = "running"
    PAUSED = "paused"
    ENDED = "ended"  # `result` says how


@dataclass(frozen=True, eq=False)
class Pinned:
    problem: Problem
    options: Options
    timeline: tuple[Stage, ...]


@dataclass(frozen=True, eq=False)
class Preview:
    """A point of the present problem that is no part of its run."""

    point: Point
    caption: str


class PageState(param.Parameterized):
    """Views set the parameters from `cursor` on, and read those before it.

    Whatever belongs to one run changes in one batch, so a watcher never sees two runs mixed.
    """

    problem = param.Parameter(None, doc="The Problem, or None before the first `open` or `show`.")
    options = param.Parameter(Options())
    start = param.Parameter(None, doc="The Point where runs begin, or None for the problem's own start.")
    timeline = param.Parameter((), doc="The stages shown so far.")
    stage = param.Parameter(None, doc="timeline[cursor], or None while the timeline is empty.")
    coarse_levels = param.Parameter((), doc="The Levels of a coarse start, which come before the timeline.")
    coarse_level = param.Parameter(None, doc="The one of them that is shown in place of `stage`, or None.")
    inner = param.Parameter(None, doc="An Inner iterate that is later than `stage`, or None.")
    progress = param.Parameter(None, doc="The Progress of a recovery or a search under way, or None.")
    result = param.Parameter(None, doc="The Result once the run has ended, in whatever way.")
    state = param.Parameter(State.READY)
    place = param.Integer(0, doc="In the server's queue, from 1.")
    history = param.Parameter(History(), doc="How the run came about: from a file, or by a search.")
    replaced = param.Parameter((), doc="The Replaced runs that `undo` can bring back, the latest last.")
    awaited = param.Dict(
        {}, doc="The parts of a link's query that stay in the address until its run is here."
    )

    cursor = param.Integer(-1, doc="The position of `stage`. While it is the last, it follows the run.")
    preview = param.Parameter(None, doc="A Preview for the 3D view, until the stage, run or tab changes.")
    pace = param.Number(PACES["Normal"], bounds=(0, None))
    selected = param.Integer(None, allow_None=True, doc="The picked pair's position, from 0.")
    tau = param.Number(0.05, bounds=(0, 1))
    rho = param.Number(0.1, bounds=(0, 1))
    pinned = param.Parameter(None, doc="A Pinned run, drawn behind the traces.")
    tab: Any = param.Selector(default="solve", objects=list(TABS))
    colouring: Any = param.Selector(default="kind", objects=list(COLOURINGS), doc="Of the 3D surface.")
    point = param.String("", doc="The point that is typed under “Your problem”, as text.")
    lesson = param.String("", doc="The open lesson's slug. Empty means the first.")
    seed = param.Integer(1, bounds=(0, None), doc="Of the exercise that is dealt.")
    level = param.Integer(1, bounds=(1, None), doc="Of the exercise that is dealt.")
    choices = param.Dict({}, doc="Words by the names in CHOICES, set by `choose`. A link's may be any text.")
    notice = param.String("", doc="Plain text that the page shows in a banner until it is dismissed.")
    drawn = param.Boolean(True, doc="False while a served page waits for its first picture.")

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.drafts = Drafts()
        self.param.watch(self._scrub, "cursor")
        self.param.watch(self._leave_tab, "tab")

    def follow(self, draw: Callable[[], object], *names: str, tab: str | None = None) -> None:
        """Call `draw()` now and whenever a named parameter changes, but only while `tab` is open."""
        stale = True

        def refresh(*events: Any) -> None:
            nonlocal stale
            stale = stale or any(event.name in names for event in events)
            if stale and tab in (None, self.tab):
                stale = False
                draw()

        self.param.watch(refresh, list({*names, "tab"}))
        refresh()

    def when_drawn(self, act: Callable[[], object]) -> None:
        """For work that should not delay the page's first picture."""
        if self.drawn:
            act()
        else:
            self.param.watch(lambda event: act(), "drawn")

    @property
    def entries(self) -> tuple[Level | Stage, ...]:
        return (*self.coarse_levels, *self.timeline)

    @property
    def position(self) -> int:
        """Of the entry on show."""
        return int(self.coarse_level.index if self.coarse_level else len(self.coarse_levels) + self.cursor)

    def go_to(self, position: int) -> None:
        self._change(**self._at(self.coarse_levels, self.timeline, position))

    def choose(self, name: str, word: str) -> None:
        """Put a view's choice into the address. An empty word stands for the default."""
        chosen = {key: value for key, value in (self.choices | {name: word}).items() if value}
        if chosen != self.choices:
            self.choices = chosen

    def pin(self) -> None:
        self.pinned = Pinned(self.problem, self.options, self.timeline)

    def _together(self) -> AbstractContextManager[None]:
        return nullcontext()

    def _change(self, **values: Any) -> None:
        # Param cannot compare our records, and would tell watchers of a change that is none.
        changes = {name: value for name, value in values.items() if value is not getattr(self, name)}
        if changes:
            with self._together():
                self.param.update(changes)

    @staticmethod
    def _at(levels: tuple[Level, ...], timeline: tuple[Stage, ...], position: int) -> dict[str, Any]:
        position = min(max(position, 0), len(levels) + len(timeline) - 1)
        cursor = min(max(position - len(levels), 0), len(timeline) - 1)
        return {
            "coarse_level": levels[position] if 0 <= position < len(levels) else None,
            "cursor": cursor,
            "stage": timeline[cursor] if timeline else None,
            "inner": None,
            "preview": None,
        }

    def _at_end(self, levels: tuple[Level, ...], timeline: tuple[Stage, ...]) -> dict[str, Any]:
        entries = {"coarse_levels": levels, "timeline": timeline}
        return entries | self._at(levels, timeline, len(levels) + len(timeline))

    def _scrub(self, event: Any) -> None:
        moved = self._at(self.coarse_levels, self.timeline, len(self.coarse_levels) + max(self.cursor, 0))
        if moved["stage"] is not self.stage or moved["cursor"] != self.cursor:
            self._change(**moved)

    def _leave_tab(self, event: Any) -> None:
        # Only the Solve tab's slider has the coarse levels.
        self._change(preview=None, coarse_level=None if self.timeline else self.coarse_level)
