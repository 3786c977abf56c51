"""The lessons without a browser: their controls, readouts and predictions."""

import html
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from dashboard.run.session import Session
from dashboard.tabs.lessons import SLUGS, Lessons, prose
from dashboard.tabs.lessons.controls import Setting
from dashboard.tabs.lessons.corner import snapped
from dashboard.tabs.lessons.lesson import Finding
from dashboard.tabs.lessons.methods import TRAPS
from dashboard.tabs.lessons.practice import METHOD
from dashboard.tabs.lessons.tab import LESSONS
from dashboard.tabs.lessons.traps import NOTES
from dashboard.workers import Limits, Pool
from elastic.membrane.examples import hidden_valleys
from elastic.methods import METHODS
from elastic.teaching import backward_error, membranes
from elastic.teaching.methods import T_VALUES
from elastic.teaching.practice import LAST_SEED, exercise
from tests.dashboard.driving import settle

ANSWERS = {
    "kkt": "A quadrant",
    "corner": "M",
    "traps": "Passes it",
    "penalty": "×100",
    "finite-arithmetic": "Yes",
    "mixed-p": "It is solved",
    "membrane": "S",
    "methods": "At the minimiser",
    "control": "No",
}


@pytest.fixture(scope="module")
def pool():
    """Its cache shares each lesson's solves between these tests."""
    pool = Pool(Limits(workers=2))
    yield pool
    pool.close()


class Reader:
    """Uses the tab through the messages that a browser sends."""

    def __init__(self, session, slug, wait=True):
        session.param.update(tab="lessons", lesson=slug)
        self.session, self.tab, self.waits = session, Lessons(session), wait
        self.lesson = self.tab.opened[slug]
        self.send("nothing")

    @property
    def markup(self):
        return self.tab.board.markup

    @property
    def said(self):
        return html.unescape(re.sub(r"<[^>]*>", "", self.markup)).replace("\xa0", " ")

    def send(self, name, value=""):
        self.tab.board._handle_msg([1, name, value])
        if self.waits:
            settle(self.session)

    def set(self, **settings):
        for name, value in settings.items():
            self.send(name, str(getattr(type(self.lesson), name).values.index(value)))

    def can_press(self, label):
        return "disabled" not in re.search(f'<button name="{label}"[^>]*>', self.markup)[0]


def reloaded(session, slug):
    fresh = Session(pool=session._pool, level=session.level, seed=session.seed)
    reader = Reader(fresh, slug)
    fresh.drafts.receive(session.drafts.under(""))
    settle(fresh)
    return reader


def test_the_links_never_change():
    assert (*ANSWERS, "practice") == SLUGS


def test_only_the_lesson_on_screen_is_on_the_page_and_next_leads_through_all(session):
    tab = Lessons(session)
    assert not tab.opened
    session.param.update(tab="lessons", lesson="no such lesson")
    for k, slug in enumerate(SLUGS):
        assert list(tab.opened) == list(SLUGS[: k + 1]) and tab.__panel__().objects == [tab.board]
        last = re.findall(r'<button name="([^"]*)"', tab.board.markup)[-1]
        assert f'"lesson {slug}"' in tab.board.markup and last.startswith("Next")
        tab.board._handle_msg([k, html.unescape(last), ""])
    assert session.seed == 2
    session.close()


@pytest.mark.slow
@pytest.mark.parametrize("slug", ANSWERS)
def test_each_prediction_is_checked_by_its_experiment_and_outlives_a_reload(session, slug):
    reader = Reader(session, slug)
    assert not reader.can_press("Check")
    for choice in LESSONS[slug].guess.values[1:]:
        reader.set(guess=choice)
        assert reader.can_press("Check") and 'class="outcome"' not in reader.markup
        reader.send("Check")
        expected = "As you predicted" if choice == ANSWERS[slug] else f"The answer is “{ANSWERS[slug]}”"
        assert expected in reader.said
    assert LESSONS[slug].guess.experiment.items() <= reader.lesson.settings.items()
    assert reloaded(session, slug).said == reader.said


@pytest.mark.slow
@pytest.mark.parametrize("slug", ANSWERS)
def test_no_label_touches_a_curve_as_the_controls_move(session, slug):
    reader = Reader(session, slug)
    settings = [each for each in vars(LESSONS[slug]).values() if isinstance(each, Setting) and each.meaning]
    for setting in settings:
        for value in setting.values[:: 1 + len(setting.values) // 8]:
            reader.set(**{setting.name: value})
            for drawing in re.findall(r"<svg data-drawing.*?</g></svg>", reader.markup):
                assert not struck_through(ElementTree.fromstring(drawing)), (setting.name, value)


def struck_through(drawing):
    """By walking along every solid line in steps of one unit."""
    boxes = [
        (g[1].text, *map(float, list(g[0].attrib.values())[:4]))
        for g in drawing.iterfind(".//g[@class='label']")
    ]
    lines = [p.get("d") for p in drawing.iterfind("svg/path") if p.get("opacity") and not p.get("class")]
    for piece in "".join(lines).split("M")[1:]:
        corners = np.array(piece.split(), dtype=float).reshape(-1, 2)
        along = np.append(0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum())
        x, y = (np.interp(np.arange(along[-1]), along, column) for column in corners.T)
        for text, left, top, width, height in boxes:
            if np.any((left < x) & (x < left + width) & (top < y) & (y < top + height)):
                return text
    return None


@pytest.mark.parametrize(
    "kept", [[1], "c", {"c": 5.0, "trap": ["M"], "guess": "<b>", "slug": "x", "checked": 7}]
)
def test_kept_answers_of_another_version_are_ignored(session, kept):
    reader = Reader(session, "traps")
    before = reader.markup
    session.drafts.receive({"lesson/traps": kept})
    assert reader.markup == before


def test_a_control_takes_only_what_it_offers(session):
    reader = Reader(session, "corner")
    for name, value in [
        ("a", "61"),
        ("a", "-1"),
        ("a", None),
        ("checked", "1"),
        ("Check", ""),
        ("slug", "0"),
    ]:
        reader.send(name, value)
    reader.send("corner", [None, 3])
    assert reader.lesson.settings == {}


def test_an_experiment_that_decides_nothing_marks_nobody_wrong(session):
    reader = Reader(session, "kkt")
    reader.lesson.finding = lambda: Finding(None, "<unclear>")
    reader.set(guess="None")
    reader.send("Check")
    assert "Undecided" in reader.markup and "&lt;unclear&gt;" in reader.markup


def test_every_formula_becomes_mathml():
    texts = [text for slug in ANSWERS for text in (LESSONS[slug].text, LESSONS[slug].guess.question)]
    for text in [*NOTES.values(), *TRAPS.values(), METHOD, *texts]:
        page = ElementTree.fromstring(f"<div>{prose.render(text)}</div>")
        assert len(page.findall(".//{*}math")) == len(re.findall(r"\$+[^$]+\$+", text))
        assert not re.search(r"[\\$*]", "".join(page.itertext()))


def test_the_star_snaps_to_the_axes_and_stays_in_reach():
    assert [snapped(value) for value in (0.1, -0.12, 0.14, 0.71, -9)] == [0, 0, 0.15, 0.7, -1.5]


def test_lesson_1_follows_both_sliders(session):
    reader = Reader(session, "kkt")
    assert "the MPCC✗ fails✗ fails" in reader.said and "allow a line" in reader.said
    reader.set(zeta=0.2, position=-0.5)
    assert "fixed at 0.2✓ holds✓ holds" in reader.said
    assert "(0, 0.5): y ≥ 0." in reader.said and "a half-plane" in reader.said


def test_an_escape_that_arrives_after_the_trap_was_changed_is_not_shown(session):
    reader = Reader(session, "traps", wait=False)
    reader.send("Escape")
    reader.waits = True
    reader.set(trap="M")
    assert "Escaped" not in reader.said
    reader.send("Escape")
    assert "Escaped to (1, 0): f falls from 1 to 0." in reader.said


def test_lesson_5_reports_what_the_certificate_finds_at_every_delta(session):
    reader, endings = Reader(session, "finite-arithmetic"), []
    for delta in backward_error.DELTAS:
        reader.set(delta=delta)
        endings.append(re.search(r"The point \(0,.*?<b>(\w+)</b>", reader.markup)[1])
    assert endings == ["S"] * 9 + ["unknown", "M"]
    assert "node (1,1). It ends at (0, 1.4×10⁻⁴), not biactive" in reader.said


@pytest.mark.slow
def test_lesson_6_waits_for_its_runs_and_stalls_until_it_is_rescued(session):
    reader = Reader(session, "mixed-p", wait=False)
    reader.set(start=2.0, guess="It stalls")
    assert "Solving…" in reader.said and not reader.can_press("Check")
    reader.waits = True
    settle(session)
    assert "Solved at y = 2.32" in reader.said and "Solving…" not in reader.said
    assert reader.can_press("Check") and not reader.can_press("Rescue")
    reader.set(start=0.0)
    assert "Infeasible at y = 0.423" in reader.said
    reader.send("Rescue")
    assert "Solved at y = 2.32, after the stall" in reader.said


@pytest.mark.slow
def test_lesson_8_counts_the_kkt_points_as_t_shrinks_and_ends_with_every_guarantee(session):
    reader, counts = Reader(session, "methods"), []
    for t in T_VALUES[1:4]:
        reader.set(t=t)
        counts.append("".join(re.findall(r"<b>(\d) KKT point", reader.markup)))
    assert counts == ["1211", "1211", "3212"]
    assert "no exact one" not in reader.said
    assert "a maximum along the edge at (0.42, 0.42)" in reader.said
    assert all(method.guarantee in reader.said for method in METHODS.values())


@pytest.mark.slow
def test_lesson_9_steps_through_both_runs_and_hands_the_dome_over(session):
    reader = Reader(session, "control")
    assert re.findall(r"c = <b>(.*?)</b>", reader.markup) == ["10⁴", "10"]
    assert re.findall(r'strongest" data-verdict="(.)"', reader.markup) == ["M", "S"]
    reader.set(n=4)
    assert re.findall(r"c = <b>(.*?)</b>", reader.markup) == ["10", "10"]
    reader.send("Open the dome in the inspector")
    assert (session.tab, session.problem.name) == ("inspector", "oc-dome-16")


@pytest.mark.slow
def test_practice_shows_the_working_only_after_an_answer_and_keeps_the_tally(session):
    session.param.update(level=2, seed=LAST_SEED)
    reader, dealt = Reader(session, "practice"), exercise(LAST_SEED, 2)
    right = dealt.stationarity.capitalize(), "Yes" if dealt.b_stationary else "No"
    reader.set(stationarity="W" if right[0] != "W" else "C")
    assert not reader.can_press("Check")
    reader.set(b=right[1])
    assert "elastic-working" not in reader.markup
    reader.send("Check")
    assert "Only your answer on B" in reader.said and "elastic-working" in reader.markup
    reader.set(stationarity=right[0])
    reader.send("Check")
    assert "✓ Right." in reader.said and "0 of 1 right" in reader.said
    assert reloaded(session, "practice").said == reader.said

    reader.send("Next exercise")
    assert "Exercise 1minimise" in reader.said and "elastic-working" not in reader.markup
    assert not reader.can_press("Check") and "0 of 1 right" in reloaded(session, "practice").said
    reader.send("Seed", str(LAST_SEED))
    reader.send("Open under “Your problem”")
    assert (session.tab, session.point, session.problem.name) == ("problem", dealt.place, dealt.name)


@pytest.mark.parametrize("typed", ["0", "-3", "1000001", "2.5", "", "9" * 5000, "<i>"])
def test_a_seed_out_of_range_gets_a_message(session, typed):
    reader = Reader(session, "practice")
    reader.send("Seed", typed)
    assert session.seed == 1 and "must be a whole number from 1 to 1,000,000" in reader.said
    assert "not <i>" not in reader.markup


def test_a_failed_solve_says_why_and_can_be_tried_again(session):
    reader = Reader(session, "kkt")
    reader.lesson.exhibits = lambda: [reader.lesson.computed(membranes.solved, "pr-9-16") or ""]
    reader.send("nothing")
    assert "obstacle" in reader.said
    reader.waits = False
    reader.send("Try again")
    assert "Solving…" in reader.said and "Try again" not in reader.said
    settle(session)
    assert "Try again" in reader.said


def test_the_hand_over_works_before_the_lessons_own_solve_has_ended(session):
    reader = Reader(session, "membrane", wait=False)
    assert session.problem is None
    reader.set(i=3)
    reader.send("Open in the inspector")
    assert (session.tab, session.problem.name) == ("inspector", "tr-2-16")
    assert session.problem.nodes[session.selected].tolist() == [3, 9]
    reader.send("Where it pays")
    assert session.problem.definition() == hidden_valleys().definition()
    session.close()
