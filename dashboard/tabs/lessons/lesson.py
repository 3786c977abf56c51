"""What every lesson has: a question, a few sentences, controls, figures and a prediction.

A lesson is a function from its settings to markup. So it is cheap to open, and it comes back whole
from the few values that the browser keeps.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any, ClassVar, TypeVar
from urllib.parse import urlencode

import panel as pn

from dashboard.kit import figures
from dashboard.kit.tips import attributes
from dashboard.kit.typeset import plain
from dashboard.run import jobs
from dashboard.run.session import Session
from dashboard.tabs.lessons import prose
from dashboard.tabs.lessons.controls import Controls, Setting
from dashboard.tabs.lessons.drawing import Drawing
from dashboard.views.glossary import MEANINGS
from dashboard.views.verdict import verdict_html
from elastic.stationarity.certificate import Certificate

Computed = TypeVar("Computed")
Call = tuple[Callable[..., Any], tuple[Hashable, ...]]


class Unit:
    """One entry of the tab's contents."""

    slug: ClassVar[str]  # part of its link, so it must not change
    title: ClassVar[str]
    question: ClassVar[str]

    def __init__(self, session: Session, changed: Callable[[], object] = lambda: None) -> None:
        """`changed` is called when the markup is out of date for another reason than `act`."""
        self.session, self.changed = session, changed
        self.settings: dict[str, Any] = {}
        self.guests: list[Any] = []  # views for the places that `guest` marks
        self.form = Controls(self)
        self._calls: dict[Call, Any] = {}  # None while it runs, and an exception if it failed
        self._wanted: list[Call] = []
        self.recall()

    @property
    def draft(self) -> str:
        """The name under which the browser keeps the settings."""
        return f"lesson/{self.slug}"

    def body(self, onward: str) -> str:
        """All under the heading. It ends with `onward`, the button that leads on."""
        raise NotImplementedError

    def markup(self, onward: Callable[[Controls], str] = lambda form: "") -> str:
        self.form, self._wanted = Controls(self), []
        what, more = self.link()
        query = escape(urlencode({"tab": "lessons", "lesson": self.slug, **more}))
        served = bool(pn.state.curdoc and pn.state.curdoc.session_context)
        link = f'<a href="?{query}">Link to {what}</a>' * served
        heading = f"<header><h2>{escape(self.question)}</h2>{link}</header>"
        return f'<article class="lesson {self.slug}">{heading}{self.body(onward(self.form))}</article>'

    def link(self) -> tuple[str, dict[str, int]]:
        return "this lesson", {}

    def act(self, name: str, value: Any = "") -> None:
        """Use a control of the last markup."""
        before = dict(self.settings)
        self.form.act(name, value)
        if self.settings != before:
            self.keep()

    def keep(self) -> None:
        self.session.drafts.keep(self.draft, self.settings)

    def recall(self) -> None:
        """Turn to the settings that the browser has kept, which arrive just after the page is drawn."""
        self.settings = {}
        self.session.drafts.recall(self.draft, partial(self._restore, self.draft))

    def computed(self, function: Callable[..., Computed], *arguments: Hashable) -> Computed | None:
        """Whatever is slow runs in a worker, once for the whole class. Until it has, this gives None."""
        call = (function, arguments)

        def arrived(value: Any) -> None:
            self._calls[call] = value
            self.changed()

        self._wanted.append(call)
        if call not in self._calls:
            self._calls[call] = None
            self.session.submit(jobs.call, function, *arguments, key=call, on_item=arrived, on_error=arrived)
        return None if isinstance(self._calls[call], Exception) else self._calls[call]

    def toolbar(self, *controls: str, doing: str = "Solving…") -> str:
        """It reports on what was `computed` so far, so it is written last."""
        failed = [call for call in self._wanted if isinstance(self._calls[call], Exception)]
        if failed:
            retry = self.form.button(
                "Try again", "", lambda: [self._calls.pop(call, None) for call in failed]
            )
            controls += (
                f'<span class="progress">{prose.mark(False, str(self._calls[failed[0]]))}</span>',
                retry,
            )
        elif any(self._calls[call] is None for call in self._wanted):
            controls += (f'<span class="progress" role="status">{doing}</span>',)
        return f'<div class="toolbar card">{"".join(controls)}</div>'

    def exhibit(self, title: str, meaning: str, view: Drawing | str, *readout: str, above: str = "") -> str:
        """A card with a figure, and under it what was computed. `meaning` explains the figure."""
        pointed = " data-pointed" * (isinstance(view, Drawing) and self.form.listens_to(view))
        heading = f'<h3>{prose.inline(title)}&nbsp;<span class="about" {attributes(meaning)}>?</span></h3>'
        return (
            f'<section class="exhibit card" data-figure{pointed}>{heading}{above}'
            f"{view.svg() if isinstance(view, Drawing) else view}"
            f'<div class="readout">{"".join(f"<div>{line}</div>" for line in readout)}</div>'
            f"{figures.TOOLS}</section>"
        )

    def _restore(self, draft: str, kept: Any) -> None:
        for name, value in kept.items() if draft == self.draft and isinstance(kept, dict) else ():
            setting = getattr(type(self), name, None)
            if isinstance(setting, Setting) and value in setting.values:
                setattr(self, name, value)
        self.changed()


@dataclass(frozen=True)
class Finding:
    choice: str | None  # None where the experiment supports none of the choices
    reason: str


class Prediction(Setting[str | None]):
    """A question and the reader's choice. The keywords are the settings that the question describes."""

    def __init__(self, question: str, choices: Iterable[str], **experiment: Any) -> None:
        super().__init__("Your prediction", "", (None, *choices), None)
        self.question, self.experiment = question, experiment


class Lesson(Unit):
    """No answer to a prediction is stored: the lesson runs the experiment, and reports what came out."""

    text: ClassVar[str]
    guess: ClassVar[Prediction]
    checked = Setting("", "", (False, True), False)

    def exhibits(self) -> Sequence[str]:
        raise NotImplementedError

    def controls(self) -> Sequence[str]:
        raise NotImplementedError

    def finding(self) -> Finding | None:
        """What the experiment shows, whatever the settings are now. None while it waits for a solve."""
        raise NotImplementedError

    def notes(self) -> str:
        return prose.render(self.text)

    def body(self, onward: str) -> str:
        notes, exhibits, quiz = self.notes(), "".join(self.exhibits()), self.quiz(onward)
        return (
            f'<div class="prose card">{notes}</div>{self.toolbar(*self.controls())}'
            f'<div class="exhibits">{exhibits}</div>{quiz}'
        )

    def act(self, name: str, value: Any = "") -> None:
        if name == "guess":
            self.checked = False
        super().act(name, value)

    def quiz(self, onward: str) -> str:
        found = self.finding() if self.guess else None
        check = self.form.button("Check", "", self._check if found else None, reveals=".quiz .ending")
        outcome = ""
        if found and self.checked:
            if found.choice is None:
                verdict = prose.mark(None, "Undecided.")
            elif found.choice == self.guess:
                verdict = prose.mark(True, "As you predicted.")
            else:
                verdict = prose.mark(False, f"The answer is “{found.choice}”.")
            outcome = f'<p class="outcome" role="status">{verdict} {plain(found.reason)}</p>'
        return (
            f'<div class="quiz card"><h3>Predict, then check</h3>{prose.render(type(self).guess.question)}'
            f'<div class="answers">{self.form.choice("guess", meanings=MEANINGS)}{check}</div>'
            f'<div class="ending"><div>{outcome}</div>{onward}</div></div>'
        )

    def _check(self) -> None:
        self.settings |= type(self).guess.experiment | {"checked": True}


def guest(position: int) -> str:
    """The place of one of a lesson's `guests`. It must be in every markup of the lesson."""
    return f'<div data-guest="{position}"></div>'


def ladder(certificate: Certificate | None) -> str:
    return verdict_html(certificate, sentences=0)
