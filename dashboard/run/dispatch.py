"""Hands a page's jobs to workers, and brings their answers back to the page's thread."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager
from typing import Any

import panel as pn

from dashboard.kit.clock import Clock
from dashboard.run.state import PageState
from dashboard.workers import Job, Pool, shared_pool
from dashboard.workers.delivery import Delivery


class Dispatcher(PageState):
    """The part of a Session that knows nothing of runs."""

    def __init__(self, pool: Pool | None = None, **values: Any) -> None:
        super().__init__(**values)
        self._pool = pool
        self._deliveries: list[Delivery] = []
        self._clock = Clock(self.tick, seconds=0.1)
        if self._clock.document:
            pn.state.on_session_destroyed(lambda context: self.close())

    def close(self) -> None:
        """End every worker of this session."""
        for delivery in self._deliveries:
            delivery.job.cancel()

    def submit(
        self,
        function: Callable[..., Iterable[Any]],
        *arguments: Any,
        on_item: Callable[[Any], object],
        on_error: Callable[[Exception], object],
        on_done: Callable[[], object] = lambda: None,
        key: Hashable | None = None,
    ) -> Job:
        """Run an importable generator function in a worker, and call back on the page's thread.

        The end is `on_done`, or `on_error` with an InputError or a WorkerError. Nothing is called
        after `job.cancel()`, which closing the tab does too. For `key`, see `Pool.submit`.
        """
        job = self._submit(function, *arguments, key=key)
        self._deliveries.append(Delivery(job, on_item, on_error, on_done))
        return job

    def tick(self) -> bool:
        """Take in what the workers have sent, and tell whether more will come. The clock calls this."""
        if self._clock.abandoned:
            self.close()
        for delivery in list(self._deliveries):
            if delivery.job.ended or delivery.job.cancelled:
                self._deliveries.remove(delivery)
                delivery.conclude()
            else:
                delivery.hand_over()
        return bool(self._deliveries)

    def _submit(self, function: Callable[..., Iterable[Any]], *arguments: Any, key: Hashable | None) -> Job:
        job = (self._pool or shared_pool()).submit(function, *arguments, key=key)
        self._clock.wake()
        return job

    def _together(self) -> AbstractContextManager[None]:
        return self._clock.together()
