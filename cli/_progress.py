"""A progress line on a terminal's standard error, for work that turns out to be slow."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from shutil import get_terminal_size

from hashfab.toolchain import in_browser

QUIET_SECONDS = 2.0
REDRAW_SECONDS = 0.25
_ERASE_LINE = "\r\x1b[K"


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Yield `advance(amount)`. The line shows the time taken, and the share of `total` if known.

    A thread draws it, so it also ticks while an outside tool runs and nothing advances.
    """
    terminal = sys.stderr
    done = 0.0
    started = time.monotonic()
    finished = threading.Event()

    def advance(amount: float = 1) -> None:
        nonlocal done
        done += amount

    def draw() -> None:
        if finished.wait(QUIET_SECONDS):
            return
        while not finished.is_set():
            share = f"{min(done / total, 1):.0%}, " if total else ""
            line = f"{label}: {share}{time.monotonic() - started:.0f} s"
            # A line that wraps could not be erased.
            line = line[1 - get_terminal_size().columns :]
            print(_ERASE_LINE + line, end="", file=terminal, flush=True)
            finished.wait(REDRAW_SECONDS)
        print(_ERASE_LINE, end="", file=terminal, flush=True)

    if in_browser() or not terminal.isatty():
        yield advance
        return
    drawer = threading.Thread(target=draw, daemon=True)
    drawer.start()
    try:
        yield advance
    finally:
        finished.set()
        drawer.join()
