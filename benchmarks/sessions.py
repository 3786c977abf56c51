"""What one visit costs the server, beside a plain Panel page: python -m benchmarks.sessions [QUERY …]

It counts the CPU time of the server process from the request until the page has all that it is sent unasked.
On the opening page that includes the whole run, which is replayed from the cache.
The plain page has a server of its own, with none of the changes that the dashboard makes to Panel.
"""

import argparse
import asyncio
from collections.abc import Sequence
from dataclasses import dataclass

from benchmarks.serving import Server, panel_serve
from benchmarks.student import Student, in_own_loop

PAGES = ("", "lesson=traps")
_QUIET_SECONDS = 1.5


@dataclass(frozen=True)
class Cost:
    loaded: float  # CPU seconds of one session, until the browser has the document
    settled: float  # and until nothing more is sent
    models: int
    kilobytes: float


async def _visit(server: Server, url: str, count: int) -> Cost:
    students, began = [Student() for _ in range(count)], server.cpu_seconds
    for student in students:
        await student.arrive(url)
    loaded = server.cpu_seconds
    await asyncio.gather(*(student.watch_run() for student in students))
    await asyncio.gather(*(student.until_quiet(_QUIET_SECONDS) for student in students))
    settled = server.cpu_seconds
    for student in students:
        student.leave()
    last = students[-1]
    return Cost((loaded - began) / count, (settled - began) / count, last.models, last.received / 1000)


def cost(server: Server, url: str, count: int) -> Cost:
    """The mean of `count` sessions, after one that fills the caches."""
    in_own_loop(_visit(server, url, 1))
    return in_own_loop(_visit(server, url, count))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "queries", nargs="*", default=PAGES, help='such as lesson=kkt; "" is the opening page'
    )
    parser.add_argument("--sessions", type=int, default=20, help="for each page (default: %(default)s)")
    given = parser.parse_args(arguments)
    with Server(*panel_serve("benchmarks/plain_page.py"), path="/plain_page") as server:
        plain = cost(server, server.url, given.sessions)
    print("| Page | CPU until loaded | In all | Over the plain page | Models | Sent |\n" + "|---" * 6 + "|")

    def row(name: str, found: Cost) -> None:
        times = f"{found.loaded:.3f} s | {found.settled:.3f} s | {found.settled / plain.settled:.1f}"
        print(f"| {name} | {times} | {found.models} | {found.kilobytes:.0f} kB |", flush=True)

    row("The plain page", plain)
    with Server() as server:
        for query in given.queries:
            row(
                f"`?{query}`" if query else "The opening page",
                cost(server, f"{server.url}?{query}", given.sessions),
            )


if __name__ == "__main__":
    main()
