"""Where a point comes from: the keyboard, a file, or the list of all stationary points."""

from collections.abc import Mapping
from html import escape
from itertools import islice
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.kit import assets, cards, layout, theme, widgets
from dashboard.kit.files import Upload
from dashboard.kit.tips import explain
from dashboard.kit.typeset import plain
from dashboard.tabs.problem.examiner import TAB, Examiner, is_own
from dashboard.tabs.problem.rows import PickRows
from elastic.errors import shorten
from elastic.examining.numerals import assignments, numeral
from elastic.examining.point_files import POINT_BYTES
from elastic.examining.stationary import StationaryPoint

LONGEST_TYPED = 20_000  # a longer point comes as a file, and is not echoed
NAMED_VALUES = 8  # in one line
_INVITATION = '<span class="muted">Give any point to see its class, and why.</span>'


def brief(values: Mapping[str, float]) -> str:
    """Markup for a point in one line."""
    more = len(values) - NAMED_VALUES
    return escape(assignments(dict(islice(values.items(), NAMED_VALUES)))) + f", and {more:,} more" * (
        more > 0
    )


class PointField(JSComponent):
    """Sends the text along with the press, so that neither can overtake the other."""

    text = param.String()
    example = param.String()
    most_letters = param.Integer(LONGEST_TYPED)

    _esm = assets.script(__file__, "point")
    _stylesheets = [assets.stylesheet(__file__, "editor")]  # noqa: RUF012


class PointCard(pn.viewable.Viewer):
    def __init__(self, examiner: Examiner, **sizes: Any) -> None:
        super().__init__()
        self._examiner, self._session = examiner, examiner.session
        self._field = PointField(sizing_mode="stretch_width", margin=(8, 10, 6, 10))
        self._field.on_msg(lambda event: examiner.type(event.data["text"], event.data["view"]))
        upload = Upload(
            "Upload a point…", examiner.upload, examiner.refuse,
            hint="Another solver's answer as .sol, JSON or CSV. It is moved to the exact point beside it.",
            accept=".sol,.col,.json,.csv,.txt", most_files=2, most_bytes=POINT_BYTES,
            styles={"--button-height": "32px"}, margin=(0, 3), css_classes=["upload-point"],
        )  # fmt: skip
        self._list = widgets.button("All stationary points", examiner.list_stationary)
        explain(
            self._list, "List them for a small problem, with the maxima and traps that no solver returns."
        )
        self._stop = widgets.button("Stop listing", examiner.stop_listing, visible=False)
        self._fault = widgets.message("error")
        self._fault.param.update(margin=(0, 10, 8, 10), css_classes=["message", "error", "point-fault"])
        self._summary = cards.note(margin=(0, 10, 6, 10))
        self._rows = PickRows(examiner.pick_stationary, css_classes=["stationary"], max_height=230)
        buttons = layout.bar(self._list, self._stop, upload, margin=(0, 7, 8, 7))
        self._layout = cards.card(self._field, buttons, self._fault, self._summary, self._rows, **sizes)
        self._session.follow(self._echo, "point", "problem", tab=TAB)
        examiner.param.watch(
            lambda *events: self._draw(), ["fault", "listing", "listing_fault", "stationary", "stale"]
        )
        examiner.param.watch(lambda *events: self._press(), ["reading", "stationary"])
        self._draw()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _echo(self) -> None:
        problem, text = self._session.problem, self._session.point
        names = list(islice(problem.variable_index, 4)) if is_own(problem) else ["x", "q"]
        example = ", ".join(f"{shorten(name, 12)} = 0" for name in names[:3]) + ", …" * (len(names) > 3)
        self._field.param.update(text=text if len(text) <= LONGEST_TYPED else "", example=example)

    def _draw(self) -> None:
        examiner, found = self._examiner, self._examiner.stationary
        fault = f"{examiner.fault} {examiner.listing_fault}".strip()
        self._fault.param.update(object=plain(fault), visible=bool(fault))
        self._list.visible, self._stop.visible = not examiner.listing, examiner.listing
        said = "Going through the patterns of active constraints…" * examiner.listing
        if found and not said:
            said = f"<b>{'Complete' if found.complete else 'May be incomplete'}.</b> {plain(found.sentence)}"
            said = "<b>This list is for the text before your edit.</b>" if examiner.stale else said
        self._rows.styles = {"opacity": "0.45" if examiner.stale else "1"}
        self._summary.object = f'<div class="note census">{said or _INVITATION}</div>'
        self._rows.rows = [_row(point) for point in found.points] if found else []

    def _press(self) -> None:
        found, reading = self._examiner.stationary, self._examiner.reading
        places = [point.variables for point in found.points] if found else []
        here = reading.working.variables if reading else None
        self._rows.picked = places.index(here) if here in places else -1


def _row(point: StationaryPoint) -> str:
    known = point.label in theme.CLASSES
    hue = theme.CLASSES[point.label] if known else theme.MUTED
    nature = f"a continuum: {point.nature}" if point.continuum else point.nature
    return (
        f'<b class="tag" style="--hue: {hue}">{point.label if known else "?"}</b>'
        f'<span class="main">{brief(point.variables)} <span class="muted">{plain(nature)}</span></span>'
        f'<span class="aside">f = {numeral(point.objective)}</span>'
    )
