"""What is on screen, as the query of the page's address, and what an address cannot carry."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import quote_plus, urlencode

from dashboard import kinds
from dashboard.run import jobs, presets, replay
from dashboard.run.session import Session, State
from elastic.problem import Problem
from elastic.records import Point
from elastic.status import Status

LONGEST_MODEL = 4000  # once encoded; proxies refuse a longer address
LONGEST_POINT = 1500  # likewise, for a point, a start, or the actions on a run
PRACTICE = "practice"  # the lesson that has a level and a seed
OWN_NAME = "your-problem"
# The Session's parameters that go into the address.
WRITTEN = (
    *("problem", "options", "start", "result", "state", "stage", "coarse_level", "selected", "awaited"),
    *("tau", "rho", "tab", "lesson", "level", "seed", "point", "choices", "colouring", "pinned", "preview"),
)
OMISSIONS = {
    "problem": "the problem, which came from a file or is too long",
    "start": "the start of the run",
    "point": "the examined point, which is too long",
    "actions": "the crossings, which are too many",
    "stop": "where the run was stopped",
    "pinned": "the pinned run",
    "preview": "the shape that was moved by hand",
}


def write_query(session: Session) -> str:
    """Only what differs from the defaults, and the instance."""
    query, omitted = _parts(session)
    query |= {"omits": ".".join(omitted)} if omitted else {}
    texts = {name: str(value).lower() if type(value) is bool else value for name, value in query.items()}
    return "?" + urlencode(texts)


def left_out(session: Session) -> str:
    """Sentences on what is on screen that the address cannot carry, if there is any."""
    omitted = _parts(session)[1]
    said = [f"The link cannot carry {listed(OMISSIONS[name] for name in omitted)}."] * bool(omitted)
    if session.history.uploaded_run and "problem" not in omitted:
        said.append("This run came from a file, and the link solves its problem afresh.")
    if session.history.searched_at and "problem" not in omitted:
        said.append("The link repeats the search, which may end elsewhere in the time that it has.")
    saveable = bool(said) and not (omitted and {"point", "pinned", "preview"}.issuperset(omitted))
    return " ".join(said + ["Share the run itself with “Save run”."] * saveable)


def listed(things: Iterable[str]) -> str:
    return ", or ".join(things)


def problem_query(problem: Problem | None) -> dict[str, Any]:
    """Empty for a problem that an address cannot carry."""
    if query := kinds.kind_of(problem).query:
        return query if _fits(LONGEST_MODEL, "".join(query.values())) else {}
    written = jobs.written(problem)
    if not (problem and written.current and _fits(LONGEST_MODEL, written.text + written.data)):
        return {}
    query = {"model": written.text, "data": written.data, "name": problem.name * (problem.name != OWN_NAME)}
    return {name: text for name, text in query.items() if text}


def _parts(session: Session) -> tuple[dict[str, Any], list[str]]:
    """The query, and the keys in OMISSIONS of what it lacks."""
    query, omitted = (dict(session.awaited), []) if session.awaited else _run(session)
    carried = "problem" not in omitted
    query |= {name: getattr(session, name) for name in ("tau", "rho") if _changed(session, name)}
    if _changed(session, "colouring"):
        query["colour"] = session.colouring
    if _changed(session, "tab") or "model" in query:
        query["tab"] = session.tab
    if session.tab == "lessons" and session.lesson:
        query["lesson"] = session.lesson
    if query.get("lesson") == PRACTICE:
        query |= {"level": session.level, "seed": session.seed}
    if carried and session.selected is not None:
        query["pick"] = session.selected
    if "model" in query and session.point:
        if _fits(LONGEST_POINT, session.point):
            query["point"] = session.point
        else:
            omitted.append("point")
    omitted += [name for name in ("pinned", "preview") if getattr(session, name) and session.tab != "lessons"]
    return query | (session.choices if carried else {}), omitted


def _run(session: Session) -> tuple[dict[str, Any], list[str]]:
    problem, options, result = session.problem, session.options, session.result
    query = problem_query(problem)
    omitted = [] if query else ["problem"]
    preset = presets.preset_of(options)
    if preset != presets.default_preset(kinds.kind_of(problem).size):
        query["preset"] = preset
    query |= presets.changes(options)
    if omitted:
        return query, omitted
    if session.start:
        if text := _start_text(problem, session.start, whole="model" in query):
            query["start"] = text
        else:
            omitted.append("start")
    actions = replay.actions_of(result, session.history.searched_at) if result else ""
    if len(actions) > LONGEST_POINT:
        omitted.append("actions")
    elif actions:
        query["then"] = actions
    stopped = bool(result and result.status is Status.STOPPED)
    # Where repeating may not give the same run, the receiver is told if it does not.
    if result and result.point and (actions or options.search or options.time_limit) and not stopped:
        query["objective"] = f"{result.objective:.8g}"
    held = stopped or session.state is State.PAUSED
    if session.entries and (held or session.position < len(session.entries) - 1):
        query["entry"] = session.position
    return query, omitted + ["stop"] * stopped


def _start_text(problem: Problem, start: Point, whole: bool) -> str:
    """A membrane's start is its design, from which the rest follows. Empty if it is too long."""
    if (len(problem.variable_index) if whole else start.x.size) > LONGEST_POINT:
        return ""
    text = jobs.point_text(problem, start) if whole else " ".join(map(repr, start.x.tolist()))
    return text if _fits(LONGEST_POINT, text) else ""


def _changed(session: Session, name: str) -> bool:
    return bool(getattr(session, name) != session.param[name].default)


def _fits(letters: int, text: str) -> bool:
    return 0 < len(text) <= letters and len(quote_plus(text)) <= letters
