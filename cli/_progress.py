"""A progress line on a terminal's standard error, for work that turns out to be slow."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from shutil import get_terminal_size

QUIET_SECONDS = 2.0
REDRAW_SECONDS = 0.25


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

    def show(line: str) -> None:
        # Spaces erase, since an old Windows console has no escape codes. A wrapped line would stay.
        width = get_terminal_size().columns - 1
        with suppress(OSError):  # the terminal may have been closed
            print(f"\r{line[-width:]:{width}}\r", end="", file=terminal, flush=True)

    def draw() -> None:
        if finished.wait(QUIET_SECONDS):
            return
        while not finished.is_set():
            share = f"{min(done / total, 1):.0%}, " if total else ""
            show(f"{label}: {share}{time.monotonic() - started:.0f} s")
            finished.wait(REDRAW_SECONDS)
        show("")

    drawer = threading.Thread(target=draw, daemon=True)
    if terminal.isatty():
        with suppress(RuntimeError):  # Pyodide has no threads, and the work matters more
            drawer.start()
    try:
        yield advance
    finally:
        finished.set()
        if drawer.is_alive():
            drawer.join()
