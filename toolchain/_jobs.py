"""Run jobs side by side, and stop them all when one fails or Ctrl-C is pressed."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field
from typing import TypeVar

from ._platform import in_browser

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass
class _Batch:
    """The jobs of one call of `in_parallel`, and the way to stop each program that they run."""

    cancelled: bool = False
    stoppers: set[Callable[[], None]] = field(default_factory=set)


# The batches that the running job is in, outermost first.
_batches: ContextVar[tuple[_Batch, ...]] = ContextVar("batches", default=())


def stop_if_cancelled() -> None:
    """Signals reach only the main thread, so a job must ask."""
    if any(batch.cancelled for batch in _batches.get()):
        raise KeyboardInterrupt


@contextmanager
def on_cancel(stop: Callable[[], None]) -> Iterator[None]:
    """Have `stop` called if this job is cancelled during the block."""
    batches = _batches.get()
    for batch in batches:
        batch.stoppers.add(stop)
    try:
        stop_if_cancelled()
        yield
    finally:
        for batch in batches:
            batch.stoppers.discard(stop)


def in_parallel(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Run jobs that mostly wait for tools, one on each core. A failure or Ctrl-C stops them all."""
    if in_browser():
        return list(map(job, items))
    from concurrent.futures import ThreadPoolExecutor, as_completed

    batch = _Batch()

    def run(item: Item) -> Result:
        _batches.set((*_batches.get(), batch))
        return job(item)

    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        futures = [pool.submit(copy_context().run, run, item) for item in items]
        for future in as_completed(futures):
            future.result()
        return [future.result() for future in futures]
    except BaseException:
        batch.cancelled = True
        pool.shutdown(wait=False, cancel_futures=True)
        for stop in list(batch.stoppers):
            stop()
        raise
    finally:
        pool.shutdown()
