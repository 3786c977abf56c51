"""A whole class arrives at once: python -m benchmarks.classroom [--students 30 100 200] [--processes 1]

Each class meets a fresh server on loopback twice. First all open the same lesson. Then each opens a problem
and watches its run, while one worker is killed; every answer is checked against a solve in this process.
All times count from the first request, and a student who came earlier keeps moving a slider meanwhile.
"""

import argparse
import asyncio
import itertools
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from statistics import median

import psutil

import elastic
from benchmarks.serving import Server
from benchmarks.student import Student, in_own_loop
from dashboard.workers.limits import MB
from elastic.membrane import FAMILIES

WORKERS = 2
LESSON = "lesson=traps"
_ARRIVAL_SECONDS = 10.0
_DEADLINE = 300


@dataclass
class Report:
    students: list[Student]
    began: float = 0.0
    seconds: float = 0.0  # until the last student has a page, and the result of any run
    cpu_seconds: float = 0.0  # of one session, in the server's own processes
    megabytes: float = 0.0  # likewise
    clicks: list[float] = field(default_factory=list)  # how long the earlier student waited for each answer
    solved: int = 0
    killed: int = 0  # students who were told that their worker died
    wrong: list[str] = field(default_factory=list)  # any other ending, or somebody else's result
    most_workers: int = 0  # computing at once
    left_behind: int = 0
    log: str = ""

    def waits(self, until: str) -> list[float]:
        return [student.times[until] - student.times["asked"] for student in self.students]

    @property
    def seated(self) -> list[float]:
        return [student.times["seated"] - self.began for student in self.students]


def instances(count: int, grids: Sequence[int]) -> list[str]:
    """As different as the grids allow, so that a crossed result would show."""
    names = [f"{family}-{obstacle}-{n}" for n in grids for obstacle in (1, 2) for family in FAMILIES]
    return list(itertools.islice(itertools.cycle(names), count))


def _megabytes(server: Server) -> float:
    memories = [process.memory_full_info() for process in server.serving]
    return float(sum(getattr(memory, "pss", memory.rss) for memory in memories) / MB)


def _computing(server: Server) -> set[psutil.Process]:
    # Listed first and then asked, so that a worker and its successor are never both counted.
    workers, busy = server.workers(), []
    for worker in workers:
        with suppress(psutil.Error):
            busy += [worker] * (worker.status() not in (psutil.STATUS_STOPPED, psutil.STATUS_ZOMBIE))
    return set(busy)


async def _attend(student: Student, url: str, delay: float) -> None:
    await asyncio.sleep(delay)
    await student.arrive(url)
    await student.watch_run()


async def _keep_working(student: Student, report: Report) -> None:
    for position in itertools.cycle(range(8)):
        report.clicks.append(await student.move_slider("c", position))
        await asyncio.sleep(0.5)


async def _watch_workers(server: Server, report: Report) -> None:
    """It kills the first. A worker counts once it is seen twice, since a signal takes a moment to act."""
    before: set[psutil.Process] = set()
    spared = True
    while True:
        busy = await asyncio.to_thread(_computing, server)
        report.most_workers, before = max(report.most_workers, len(busy & before)), busy
        if spared and busy:
            with suppress(psutil.Error):  # that one had just finished
                next(iter(busy)).kill()
                spared = False
        await asyncio.sleep(0.02 if spared else 0.2)


async def _class(server: Server, queries: Sequence[str], arrival_seconds: float, kill: bool) -> Report:
    report, early = Report([Student() for _ in queries]), Student()
    await early.arrive(f"{server.url}?{LESSON}")
    cpu_seconds, megabytes, report.began = server.cpu_seconds, _megabytes(server), time.monotonic()
    meanwhile = asyncio.gather(
        _keep_working(early, report), *([_watch_workers(server, report)] if kill else [])
    )
    visits = [
        _attend(student, f"{server.url}?{query}", arrival_seconds * k / len(queries))
        for k, (student, query) in enumerate(zip(report.students, queries, strict=True))
    ]
    with suppress(TimeoutError):  # whoever has not finished is reported, with their status line
        await asyncio.wait_for(asyncio.gather(*visits), _DEADLINE)
    report.seconds = time.monotonic() - report.began
    report.cpu_seconds = (server.cpu_seconds - cpu_seconds) / len(queries)
    report.megabytes = (_megabytes(server) - megabytes) / len(queries)
    meanwhile.cancel()
    await asyncio.gather(meanwhile, return_exceptions=True)
    for student in (early, *report.students):
        if "seated" in student.times:
            student.leave()
        else:
            report.wrong.append("A student never got a page.")
    await asyncio.sleep(0.1)
    return report


def meet(queries: Sequence[str], arrival_seconds: float, processes: int = 1, kill: bool = False) -> Report:
    """One student for each query, evenly over `arrival_seconds`."""
    command = ("-m", "dashboard", f"--num-procs={processes}")
    with Server(*command, environment={"ELASTIC_WORKERS": str(WORKERS)}) as server:
        report = in_own_loop(_class(server, queries, arrival_seconds, kill))
        report.log, helpers = server.log, server.process.children(recursive=True)
    deadline = time.monotonic() + 20
    while (alive := list(filter(_lives, helpers))) and time.monotonic() < deadline:
        time.sleep(0.05)
    report.left_behind = len(alive)
    return report


def _lives(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


@cache
def _objective(name: str) -> str:
    return f"{elastic.solve(elastic.load(name)).objective:.7g}"


def solve_together(names: Sequence[str], arrival_seconds: float, processes: int = 1) -> Report:
    report = meet([f"problem={name}" for name in names], arrival_seconds, processes, kill=True)
    for name, student in zip(names, report.students, strict=True):
        if "worker process died" in student.status:
            report.killed += 1
        elif student.state == "ended" and f"objective {_objective(name)}" in student.status.replace("−", "-"):
            report.solved += 1
        else:
            report.wrong.append(f"{name} should end at {_objective(name)}, and shows: {student.status}")
    return report


_COLUMNS = (
    "Students", "They open", "The waiting page, at worst", "The first page", "The last page",
    "The wait for a page: median; worst", "The last result", "A slider meanwhile: median; worst",
    "CPU of a session", "Memory of a session",
)  # fmt: skip


def _print_row(what: str, report: Report) -> None:
    def spread(seconds: Sequence[float]) -> str:
        return f"{median(seconds):.2f} s; {max(seconds):.2f} s"

    if report.wrong or report.killed > 1 or report.left_behind or report.most_workers > WORKERS:
        counts = f"{report.killed} killed, {report.most_workers} workers, {report.left_behind} left behind"
        raise SystemExit("\n".join([f"The class went wrong: {counts}.", *report.wrong]))
    cells = (
        len(report.students), what, f"{max(report.waits('answered')):.2f} s", f"{min(report.seated):.2f} s",
        f"{max(report.seated):.1f} s", spread(report.waits("seated")),
        f"{report.seconds:.1f} s" if report.solved else "", spread(report.clicks),
        f"{report.cpu_seconds:.3f} s", f"{report.megabytes:.1f} MB",
    )  # fmt: skip
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, nargs="+", default=(30, 100, 200), help="the classes' sizes")
    parser.add_argument(
        "--processes", type=int, default=1, choices=range(1, WORKERS + 1), help="of the server"
    )
    given = parser.parse_args(arguments)
    print(f"Arrival within {_ARRIVAL_SECONDS:g} s, {given.processes} server processes, {WORKERS} workers\n")
    print("|", " | ".join(_COLUMNS), "|\n" + "|---" * len(_COLUMNS) + "|")
    for size in given.students:
        _print_row("a lesson", meet([LESSON] * size, _ARRIVAL_SECONDS, given.processes))
        names = instances(size, grids=(8, 12))
        _print_row(f"{len(set(names))} problems", solve_together(names, _ARRIVAL_SECONDS, given.processes))


if __name__ == "__main__":
    main()
