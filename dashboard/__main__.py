"""python -m dashboard: `panel serve` for the installed dashboard, on this computer alone unless told."""

import argparse
import os
import secrets
import sys
from collections.abc import Sequence
from importlib.resources import files

from dashboard.server.flags import Flags
from dashboard.server.passwords import VARIABLE, Passwords
from dashboard.workers import Limits, warm_up
from elastic.errors import InputError

_SCRIPT = "obstacle"
_LOOPBACK = ("127.0.0.1", "localhost")
_EVERYWHERE = ("0.0.0.0", "::", "")


def panel_arguments(arguments: Sequence[str]) -> list[str]:
    """The command line of `panel` for these arguments of ours."""
    parser = argparse.ArgumentParser(
        prog="python -m dashboard",
        description="Serve the dashboard. Any other flag goes to `panel serve`.",
        allow_abbrev=False,
    )
    parser.add_argument("--address", default=_LOOPBACK[0], help="where to listen (default: %(default)s)")
    parser.add_argument("--port", type=int, default=5006, help="default: %(default)s")
    parser.add_argument("--show", action="store_true", help="open the page in a browser")
    own, others = parser.parse_known_args(arguments)
    hosts = dict.fromkeys(
        host for host in (*_LOOPBACK, own.address) if host not in _EVERYWHERE and ":" not in host
    )
    return [
        "serve",
        str(files("dashboard.server.served") / f"{_SCRIPT}.py"),
        f"--address={own.address}",
        f"--port={own.port}",
        *(f"--allow-websocket-origin={host}:{own.port}" for host in hosts),
        *["--show"] * own.show,
        *others,
    ]


def _login_arguments(flags: Flags) -> list[str]:
    """Raises an InputError for a password that must not be used."""
    if not (passwords := Passwords.given(flags.basic_auth)):
        return []
    added = [f"--basic-auth={passwords.setting}"] * (flags.basic_auth is None)
    os.environ.pop(VARIABLE, None)  # Panel would turn it to lower case
    if not (flags.cookie_secret or os.environ.get("PANEL_COOKIE_SECRET")):
        added.append(f"--cookie-secret={secrets.token_hex()}")
    return added


def main(arguments: Sequence[str] | None = None) -> int:
    """Serve until interrupted. The exit code is 2 if a setting is refused."""
    command = panel_arguments(sys.argv[1:] if arguments is None else arguments)
    flags = Flags.among(command)
    try:
        Limits.from_environment()
        command += _login_arguments(flags)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    if flags.processes == 1:  # neither a fork server nor an event loop survives a fork
        warm_up()
        command.append("--warm")
    from panel.command import main as panel

    from dashboard import app
    from dashboard.server.startup import amend_panel

    app.preload()
    amend_panel(f"/{_SCRIPT}", command)
    sys.argv = ["panel", *command]  # Panel's main takes no arguments of its own
    panel()
    return 0


if __name__ == "__main__":
    sys.exit(main())
