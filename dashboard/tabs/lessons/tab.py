"""The Lessons tab. Only the lesson on screen is on the page."""

import panel as pn

from dashboard.kit import layout
from dashboard.run.session import Session
from dashboard.tabs.lessons.board import Board
from dashboard.tabs.lessons.control import OnARealMembrane
from dashboard.tabs.lessons.controls import Controls
from dashboard.tabs.lessons.corner import TheCorner
from dashboard.tabs.lessons.finite_arithmetic import FiniteArithmetic
from dashboard.tabs.lessons.kkt import WhyKktBreaks
from dashboard.tabs.lessons.lesson import Unit
from dashboard.tabs.lessons.membrane import ToTheMembrane
from dashboard.tabs.lessons.methods import WhichMethod
from dashboard.tabs.lessons.mixed_p import WhyMixedP
from dashboard.tabs.lessons.penalty import BoundedPenalty
from dashboard.tabs.lessons.practice import Practice
from dashboard.tabs.lessons.traps import TwoTraps

_IN_ORDER: tuple[type[Unit], ...] = (
    WhyKktBreaks,
    TheCorner,
    TwoTraps,
    BoundedPenalty,
    FiniteArithmetic,
    WhyMixedP,
    ToTheMembrane,
    WhichMethod,
    OnARealMembrane,
    Practice,
)
LESSONS = {lesson.slug: lesson for lesson in _IN_ORDER}
SLUGS = tuple(LESSONS)
_TITLES = {lesson.slug: f"{k}. {lesson.title}" for k, lesson in enumerate(_IN_ORDER, 1)}


class Lessons(pn.viewable.Viewer):
    """The table of contents and the open lesson, for a `Dashboard` or any other `layout.page`.

    Parameters
    ----------
    session : Session
        Its `lesson` names the open lesson by one of `SLUGS`, and its `level` and `seed` choose the exercise.
        Nothing is built until its `tab` is "lessons".

    Examples
    --------
    >>> from dashboard.run.session import Session
    >>> list(Lessons(Session(tab="lessons", lesson="corner")).opened)
    ['corner']
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.opened: dict[str, Unit] = {}
        self.board: Board | None = None
        self._layout = layout.column()
        session.follow(self._open, "lesson", tab="lessons")

    def __panel__(self) -> pn.Column:
        return self._layout

    def _open(self) -> None:
        slug = self._session.lesson if self._session.lesson in LESSONS else SLUGS[0]
        self.board = None
        if slug not in self.opened:
            self.opened[slug] = LESSONS[slug](self._session, self._refresh)
        lesson = self.opened[slug]
        self.board = Board(lambda: self._markup(lesson), lesson.act, lesson.guests)
        self._layout.objects = [self.board]

    def _refresh(self) -> None:
        if self.board:
            self.board.refresh()

    def _turn_to(self, slug: str) -> None:
        self._session.lesson = slug

    def _markup(self, lesson: Unit) -> str:
        def onward(form: Controls) -> str:
            following = SLUGS[SLUGS.index(lesson.slug) + 1 :]
            if not following:
                return ""
            label = f"Next: {LESSONS[following[0]].title}"
            return form.button(label, "", lambda: self._turn_to(following[0]), "next")

        body = lesson.markup(onward)
        meaning = "Each lesson builds on those before it. The last one deals exercises."
        menu = lesson.form.menu("Lesson", meaning, _TITLES, lesson.slug, self._turn_to)
        return f"<nav>{lesson.form.tabs('contents', _TITLES, lesson.slug, self._turn_to)}{menu}</nav>{body}"
