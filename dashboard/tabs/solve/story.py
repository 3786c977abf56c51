"""What is being solved, in words and as formulas."""

import math
import re
from dataclasses import dataclass
from functools import cache
from html import escape, unescape

import panel as pn
from latex2mathml.converter import convert

from dashboard.kinds import kind_of
from dashboard.kinds.kind import Story
from dashboard.kit import assets, cards, layout
from dashboard.kit.tips import attributes, tip
from dashboard.kit.typeset import number, plain
from dashboard.run.session import Session
from dashboard.views.glossary import MEANINGS, marked, term
from elastic.errors import shorten
from elastic.methods import METHODS, Method
from elastic.problem import Problem
from elastic.records import Step

STYLE = assets.stylesheet(__file__, "story")
_MOST_STATEMENTS = 12

_MEANINGS = MEANINGS | {"⟂": MEANINGS["pair"]}
_SYMBOL = re.compile(r"<(mi|mo)>[^<]+</\1>|<(msub)><mi>[^<]+</mi><mn>\d</mn></msub>")
_LOWERED = str.maketrans("012", "₀₁₂")


def in_words(problem: Problem) -> str:
    """Markup: what is chosen, what is minimised, and what a pair is."""
    story = kind_of(problem).story
    return _words(story, story.goal)


def of_method(method: Method) -> str:
    """Markup: what takes the place of a pair, and what that guarantees."""
    how = "and solves that once" if method.once else "and lets t shrink towards 0"
    limits = tip(f"{method.limit_class}-stationary", f"{method.guarantee} ({method.source})")
    return (
        f"<b>{escape(method.title)}</b> replaces each pair by {plain(method.formula)}, {how}. Under the "
        f"method’s assumptions, it ends at a point that is {limits}."
    )


def _words(story: Story, text: str) -> str:
    stressed = re.sub(r"\*([^*]+)\*", r"<b>\1</b>", escape(text))
    return re.sub(r"\{([^}]+)\}", lambda at: plain(story.name) if at[1] == "name" else term(at[1]), stressed)


_mathml = cache(convert)


def _math(story: Story, latex: str) -> str:
    """MathML in which each symbol explains itself."""
    meanings = {**_MEANINGS, **story.meanings}

    def explained(match: re.Match[str]) -> str:
        meaning = meanings.get(unescape(re.sub(r"<[^>]*>", "", match[0])).translate(_LOWERED))
        return match[0].replace(">", f" {attributes(meaning)}>", 1) if meaning else match[0]

    return _SYMBOL.sub(explained, _mathml(latex))


def _programme(story: Story, objective: str, *constraints: str, relaxed: str = "") -> str:
    """Each constraint is a formula of its own, so that they wrap on a narrow page."""
    goal, *others = (_math(story, each) for each in (objective, *constraints, story.limits))
    limits = "".join(f"<span>{each}</span>" for each in others)
    limits += f'<span class="relaxed">{plain(relaxed)}</span>' * bool(relaxed)
    return (
        f'<div class="programme"><span>minimise</span><div>{goal}</div>'
        f"<span>subject to</span><div>{limits}</div></div>"
    )


def _problem(story: Story) -> str:
    quoted = story.quoted
    lines = "".join(f"<code>{escape(shorten(line, 200))}</code>" for line in quoted[:_MOST_STATEMENTS])
    more = f"<p>… and {len(quoted) - _MOST_STATEMENTS:,} more.</p>" * (len(quoted) > _MOST_STATEMENTS)
    formula = _programme(story, story.objective, *story.constraints)
    return f"<h3>The problem</h3>{formula}<p>{_words(story, story.explanation)}</p>{lines}{more}"


@dataclass(frozen=True)
class Subproblem:
    title: str
    c: float
    eps: float  # asked for
    reached: float | None = None  # once it has been solved
    t: float | None = None  # of a relaxation method, which has no c


def present_subproblem(session: Session) -> Subproblem:
    """The subproblem that the picture belongs to."""
    options, stage, inner = session.options, session.stage, session.inner
    steps = [each for each in session.timeline if isinstance(each, Step)]
    if steps and not (inner or session.coarse_level):
        step, title = (
            (stage, "The subproblem") if isinstance(stage, Step) else (steps[-1], "The last subproblem,")
        )
        return Subproblem(f"{title} at {step.label}", step.c, step.eps, step.eps_achieved, step.t)
    n, title = (inner.n, f"The subproblem at n = {inner.n}") if inner else (0, "The first subproblem")
    if stage and not (steps or inner):
        title = "The subproblem, which this run did not need"
    if method := METHODS.get(options.method):
        t = 0.0 if method.once else options.t0 / options.t_ratio**n
        return Subproblem(title, math.nan, options.eps_tol, t=t)
    first = options.for_pairs(session.problem.layout.n_pairs, stiff=session.problem.has_unique_state)
    return Subproblem(title, steps[-1].next_c if steps and inner else first.c0, options.eps(n))


def _accuracy(subproblem: Subproblem) -> str:
    asked = f"<b>{term('ε')} = {number(subproblem.eps, 2)}</b>"
    if subproblem.reached is None:
        return f"It is to be solved to {asked}."
    if subproblem.reached <= subproblem.eps:
        return f"It was solved to {asked} or better: it reached {number(subproblem.reached, 2)}."
    return f"The aim was {asked}, but it reached only <b>{number(subproblem.reached, 2)}</b>."


def _relaxed(story: Story, method: Method, subproblem: Subproblem, t: float) -> str:
    at = "" if method.once else f"Here <b>t = {number(t)}</b>. "
    return (
        f"<h3>{subproblem.title}</h3>{_programme(story, 'f', 'F = 0', relaxed=method.formula)}"
        f"<p>{at}{_accuracy(subproblem)} {marked(method.guarantee)}</p>"
        f'<p class="muted">{escape(method.source)}</p>'
    )


def _subproblem(story: Story, session: Session) -> str:
    options, subproblem = session.options, present_subproblem(session)
    if subproblem.t is not None:
        return _relaxed(story, METHODS[options.method], subproblem, subproblem.t)
    equations = r"-\zeta_1 \le F \le \zeta_1" if options.relax_equations else r"F = 0, \; \zeta_1 = 0"
    formula = _programme(
        story, r"f + c \, (\zeta_1 + \zeta_2)", equations, r"y^{T} w = \zeta_2", r"y, w \ge 0"
    )
    rule = (
        f"If ζ₁ + ζ₂ ends above the threshold {subproblem.eps ** (1 / options.q):.2g}, c grows by the factor "
        f"{options.K:g}. Either way ε shrinks."
    )
    return (
        f"<h3>{subproblem.title}</h3>{formula}<p>Violations are allowed, at the price "
        f"<b>{term('c')} = {number(subproblem.c)}</b>. {_accuracy(subproblem)} {marked(rule)}</p>"
    )


class Formulas(pn.viewable.Viewer):
    def __init__(self, session: Session, tab: str | None = None) -> None:
        super().__init__()
        self._session = session
        self._notes = [cards.note(stylesheets=[STYLE], margin=(8, 12)) for _ in range(2)]
        framed = [cards.card(note, figure=True, margin=0) for note in self._notes]
        self._layout = layout.row(
            *framed, height=0, grow=0, gap=6, margin=(6, 0, 0, 0), sizing_mode="stretch_width"
        )
        session.follow(self._draw, "problem", "options", "stage", "inner", "coarse_level", tab=tab)

    def __panel__(self) -> pn.Row:
        return self._layout

    def _draw(self) -> None:
        story = kind_of(self._session.problem).story
        parts = _problem(story), _subproblem(story, self._session)
        for note, part in zip(self._notes, parts, strict=True):
            note.object = f'<div class="note formulas">{part}</div>'
