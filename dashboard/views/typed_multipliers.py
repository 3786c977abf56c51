"""A student types the multipliers of a point, sees them land in the plane, and has them checked."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from hashlib import sha256
from html import escape
from typing import Any

import numpy as np
import panel as pn

from dashboard.kit import assets, form
from dashboard.kit.typeset import plain
from dashboard.run import jobs
from dashboard.run.session import Session
from dashboard.workers import Job
from elastic.errors import shorten
from elastic.examining.numerals import read_numeral, vector
from elastic.examining.working import MultiplierSet
from elastic.examining.working.checking import MultiplierCheck, check_multipliers
from elastic.examining.working.typed import Asked, asked_multipliers
from elastic.problem import Problem
from elastic.records import Point

MOST_ASKED = 16  # constraints and pairs that get fields; with more, one line takes them all by name
MOST_PLANES = 6
_ALL = "Multipliers by name"
_HOW = (
    "Write ∇f as the sum of each multiplier times the gradient of its constraint. Read an inequality as "
    "“… ≥ 0”, and take −f if f is maximised. Fractions are allowed, and an empty field is 0."
)


class TypedMultipliers(pn.viewable.Viewer):
    """Call `turn_to` with a point. It never shows the working, and what is typed is kept in the browser.

    `beside` gives further controls for the line of the Check button.
    """

    def __init__(
        self,
        session: Session,
        beside: Callable[[], Sequence[form.Control]] = list,
        check_label: str = "Check",
        **layout: Any,
    ) -> None:
        super().__init__()
        self._session, self._beside, self._check_label = session, beside, check_label
        self._subject: tuple[Problem, Point] | None = None
        self._asked: Sequence[Asked] | None = None  # None until a worker has found them
        self._typed: dict[str, str] = {}  # by the field's label
        self._draft, self._fault = "", ""
        self._job: Job | None = None
        self.checked: MultiplierCheck | None = None
        sheets = [assets.stylesheet(__file__, "typed_multipliers"), *layout.pop("stylesheets", [])]
        self.form = form.Form(stylesheets=sheets, css_classes=["typed-multipliers"], **layout)

    def __panel__(self) -> form.Form:
        return self.form

    def turn_to(self, problem: Problem, point: Point | None) -> None:
        """Without a point, nothing is shown."""
        if self._job:
            self._job.cancel()
        self._subject = (problem, point) if point else None
        self._asked, self._typed, self._fault, self.checked = None, {}, "", None
        if point:
            about = f"{jobs.source_of(problem) or problem.name}".encode() + point.vector.tobytes()
            self._draft = f"multipliers/{sha256(about).hexdigest()[:16]}"
            self._session.drafts.recall(self._draft, partial(self._recall, self._draft))
            self._work(asked_multipliers, then=lambda asked: setattr(self, "_asked", asked))
        self._draw()

    def check(self) -> None:
        given: Any = self._typed.get(_ALL, "") if self._by_name else {}
        for each, labels in self._fields():
            texts = [self._typed.get(label, "").strip() or "0" for label in labels]
            given[each.name] = texts if len(texts) > 1 else texts[0]
        self._work(check_multipliers, given, then=lambda found: setattr(self, "checked", found))

    @property
    def _by_name(self) -> bool:
        return len(self._asked or ()) > MOST_ASKED

    def _fields(self) -> Iterator[tuple[Asked, list[str]]]:
        """Each constraint or pair, with the labels of its fields."""
        asked = () if self._by_name else self._asked or ()
        several = sum(each.pair is not None for each in asked) > 1
        for each in asked:
            if each.pair is None:
                yield each, [f"{each.symbols[0]}, for {shorten(each.text, 40)}"]
            else:
                which = f", in pair {each.pair + 1}" * several
                first, second = (f"η̂ of {shorten(side, 24)}{which}" for side in each.sides)
                yield each, [first, second + ", second side" * (first == second)]

    def _work(self, function: Callable[..., Any], *more: Any, then: Callable[[Any], None]) -> None:
        def arrive(value: Any) -> None:
            then(value)
            self._draw()

        def fail(error: Exception) -> None:
            self._fault = str(error)
            self._draw()

        if self._job:
            self._job.cancel()
        if self._subject:
            self._fault = ""
            call = (function, *self._subject, *more)
            self._job = self._session.submit(jobs.call, *call, on_item=arrive, on_error=fail)

    def _recall(self, name: str, typed: Any) -> None:
        if name == self._draft and isinstance(typed, dict):
            self._typed = {label: text for label, text in typed.items() if isinstance(text, str)}
            self._draw()

    def _type(self, label: str, text: str) -> None:
        if self._job:
            self._job.cancel()
        self._typed[label], self._fault, self.checked = text, "", None
        self._session.drafts.keep(self._draft, self._typed)
        self._draw()

    def _draw(self) -> None:
        self.form.show([*self._controls(), form.message("error", self._fault)] if self._subject else [])

    def _controls(self) -> Iterator[form.Control]:
        if not self._asked:
            nothing = "There is no multiplier to give: the point is infeasible, or no constraint is active."
            said = "Finding the active constraints…" if self._asked is None else nothing
            yield form.markup("how", said * (not self._fault), classes="line muted")
            yield from self._beside()
            return
        yield form.markup("how", _HOW, classes="line")
        if self._by_name:
            yield self._box(_ALL, placeholder="budget = 1/2, p = (0, 1)", classes="line")
        for _, labels in self._fields():
            for label in labels:
                yield self._box(label, placeholder="0", invalid=math.isnan(self._number(label)))
        yield form.markup("break", "", classes="line")
        yield form.button(
            self._check_label,
            "See whether they solve the equation, and which class they show.",
            self.check,
            classes="primary",
        )
        yield from self._beside()
        if (found := self.checked) is not None:
            yield form.markup(
                "finding", plain(found.sentence), classes="line finding" + " holds" * found.holds
            )
        yield form.markup("planes", "".join(self._planes()), classes="line planes")

    def _box(self, label: str, **look: Any) -> form.Control:
        return form.box(label, _HOW, self._typed.get(label, ""), partial(self._type, label), **look)

    def _number(self, label: str) -> float:
        return read_numeral(self._typed.get(label, "").strip() or "0")

    def _planes(self) -> Iterator[str]:
        """One for each biactive pair, since only those tell the classes apart."""
        labels = {each.name: its for each, its in self._fields()}
        spot: tuple[float, ...] | None
        for each in [each for each in self._asked or () if each.biactive][:MOST_PLANES]:
            if self._by_name:
                spot = self.checked.pairs.get(each.name) if self.checked is not None else None
            elif any(self._typed.get(label, "").strip() for label in labels[each.name]):
                spot = tuple(map(self._number, labels[each.name]))
            else:
                spot = None
            yield _plane(each, spot if spot and np.isfinite(spot).all() else None)


def _plane(pair: Asked, spot: Any) -> str:
    picture = MultiplierSet(
        pair=pair.pair or 0, name=pair.name, sides=(pair.sides[0], pair.sides[1]),
        vertices=np.reshape(spot or [], (-1, 2)), chosen=spot,
    ).svg()  # fmt: skip
    said = f"{pair.text}: " + (f"yours are {vector(spot)}." if spot else "yours will land here.")
    picture = re.sub(r'aria-label="[^"]*"', lambda _: f'aria-label="{escape(said)}"', picture, count=1)
    return f"<figure>{picture}<figcaption>{plain(said)}</figcaption></figure>"
