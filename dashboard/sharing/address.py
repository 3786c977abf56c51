"""Puts on screen what the page's address asks for."""

import math
from collections.abc import Callable, Collection
from typing import Any

import panel as pn

from dashboard.run import jobs
from dashboard.run.session import Session, State
from dashboard.sharing.reading import Link, read_query
from dashboard.sharing.writing import OMISSIONS, listed
from dashboard.sharing.writing import PRACTICE as PRACTICE
from elastic.formatting import number
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Point

_MOST_FAULTS = 4
_SAME_OBJECTIVE = {"rel_tol": 1e-6, "abs_tol": 1e-9}  # a link has the seven digits that the page shows


def open_address(session: Session, query: str, default: str, lessons: Collection[str]) -> Callable[[], None]:
    """Set a Session as the query of an address asks.

    Parameters
    ----------
    session : Session
        It is turned to the link's instance, options and view. What cannot be used is told in its notice.
    query : str
        Such as "problem=pr-1-8&tab=inspector".
    default : str
        The instance for a query that names none.
    lessons : collection of str
        The slugs of the lessons that a link may name.

    Returns
    -------
    callable
        Starts the link's run, after reading any model in it. Call it once the page is drawn.

    Examples
    --------
    >>> session = Session()
    >>> start = open_address(session, "problem=pr-1-8&tau=0.2", "pr-2-16", ())
    >>> session.problem.name, session.tau
    ('pr-1-8', 0.2)
    """
    return _Opening(session, read_query(query, default, lessons)).start


def follow_url(session: Session, default: str, lessons: Collection[str]) -> tuple[Problem, Options]:
    """Like `open_address`, for a page that has Panel's own location and starts an instance's run itself.

    Parameters
    ----------
    session, default, lessons
        As for `open_address`.

    Returns
    -------
    tuple of Problem and Options
        What to open. A model in the address takes its place once it has been read.

    Examples
    --------
    >>> follow_url(Session(), "pr-1-8", ())[0].name
    'pr-1-8'
    """
    link = read_query(pn.state.location.search if pn.state.location else "", default, lessons)
    opening = _Opening(session, link)
    if link.model:
        opening.start()
    return link.problem, link.options


class _Opening:
    """Each step gives way if the reader has opened or run something in the meantime."""

    def __init__(self, session: Session, link: Link) -> None:
        self._session, self._link = session, link
        session.open(link.problem, link.options, run=False)
        session.param.update(
            link.view, awaited=link.run_query if link.model or link.start or link.replays else {}
        )
        self._history = session.history
        self._pick(link.problem if not link.model else None)
        if link.faults:
            self._complain()
        if link.omitted and session.tab not in ("lessons", "table"):
            self._say(f"This address leaves out {listed(OMISSIONS[name] for name in link.omitted)}.")

    def start(self) -> None:
        link = self._link
        if link.model:
            self._read("model", jobs.read_text, link.model, link.name, link.data, then=self._begin)
        else:
            self._begin(link.problem)

    def _read(self, part: str, *call: Any, then: Callable[[Any], None]) -> None:
        def fail(error: Exception) -> None:
            self._complain(f"Its {part} has a fault. {error}")
            if part == "start":
                then(None)

        self._session.submit(jobs.call, *call, on_item=then, on_error=fail)

    def _begin(self, problem: Problem) -> None:
        if text := self._link.start:
            reader = jobs.typed_point if self._link.model else jobs.typed_design
            self._read("start", reader, problem, text, then=lambda start: self._run(problem, start))
        else:
            self._run(problem, None)

    def _run(self, problem: Problem, start: Point | None) -> None:
        session, link = self._session, self._link
        if session.problem is not link.problem or session.state is not State.READY:
            return
        view = {name: getattr(session, name) for name in ("point", "choices", "notice")}
        if link.replays:
            session.replay(problem, link.options, start, link.actions)
            self._history, session.awaited = session.history, link.run_query
            session.param.watch(self._arrive, "result")
        else:
            session.open(problem, link.options, start=start)
        session.param.update(view)  # another problem or start has cleared these
        if link.model:
            self._pick(problem)

    def _pick(self, problem: Problem | None) -> None:
        if problem is None or (pick := self._link.pick) is None:
            return
        if pick < problem.layout.n_pairs:
            self._session.selected = pick
        else:
            self._complain(f"The problem has no pair {pick}.")

    def _arrive(self, event: Any) -> None:
        session, link, result = self._session, self._link, event.new
        if result is None or session.history is not self._history or not session.awaited:
            return
        session.awaited = {}
        if link.entry is not None:
            session.go_to(link.entry)
        if link.objective is not None and not math.isclose(
            result.objective, link.objective, **_SAME_OBJECTIVE
        ):
            self._say(
                f"The sender of this link saw the objective {number(link.objective, 7)}, but the run here "
                f"ends at {number(result.objective, 7)}. Ask them for the saved run."
            )

    def _complain(self, *more: str) -> None:
        said = " ".join([*self._link.faults[:_MOST_FAULTS], *more])
        self._session.notice = f"Part of this link could not be used, so the default took its place. {said}"

    def _say(self, sentence: str) -> None:
        self._session.notice = f"{self._session.notice} {sentence}".strip()
