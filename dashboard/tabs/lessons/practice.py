"""The last lesson: exercises that a seed deals. The student answers, and then sees the working."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import panel as pn

from dashboard.kit.files import Download
from dashboard.run import jobs
from dashboard.run.session import Session
from dashboard.sharing.address import PRACTICE
from dashboard.tabs.lessons import prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.lesson import Unit, guest
from dashboard.views.glossary import MEANINGS
from dashboard.views.typed_multipliers import TypedMultipliers
from dashboard.views.working import working_html
from elastic.errors import shorten
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Point
from elastic.teaching import sheet
from elastic.teaching.practice import HAND, LAST_SEED, LEVELS, Exercise, exercise, hand

CLASSES = {"None": "none", **{name: name for name in "WCMS"}}
METHOD = r"""
    **How to go about it**

    1. Find the active constraints, and write each inequality as $\ldots \ge 0$. Both sides of a biactive pair
       are active.
    2. Write $\nabla f$ as a combination of their gradients. An inequality's multiplier must be nonnegative.
       If that cannot be done, the point is not stationary.
    3. Look at $(\hat\eta_y, \hat\eta_w)$ on each biactive pair: any signs give **W**, no opposite signs
       **C**, both positive or one zero **M**, and both nonnegative **S**.
    4. Without MPCC-LICQ there are many multipliers. The best choice counts, and it must serve all pairs
       at once.
    5. For **B**, hold one side of each pair at zero, in every way. No such branch may have a direction
       of descent.

    The working shows here once you have answered.
"""
_MEANINGS = MEANINGS | {
    "None": "Not stationary: no multipliers exist.",
    "Yes": MEANINGS["B"],
    "No": "Some branch has a direction of descent.",
}
_SHEETS = {"html": ("Printable sheet", sheet.sheet_html), "tex": ("Sheet as LaTeX", sheet.sheet_latex)}
_MARKING = {
    (True, True): "Right.",
    (True, False): "Only the class is right.",
    (False, True): "Only your answer on B is right.",
    (False, False): "Not this time.",
}


@lru_cache(64)
def _subject(seed: int, level: int) -> tuple[Problem, Point]:
    problem, point = exercise(seed, level).as_printed()
    return problem, Point(**problem.layout.split(problem.lift(point)))


class Practice(Unit):
    slug = PRACTICE
    title = "Practice"
    question = "What kind of point is this?"

    stationarity = Setting("", "", [None, *CLASSES], None)
    b = Setting("", "", [None, "Yes", "No"], None)
    checked = Setting("", "", [False, True], False)
    trying = Setting("", "", [False, True], False)
    revealed = Setting("", "", [False, True], False)

    def __init__(self, session: Session, changed: Callable[[], object] = lambda: None) -> None:
        super().__init__(session, changed)
        self._refused = ""
        hint = f"Download {HAND} exercises of this level, this one among them, with their solutions."
        look = {"hint": hint, "styles": {"--button-height": "32px"}, "margin": 0}
        self._downloads = {
            suffix: Download(label, partial(self._print, suffix), **look)
            for suffix, (label, _) in _SHEETS.items()
        }
        self._workbench = pn.Column(sizing_mode="stretch_width", margin=0)  # filled when it is asked for
        self.multipliers: TypedMultipliers | None = None
        self._tried: str | None = None  # the exercise that it is about
        self.guests = [*self._downloads.values(), self._workbench]
        session.drafts.recall("practised", lambda _: self.changed())  # the tally has arrived
        session.param.watch(self._turned, ["seed", "level"])

    @property
    def draft(self) -> str:
        """Each exercise keeps its own answers."""
        return f"lesson/{self.slug}/{self.session.level}-{self.session.seed}"

    def link(self) -> tuple[str, dict[str, int]]:
        return "this exercise", {"level": self.session.level, "seed": self.session.seed}

    def act(self, name: str, value: Any = "") -> None:
        self._refused = ""
        if name in ("stationarity", "b"):
            self.checked = False
        super().act(name, value)

    def body(self, onward: str) -> str:
        dealt, solution = self.computed(sheet.worked, self.session.seed, self.session.level) or (None, None)
        beside = working_html(solution) if self.revealed else prose.render(METHOD)
        following = self.form.button("Next exercise", "", self._deal_next, "next", "header")
        return (
            f'{self._controls()}<div class="task card">{self._task(dealt) if dealt else ""}</div>'
            f'<div class="solution card">{self._typed(dealt)}<div>{beside}</div></div>'
            f'<div class="ending">{following}</div>'
        )

    def _controls(self) -> str:
        session = self.session
        level = self.form.menu(
            "Level",
            "Without LICQ the multipliers are not unique, and a point can be B without being S.",
            {k: f"{k}. {name}" for k, name in LEVELS.items()},
            session.level,
            lambda level: session.param.update(level=level),
        )
        meaning = "The same seed and level deal the same exercise to everyone."
        seed = self.form.whole_number("Seed", meaning, session.seed, self._take_seed)
        refusal = f'<span role="alert">{prose.mark(False, self._refused)}</span>' * bool(self._refused)
        return self.toolbar(
            level, seed, f'<div class="answers">{guest(0)}{guest(1)}</div>', refusal, doing="Dealing…"
        )

    def _task(self, dealt: Exercise) -> str:
        asked = "".join(
            f'<div class="answers"><span>{words}</span>{self.form.choice(name, meanings=_MEANINGS)}</div>'
            for words, name in [("Strongest class", "stationarity"), ("B-stationary?", "b")]
        )
        check = (lambda: self._check(dealt)) if self.stationarity and self.b else None
        button = self.form.button(
            "Check", "Mark your answer, and show the working.", check, "primary", ".outcome"
        )
        meaning = "Type the multipliers that you have found, and see where they land, before you answer."
        trial = self.form.button(
            "Try multipliers", meaning, lambda: setattr(self, "trying", True), "", ".typed"
        )
        statement = f"<p><b>Exercise {dealt.seed}</b></p>{sheet.statement_html(dealt)}"
        return (
            f'<div class="statement">{statement}</div>{asked}<div class="answers">{button}{trial}</div>'
            f"{self._outcome(dealt) if self.checked else ''}{self._tally()}"
        )

    def _typed(self, dealt: Exercise | None) -> str:
        if self.trying and dealt and dealt.name != self._tried:
            if self.multipliers is None:
                self.multipliers = TypedMultipliers(self.session, check_label="Check multipliers", margin=0)
                self._workbench.append(self.multipliers)
            self._tried = dealt.name
            self.multipliers.turn_to(*_subject(dealt.seed, dealt.level))
        hidden = " hidden" * (not (self.trying and dealt))
        return f'<div class="typed"{hidden}><p><b>Your multipliers</b></p>{guest(2)}</div>'

    def _marks(self, dealt: Exercise) -> tuple[bool, bool]:
        given = CLASSES.get(self.stationarity or "")
        return given == dealt.stationarity, (self.b == "Yes") == dealt.b_stationary

    def _check(self, dealt: Exercise) -> None:
        self.checked = self.revealed = True
        if dealt.name not in self.session.drafts.under("first-try/"):
            self.session.drafts.keep(f"first-try/{dealt.name}", all(self._marks(dealt)))
            self.session.drafts.keep("practised", True)

    def _outcome(self, dealt: Exercise) -> str:
        marks = self._marks(dealt)
        meaning = "Change the exercise, solve it, or list all its stationary points."
        hand_over = self.form.button("Open under “Your problem”", meaning, lambda: self._hand_over(dealt))
        said = f"{prose.mark(all(marks), _MARKING[marks])} The point is {dealt.answer}."
        return f'<div class="outcome" role="status"><p>{said}</p>{hand_over}</div>'

    def _tally(self) -> str:
        tries = [right is True for right in self.session.drafts.under("first-try/").values()]
        return f'<p class="tally">{sum(tries)} of {len(tries)} right at the first try.</p>' * bool(tries)

    def _take_seed(self, text: str) -> None:
        if text.isascii() and text.isdigit() and len(text) < 20 and 1 <= int(text) <= LAST_SEED:
            self.session.seed = int(text)
        else:
            typed = f", not {shorten(text, 20)}" * bool(text)
            self._refused = f"The seed must be a whole number from 1 to {LAST_SEED:,}{typed}."

    def _deal_next(self) -> None:
        self.session.seed = self.session.seed % LAST_SEED + 1

    def _turned(self, *events: Any) -> None:
        self.recall()
        self.changed()

    def _hand_over(self, dealt: Exercise) -> None:
        self.session.open(dealt.problem(), Options(), run=False)
        self.session.param.update(point=dealt.place, tab="problem")

    def _print(self, suffix: str) -> None:
        download, seeds, level = self._downloads[suffix], hand(self.session.seed), self.session.level

        def send(text: str) -> None:
            download.send(f"exercises-level-{level}-{seeds[0]}-to-{seeds[-1]}.{suffix}", text.encode())

        def fail(error: Exception) -> None:
            download.busy, self.session.notice = False, f"The sheet was not written. {error}"

        download.busy, call = True, (_SHEETS[suffix][1], seeds[0], level)
        self.session.submit(jobs.call, *call, key=call, on_item=send, on_error=fail)
