"""The HTML around a served page. It shows that the page is waiting, connects, and mends a lost connection."""

import re
from functools import cache
from typing import Any
from urllib.parse import quote

import panel as pn
from bokeh.document import Document
from jinja2 import Template
from panel.io.resources import LOCAL_DIST, Resources, bundle_resources
from panel.io.state import set_curdoc

from dashboard.kit import assets, theme

TITLE = "Elastic mode for MPCCs"
STOP_ECHOES = assets.script(__file__, "echoes")
KEEP_EARLY_MESSAGES = assets.script(__file__, "early")
_ICON = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 22 22" fill="none" stroke-linecap="round">
<path d="M3 2v17h17" stroke="{theme.ACCENT}" stroke-width="3" stroke-linejoin="round"/>
<path d="M8 2q0 12 12 12" stroke="{theme.MEMBRANE}" stroke-width="2.5"/></svg>"""
_PAGE = Template(assets.text(__file__, "page.html"))
_PAGE.globals.update(
    page_title=TITLE,
    icon=f"data:image/svg+xml,{quote(_ICON)}",
    colours=theme,
    panel_version=pn.__version__,
    code=STOP_ECHOES + assets.script(__file__, "connection"),
)


def html(server: Any, token: str, ahead: int) -> str:
    """For a session that is yet to be built, after `ahead` others. `server` is Tornado's application."""
    return _PAGE.render(bokeh_js=_scripts(server), docs=[{"token": token}], ahead=ahead)


@cache
def _scripts(server: Any) -> str:
    with set_curdoc(Document()):
        pn.extension()
        scripts, _ = bundle_resources([], Resources.from_bokeh(server.resources()))
    return re.sub(r"<script[^>]*/bokeh-gl\.[^>]*></script>", "", str(scripts))  # no plot of ours uses it


def prepare(document: Document) -> None:
    """Before anything is drawn into it. Panel would point its style sheets at the internet."""
    pn.extension()  # or Panel would send the scripts of every model that has been imported
    pn.config.browser_info = False  # nothing reads it, and it costs a model and a message
    document.template = _PAGE  # for the one request that runs the script before `admission` is in place
    root = pn.state.rel_path
    document.template_variables["dist_url"] = f"{root}/{LOCAL_DIST}" if root else LOCAL_DIST
