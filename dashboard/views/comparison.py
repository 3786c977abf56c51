"""The table in which the methods stand side by side."""

import json
import math
from dataclasses import replace
from html import escape
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.kit import assets, files, theme
from dashboard.kit.tips import attributes
from dashboard.kit.typeset import plain
from dashboard.run.session import Session
from dashboard.views.glossary import MEANINGS
from elastic.comparison import MethodRow
from elastic.formatting import number
from elastic.methods import METHODS, TITLES
from elastic.status import Status

_COLUMNS = {
    "method": "Press a method to watch its run.",
    "status": "How the method ended.",
    "objective": "At the method’s own limit, once that is made exact.",
    "class": MEANINGS["class"],
    "B": MEANINGS["B"],
    "iterations": "Ipopt’s, over all subproblems.",
    "time": "On the server, where other runs may have shared the processor.",
}
_ABOUT = "Each row is that method’s own limit, made exact, before any escape or recovery."


def method_meaning(name: str) -> str:
    if name not in METHODS:
        return "The paper’s method, which moves complementarity into the objective with a penalty c."
    method = METHODS[name]
    return f"Each pair becomes {method.formula}. {method.guarantee} ({method.source})"


class ComparisonTable(JSComponent):
    """With its progress, Stop, CSV and JSON. `session.comparer.begin()` fills it."""

    shown = param.String(doc="JSON: the markup of the table, and how far it is.")

    _esm = f"{files.SCRIPT}\n{assets.script(__file__, 'comparison')}"
    _stylesheets = [files.STYLE, assets.stylesheet(__file__, "comparison")]  # noqa: RUF012

    def __init__(self, session: Session, **layout: Any) -> None:
        super().__init__(
            **{"sizing_mode": "stretch_width", "margin": (8, 10), "css_classes": ["comparison"], **layout}
        )
        self._session, self._comparer = session, session.comparer
        self.on_msg(lambda event: self.press(event.data))
        self._comparer.param.watch(lambda *events: self._draw(), ["rows", "running"])
        session.follow(self._draw, "start")

    def press(self, button: str) -> None:
        """A method's name, or "begin", "stop", "csv" or "json"."""
        session = self._session
        if button in ("begin", "stop"):
            getattr(self._comparer, button)()
        elif button in ("csv", "json"):
            content = getattr(self._comparer.rows, button)().encode(
                "utf-8-sig" if button == "csv" else "utf-8"
            )
            self._send_msg(files.saving(f"{files.file_stem(session.problem.name)}-methods.{button}", content))
        elif button in TITLES:
            session.open(session.problem, replace(session.options, method=button), start=session.start)
            if session.choices.get("view") == "methods":
                session.choose("view", "run")

    def _draw(self) -> None:
        comparer = self._comparer
        done = {row.method: row for row in comparer.rows}
        head = "".join(f"<th {attributes(meaning)}>{title}</th>" for title, meaning in _COLUMNS.items())
        rows = "".join(_row(name, done.get(name), name == comparer.running) for name in TITLES)
        origin = "your start" if self._session.start else "one start"
        markup = (
            f'<h3>The methods from {origin}</h3><p>{_ABOUT}</p><div class="scroll"><table><thead><tr>{head}'
            f"</tr></thead><tbody>{rows}</tbody></table></div>"
        )
        progress = {"done": len(done), "total": len(TITLES), "running": bool(comparer.running)}
        self.shown = json.dumps({"markup": markup, **progress})


def _row(name: str, row: MethodRow | None, running: bool) -> str:
    button = f'<button data-press="{name}" {attributes(method_meaning(name))}>{escape(TITLES[name])}</button>'
    title = f"<th>{button}</th>"
    if row is None:
        return (
            f'<tr data-method="{name}">{title}<td class="muted" colspan="6">{"running…" * running}</td></tr>'
        )
    found = row.stationarity or "–"
    cells = [
        f'<span class="{row.status}">{row.status}</span>',
        number(row.objective, 7) if math.isfinite(row.objective) else "–",
        f'<b class="tag" style="background: {theme.CLASSES[found]}">{found}</b>'
        if found in theme.CLASSES
        else found,
        {True: "yes", False: "no", None: "?" if row.stationarity else "–"}[row.b_stationary],
        f"{row.iterations:,}",
        f"{row.seconds:.2f} s",
    ]
    why = f'<tr class="why"><td colspan="7">{plain(row.message)}</td></tr>' * (
        row.status is not Status.SOLVED
    )
    return f'<tr data-method="{name}">{title}{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>{why}'
