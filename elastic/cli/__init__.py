"""The `elastic` command. Exit codes: 0 solved, 1 not solved, 2 bad input."""

import argparse
import errno
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib.metadata import version
from pathlib import Path

from elastic.cli import ampl, classify, compare, points, serve, sheet, solve, sweep, table
from elastic.console import Spelling
from elastic.errors import InputError

_OUTPUT_ERRORS = (errno.EPIPE, errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's own, and return its exit code."""
    streams = [Spelling(stream or io.StringIO()) for stream in (sys.stdout, sys.stderr)]  # None if closed
    with redirect_stdout(streams[0]), redirect_stderr(streams[1]):
        return _run(sys.argv[1:] if arguments is None else arguments)


def _run(arguments: Sequence[str]) -> int:
    try:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
                if ampl.LIST_FLAG in arguments[:1]:
                    return ampl.list_options()
                return ampl.run(arguments) if ampl.FLAG in arguments else _command(arguments)
        finally:
            sys.stdout.flush()  # here, since a failure at exit would be a traceback
    except InputError as error:
        print(f"elastic: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("elastic: interrupted.", file=sys.stderr)
        return 1
    except OSError as error:
        if error.errno not in _OUTPUT_ERRORS:
            raise
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:  # to drop what is still buffered
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if error.errno == errno.EPIPE:  # the reader, such as `head`, has had enough
            return 1
        print(f"elastic: Cannot write the output: {error.strerror}.", file=sys.stderr)
        return 2


def _command(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="elastic",
        description="Solve MPCCs and certify their answers.",
        epilog=f"AMPL, Pyomo and JuMP call it as: elastic STUB {ampl.FLAG} [key=value …]. "
        f"“elastic {ampl.LIST_FLAG}” lists the keys.",
    )
    parser.add_argument("-v", "--version", action="version", version=version("elastic-mpcc"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in (solve, classify, points, compare, sweep, sheet, table, serve):
        command.register(commands)
    given, rest = parser.parse_known_args(arguments)
    if rest and given.command != "serve":
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    given.rest = rest
    return int(given.run(given))
