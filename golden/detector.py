"""A denial-of-service detector: count each address's requests over a sliding window."""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from math import inf, isfinite
from typing import Any

from .arguments import require_int
from .errors import InputError
from .tables import ChainedTable, OpenTable

__all__ = ["DosDetector"]


@dataclass(slots=True)
class _Burst:
    """The requests that one address made at one time."""

    time: float
    address: Hashable
    requests: int = 0


@dataclass(slots=True)
class _Tally:
    latest: _Burst | None = None
    requests: int = 0


class DosDetector:
    """Reports an address that makes `limit` requests within `window` seconds.

    A queue remembers when to count each request out again, and an address whose count reaches zero
    leaves the table. Requests with the same time and address share one place in the queue, so with
    times in whole seconds no flood costs more than `window` places for each address.
    """

    def __init__(
        self,
        *,
        limit: int,
        window: float = 3600,
        table: ChainedTable[Any, Any] | OpenTable[Any, Any] | None = None,
    ) -> None:
        if not window > 0:
            raise InputError(f"window must be more than 0 seconds, not {window!r}")
        self.limit = require_int("limit", limit, 1)
        self.window = window
        self._table = ChainedTable() if table is None else table
        if self._table or not getattr(self._table, "grows", False):
            raise InputError("the detector needs an empty table that grows: leave out its `size`")
        self._queue: deque[_Burst] = deque()
        self._now = -inf

    def observe(self, time: float, address: Hashable) -> bool:
        """Count one request. True if the address is now at or over the limit."""
        # Looking up first refuses an unusable address before anything has changed.
        tally = self._table.get(address) or _Tally()
        self.advance(time)
        if tally.latest is None or tally.latest.time != time:
            tally.latest = _Burst(time, address)
            self._queue.append(tally.latest)
        if tally.requests == 0:
            self._table[address] = tally
        tally.latest.requests += 1
        tally.requests += 1
        return tally.requests >= self.limit

    def scan(self, events: Iterable[tuple[float, Hashable]]) -> Iterator[tuple[float, Hashable]]:
        """Observe (time, address) events, and yield each that takes its address to the limit."""
        for time, address in events:
            if self.observe(time, address) and self.count(address) == self.limit:
                yield time, address

    def advance(self, time: float) -> None:
        """Move the clock on, and forget the requests that are now `window` seconds old or more."""
        if not isfinite(time):
            raise InputError(f"time must be a finite number of seconds, not {time!r}")
        if time < self._now:
            raise InputError(f"time went back from {self._now} to {time}: sort the events first")
        self._now = time
        while self._queue and time - self._queue[0].time >= self.window:
            burst = self._queue.popleft()
            tally = self._table[burst.address]
            tally.requests -= burst.requests
            if tally.requests == 0:
                del self._table[burst.address]

    def count(self, address: Hashable) -> int:
        """The address's requests in the window."""
        tally = self._table.get(address)
        return tally.requests if tally else 0

    @property
    def addresses(self) -> int:
        """How many addresses have a request in the window."""
        return len(self._table)
