"""`elastic serve`. The dashboard is another program, so that `elastic` never imports Panel."""

import os
import subprocess
import sys
from argparse import Namespace
from typing import Any


def register(commands: Any) -> None:
    parser = commands.add_parser("serve", help="open the dashboard", add_help=False)
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    # -P keeps a folder called "dashboard" in the working directory from being taken for ours.
    command = [sys.executable, "-P", "-m", "dashboard", *given.rest]
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that signals reach the server itself
    return subprocess.call(command)
