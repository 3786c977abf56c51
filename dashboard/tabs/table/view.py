"""Table 6.1, recomputed beside the printed values."""

from dataclasses import dataclass, replace
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.kit import assets, cards, layout, widgets
from dashboard.kit.tips import explain
from dashboard.kit.typeset import signs
from dashboard.run import jobs, solving
from dashboard.run.session import Session
from dashboard.views.glossary import MEANINGS
from dashboard.workers import Job
from elastic.membrane import Membrane
from elastic.options import Options
from elastic.records import Step
from elastic.result import Result
from elastic.status import Status
from elastic.table.baseline import Baseline, solve_directly
from elastic.table.printed import PAPER

COMPARED = ("Objective", "Uc", "Ut", "Cstat", "Mstat", "Feval", "KFeval")
CERTIFIED = ("class", "B", "biactive", "LICQ")
_MEANINGS = MEANINGS | {
    "Objective": "Ours is that of the finished point, where complementarity is exact.",
    "Certificate": "What is proved about our answer. The paper has no such columns.",
    "ours": "Computed here, just now.",
    "paper": "As the paper prints it.",
    "status": "How our run ended. A row’s own explanation has the reason.",
    "problem": "The family, the obstacle and the grid.",
    "biactive": f"How many pairs are biactive. {MEANINGS['biactive']}",
    "Cstat": f"{MEANINGS['Cstat']} It is that of the last outer iteration, as in the paper.",
    "Mstat": f"{MEANINGS['Mstat']} It is that of the last outer iteration, as in the paper.",
}
_TITLES = [
    [
        ("", 1, "name"),
        ("", 1, ""),
        *((title, 2, "first") for title in COMPARED),
        ("Certificate", len(CERTIFIED), "first"),
    ],
    [
        ("problem", 1, "name"),
        ("status", 1, "state"),
        *[("ours", 1, "first"), ("paper", 1, "paper")] * len(COMPARED),
        *((title, 1, "" if k else "first") for k, title in enumerate(CERTIFIED)),
    ],
]
HEAD = [[(*cell, _MEANINGS.get(cell[0], "")) for cell in level] for level in _TITLES]
_SAME_OBJECTIVE = 1e-6
_ANSWERS = {True: "yes", False: "no", None: "?"}
_LEGEND = (
    "Uc: penalty updates. Ut: the last outer iteration. Feval: function evaluations. KFeval: the same "
    "for a direct solve, ours by Ipopt († did not converge, ‡ converged to a worse point)."
)


@dataclass
class Row:
    name: str
    step: Step | None = None  # the latest
    result: Result | None = None
    baseline: Baseline | None = None
    error: str = ""
    baseline_error: str = ""

    @property
    def instance(self) -> tuple[str, int, int]:
        family, obstacle, n = self.name.split("-")
        return family, int(obstacle), int(n)

    def cells(self, running: bool) -> dict[str, Any]:
        paper, step, result = PAPER[self.name], self.step, self.result
        printed = [f"{paper.objective:.4g}", paper.Uc, paper.Ut, f"{paper.cstat:.2e}", f"{paper.mstat:.2e}"]
        printed += [paper.feval, paper.kfeval]
        ours: list[Any] = [""] * 6
        if step:
            ours[:5] = [
                f"{(result or step).objective:.6g}",
                "",
                step.n,
                f"{step.cstat:.2e}",
                f"{step.mstat:.2e}",
            ]
        if result:
            ours[1], ours[5] = result.Uc, result.evaluations
        ours.append(self._direct() or "…" * (running and result is not None))
        found, certified = result and result.certificate, [""] * len(CERTIFIED)
        if found:
            certified = [
                found.stationarity,
                _ANSWERS[found.b_stationary],
                str(len(found.biactive)),
                _ANSWERS[found.licq],
            ]
        if result:
            word, state = str(result.status), "solved" if result.status is Status.SOLVED else "unsolved"
        else:
            word, state = (
                ("failed", "unsolved") if self.error else ("running",) * 2 if running else ("waiting",) * 2
            )
        compared = [str(cell).replace("-", "−") for both in zip(ours, printed, strict=True) for cell in both]
        return {
            "name": self.name,
            "state": state,
            "hint": self._hint(),
            "cells": [self.name, word, *compared, *certified],
        }

    def _direct(self) -> str:
        if not self.baseline:
            return "†" * bool(self.baseline_error)
        if self.baseline.status is not Status.SOLVED:
            return f"† {self.baseline.evaluations}"
        worse = self.result is not None and self.baseline.objective > self.result.objective + _SAME_OBJECTIVE
        return "‡ " * worse + str(self.baseline.evaluations)

    def _hint(self) -> str:
        direct = self.baseline_error
        if self.baseline:
            direct = f"{self.baseline.status}, with objective {self.baseline.objective:.6g}."
        parts = [self.result.message if self.result else self.error, direct and f"The direct solve: {direct}"]
        return signs("\n".join([*filter(None, parts), "Click to open this run."]))


class Rows(JSComponent):
    head = param.List()
    rows = param.List()

    _esm = assets.script(__file__, "rows")
    _stylesheets = [assets.stylesheet(__file__, "rows")]  # noqa: RUF012


class Table(pn.viewable.Viewer):
    """Starts at once, coarse grids first, one job at a time and only on a worker nobody else wants."""

    def __init__(self, session: Session, tab: str | None = "table") -> None:
        super().__init__()
        self._session, self._tab = session, tab
        self._rows = {name: Row(name) for name in PAPER}
        self._job: Job | None = None
        self._current: Row | None = None
        self._grid = Rows(head=HEAD, sizing_mode="stretch_both", margin=(0, 8, 4, 8))
        all_shown = layout.when(wide="display: none", on=".sideways")
        self._progress = cards.note(align="center", margin=(2, 8), stylesheets=[all_shown])
        self._switch = widgets.button("Stop", self._toggle, width=90, align="center")
        explain(self._switch, "Stop solving the table’s rows, or go on with those that are left.")
        self._layout = layout.column(
            pn.Row(self._progress, self._switch, sizing_mode="stretch_width"),
            cards.card(self._grid, stylesheets=[layout.when("min-height: 520px")]),
            cards.note(f'<div class="note muted">{_LEGEND}</div>', margin=(2, 8, 0, 8)),
        )
        self._grid.on_msg(lambda event: self.open(event.data))
        self._next()
        session.follow(self._draw, "tab", tab=tab)

    def __panel__(self) -> pn.Column:
        return self._layout

    def open(self, name: str) -> None:
        row = self._rows[name]
        if row.result:
            self._session.show(row.result)
        else:
            self._session.open(Membrane(*row.instance), Options.paper())
        self._session.tab = "solve"

    def _toggle(self) -> None:
        if self._job is None:
            for row in self._rows.values():
                row.error = row.baseline_error = ""
            self._next()
            return
        self._job.cancel()
        if self._current and not self._current.result:
            self._current.step = None
        self._job = self._current = None
        self._draw()

    def _next(self) -> None:
        rows = self._rows.values()
        undone = [row for row in rows if not (row.error or row.baseline or row.baseline_error)]
        # A direct solve can take thousands of iterations, so it waits for the next grid's rows.
        self._current = min(undone, key=lambda row: row.instance[2] * (3 if row.result else 1), default=None)
        self._job = None
        if self._current:
            self._job = self._start(self._current)
            self._job.held = True
        self._draw()

    def _start(self, row: Row) -> Job:
        problem, options = Membrane(*row.instance), Options.paper()
        direct = row.result is not None

        def take(item: Any) -> None:
            if isinstance(item, Baseline):
                row.baseline = item
            elif isinstance(item, Result):
                row.result = replace(item, problem=problem)
            elif isinstance(item, Step):
                row.step = item
                self._draw()

        def fail(error: Exception) -> None:
            setattr(row, "baseline_error" if direct else "error", str(error))
            self._next()

        call: tuple[Any, ...] = (
            (jobs.call, solve_directly, problem) if direct else (solving.solve, problem, options)
        )
        key = ("direct", row.name) if direct else solving.cache_key(problem, options)
        return self._session.submit(*call, key=key, on_item=take, on_error=fail, on_done=self._next)

    def _draw(self) -> None:
        if self._tab not in (None, self._session.tab):
            return
        rows = self._rows.values()
        self._grid.rows = [row.cells(running=row is self._current) for row in rows]
        solved = sum(bool(row.result and row.result.status is Status.SOLVED) for row in rows)
        complete = all(row.result and row.baseline for row in rows)
        doing = "" if complete else "Stopped."
        if self._current:
            how = " directly" * bool(self._current.result)
            doing = f"Solving {self._current.name}{how}; other runs go first."
        self._progress.object = (
            '<div class="note progress"><h3>Table 6.1, recomputed with the paper’s parameters</h3>'
            f"{solved} of {len(rows)} solved. {doing} Click a row to open its run. "
            '<span class="sideways">Scroll sideways for the other columns.</span></div>'
        )
        self._switch.param.update(label="Stop" if self._job else "Go on", visible=not complete)
