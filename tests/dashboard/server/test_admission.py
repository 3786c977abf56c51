"""The order in which sessions are built, and the workers that each process gets."""

import asyncio
import time

import pytest

from benchmarks.student import in_own_loop
from dashboard.server.admission import Queue
from dashboard.workers import Limits


def test_turns_go_by_arrival_one_at_a_time_and_outlast_a_failure():
    async def crowd():
        queue, seen = Queue(), []

        async def visit(arrived):
            async with queue.turn(arrived):
                seen.append(arrived)
                await asyncio.sleep(0)
                seen.append(arrived)
                if arrived == 2:
                    raise ValueError

        await asyncio.gather(*map(visit, (5, 4, 2, 3, 1)), return_exceptions=True)
        await asyncio.wait_for(visit(6), 60)
        return seen

    assert in_own_loop(crowd()) == [5, 5, 1, 1, 2, 2, 3, 3, 4, 4, 6, 6]  # the first found nobody waiting


def test_those_at_work_are_served_between_two_turns():
    async def crowd():
        queue, seen = Queue(), []

        async def click():
            await asyncio.sleep(0)
            seen.append("click")

        async def visit(arrived):
            async with queue.turn(arrived):
                clicks.append(asyncio.create_task(click()))
                time.sleep(0.05)
                seen.append("session")

        clicks = []
        await asyncio.gather(*map(visit, range(3)))
        await asyncio.gather(*clicks)
        return seen

    assert in_own_loop(crowd()) == ["session", "click"] * 3


@pytest.mark.parametrize(("workers", "shares"), [(8, [4, 4]), (7, [3, 2, 2]), (2, [1, 1, 1])])
def test_the_workers_and_the_cache_are_shared_out(workers, shares):
    whole = Limits(workers=workers)
    parts = [whole.share(position, len(shares)) for position in range(len(shares))]
    assert [part.workers for part in parts] == shares
    assert sum(part.cache_megabytes for part in parts) == pytest.approx(whole.cache_megabytes)
