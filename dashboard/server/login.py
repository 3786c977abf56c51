"""The login and logout pages, and the bare address. Each keeps the link that was followed to it."""

import logging
from typing import Any
from urllib.parse import urlencode

from jinja2 import Template
from panel.auth import BASIC_LOGIN_TEMPLATE, LOGOUT_TEMPLATE, BasicLoginHandler, LogoutHandler
from panel.io.server import RootHandler
from tornado.web import HTTPError, RequestHandler

from dashboard.kit import assets
from dashboard.server.passwords import Passwords
from elastic.errors import InputError

_PAGE = Template(assets.text(__file__, "login.html"), autoescape=True)
_log = logging.getLogger(__name__)


def keep_queries() -> None:
    """Panel's redirect from the bare address drops the query, and leaves a prefix that lacks its slash."""
    panel_get = RootHandler.get

    def query(handler: RequestHandler) -> str:
        return f"?{handler.request.query}" if handler.request.query else ""

    def get(handler: RootHandler) -> Any:
        path = handler.request.path
        return panel_get(handler) if path.endswith("/") else handler.redirect(f"./{path.rpartition('/')[2]}/")

    def redirect(handler: RootHandler, url: str) -> None:
        RequestHandler.redirect(handler, url if "?" in url else url + query(handler))

    RootHandler.get, RootHandler.redirect = get, redirect  # type: ignore[method-assign, assignment]


def ask_for(passwords: Passwords) -> None:
    """Replace Panel's pages, which fetch a logo from the internet, unless the user has given templates."""
    panel_get, panel_logout = BasicLoginHandler.get, LogoutHandler.get

    def get(handler: BasicLoginHandler) -> None:
        if handler._login_template is BASIC_LOGIN_TEMPLATE:
            _show_form(handler)
        else:
            handler.request.arguments["next"] = [_link(handler).encode()]
            panel_get(handler)

    def post(handler: BasicLoginHandler) -> None:
        name = handler.get_argument("username", "")
        try:
            admitted = passwords.admit(name, handler.get_argument("password", "", strip=False))
            complaint = "Invalid username or password."
        except InputError as error:
            _log.error(error)
            admitted, complaint = False, "The server cannot read its passwords. Please tell whoever runs it."
        if admitted:
            handler.set_current_user(name)
            handler.redirect(_link(handler))
        elif handler._login_template is BASIC_LOGIN_TEMPLATE:
            _show_form(handler, name=name, complaint=complaint)
        else:
            handler.redirect(f"?{urlencode({'error': complaint, 'next': _link(handler)})}")

    def logout(handler: LogoutHandler) -> None:
        if handler._logout_template is LOGOUT_TEMPLATE:
            handler._logout_template = _PAGE
        panel_logout(handler)

    BasicLoginHandler.get, BasicLoginHandler.post = get, post  # type: ignore[method-assign]
    LogoutHandler.get = logout  # type: ignore[method-assign]


def _show_form(handler: BasicLoginHandler, **shown: str) -> None:
    """The link travels in the form. In Panel's cookie, it would be shared by all of a browser's tabs."""
    handler.write(_PAGE.render(action=f"?{urlencode({'next': _link(handler)})}", **shown))


def _link(handler: BasicLoginHandler) -> str:
    home = f"{handler.application.prefix}/"  # type: ignore[attr-defined]
    own_form = handler._login_template is BASIC_LOGIN_TEMPLATE
    link = handler.get_argument("next", "") or (not own_form and handler.get_cookie("next_url")) or home
    if not link.startswith("/") or link.startswith(("//", "/\\")) or not link.isprintable():
        raise HTTPError(400, "The link leads to another site.")
    return link
