"""The password page of a server of our own, followed as a browser follows it."""

import json
import re
from html import unescape
from http.cookiejar import CookieJar
from urllib.error import HTTPError
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import psutil
import pytest

from benchmarks.serving import Server
from dashboard.__main__ import main
from dashboard.server.flags import Flags
from dashboard.server.passwords import Passwords
from elastic.errors import InputError
from tests.dashboard.driving import PATIENCE, wait_until

PASSWORD = "Chalk"


@pytest.fixture(scope="module")
def course():
    """It has two processes, which must accept each other's cookies and end with their parent."""
    flags, environment = ("--prefix", "/course", "--num-procs", "2"), {"PANEL_BASIC_AUTH": PASSWORD}
    with Server("-m", "dashboard", *flags, path="/course", environment=environment) as server:
        yield server.url
        processes = server.process.children()
    assert len(processes) == 2
    wait_until(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in processes))


class Tab:
    def __init__(self, url, cookies=None):
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(cookies))
        self.load(url)

    def load(self, url, form=None):
        with self._opener.open(url, form and urlencode(form).encode(), timeout=PATIENCE) as answer:
            self.url, self.html = answer.url, answer.read().decode()

    def log_in(self, password, name="student"):
        action = unescape(re.search('<form action="(.*?)"', self.html)[1])
        self.load(urljoin(self.url, action), {"username": name, "password": password})


@pytest.mark.parametrize("mistakes", [0, 2])
@pytest.mark.parametrize(
    ("link", "landing"),
    [
        ("/obstacle?tab=lessons&lesson=traps",) * 2,
        *[(link, "/obstacle") for link in ("", "/", "/login")],
        *[(f"{bare}?lesson=traps&point=y%3D1", "/obstacle?lesson=traps&point=y%3D1") for bare in ("", "/")],
    ],
)
def test_the_link_survives_wrong_passwords(course, link, landing, mistakes):
    tab = Tab(course + link)
    for password in [PASSWORD.lower()] * mistakes + [PASSWORD]:
        tab.log_in(password)
        assert ("Invalid username or password" in tab.html) is (password != PASSWORD)
    assert tab.url == course + landing
    assert "bokeh.min.js" in tab.html


def test_two_tabs_at_the_login_each_open_their_own_link(course):
    cookies, links = CookieJar(), [f"{course}/obstacle?lesson={slug}" for slug in ("traps", "corner")]
    tabs = [Tab(link, cookies) for link in links]
    for tab in tabs:
        tab.log_in(PASSWORD)
    assert [tab.url for tab in tabs] == links


def test_the_name_stays_as_text_after_a_wrong_password(course):
    tab, name = Tab(course), 'Zoë "<b>'
    tab.log_in("cheese", name)
    assert unescape(re.search('name="username" value="(.*?)"', tab.html)[1]) == name


def test_logging_out_needs_no_internet_and_leads_back(course):
    tab = Tab(course)
    tab.log_in(PASSWORD)
    tab.load(f"{course}/logout")
    assert "logged out" in tab.html and "//" not in tab.html
    assert urljoin(tab.url, re.search('<a href="(.*?)"', tab.html)[1]) == f"{course}/login"
    tab.load(f"{course}/obstacle")
    assert 'type="password"' in tab.html


@pytest.mark.parametrize("start", ["http://", "//", "/\\", "/\t/"])
def test_the_login_leads_only_to_paths(course, start):
    with pytest.raises(HTTPError, match="400"):
        Tab(f"{course}/login?{urlencode({'next': start + course.removeprefix('http://')})}")


@pytest.mark.parametrize("by_flag", [True, False])
@pytest.mark.parametrize(
    ("setting", "content", "cause"),
    [
        ("", None, "is empty"),
        (" ", None, "is empty"),
        ("users.json", None, "users.json does not exist"),
        ("./users", None, "users does not exist"),
        ("users.json", "ada: chalk", "cannot be read as JSON"),
        *[("users.json", text, "must give each name") for text in ("{}", "[]", '{"a": ""}', '{"a": 1}')],
    ],
)
def test_a_password_that_is_none_stops_the_server_from_starting(
    by_flag, setting, content, cause, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    if content:
        (tmp_path / setting).write_text(content)
    if not by_flag:
        monkeypatch.setenv("PANEL_BASIC_AUTH", setting)
    assert main(["--basic-auth", setting] * by_flag) == 2
    said = capsys.readouterr().err
    assert cause in said and ("--basic-auth" if by_flag else "PANEL_BASIC_AUTH") in said


def test_a_password_file_is_read_at_each_login_and_never_becomes_the_password(tmp_path):
    path = tmp_path / "users.json"
    path.write_text(json.dumps({"a": "one", "b": "twö"}))
    passwords = Passwords.given(str(path), {})
    assert [passwords.admit(name, "twö") for name in ("a", "b", "c")] == [False, True, False]
    path.write_text(json.dumps({"c": "twö"}))
    assert [passwords.admit(name, "twö") for name in ("b", "c")] == [False, True]
    path.unlink()
    with pytest.raises(InputError):
        passwords.admit("a", str(path))


def test_flags_are_read_in_every_spelling_that_panel_takes():
    assert Flags.among(["serve", "a.py", "--basic-auth=", "--num-p", "3"]) == Flags(3, "")
    assert Flags.among(["--num-threads", "2", "--basic-login-template", "a.html"]) == Flags()
