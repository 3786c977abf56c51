"""The flags of `panel serve` that the dashboard must know of too."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Flags:
    processes: int = 1
    basic_auth: str | None = None
    cookie_secret: str | None = None

    @classmethod
    def among(cls, arguments: Sequence[str]) -> "Flags":
        """Read them from a command line. Panel complains of those that are malformed."""
        parser = argparse.ArgumentParser(add_help=False)
        for flag in ("--num-procs", "--basic-auth", "--cookie-secret"):
            parser.add_argument(flag, nargs="?", const="")
        given, _ = parser.parse_known_args([word for word in arguments if word != "--"])
        processes = int(given.num_procs) if (given.num_procs or "").isdecimal() else 1
        return cls(processes or os.cpu_count() or 1, given.basic_auth, given.cookie_secret)
