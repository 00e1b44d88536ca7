"""Scratch folders, the cache, and locks on what is in it."""

import atexit
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from ._jobs import stop_if_cancelled
from ._platform import interrupts_held, private_folder, try_lock, user_cache

_LOCK_POLL_SECONDS = 0.05


@contextmanager
def scratch_folder() -> Iterator[Path]:
    folder = tempfile.TemporaryDirectory(prefix="hashfab-", ignore_cleanup_errors=True)
    try:
        yield Path(folder.name)
    finally:
        with interrupts_held():  # a second Ctrl-C must not leave half of it
            folder.cleanup()


def can_write_in(folder: Path) -> bool:
    """Make `folder` if need be, and try it: its permissions say nothing of a read-only disk."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, prefix=".", buffering=0) as trial:
            trial.write(b"\0")
    except OSError:
        return False
    return True


@cache
def _cache_for_this_run() -> Path:
    folder = tempfile.mkdtemp(prefix="hashfab-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def cache_folder(name: str) -> Path:
    """A folder for what is slow to make and safe to delete.

    It is in the user's cache, or in the temporary folder if that cannot be written.
    """
    with suppress(RuntimeError):  # a user with no home
        if can_write_in(folder := user_cache() / "hashfab" / name):
            return folder
    spare = private_folder(Path(tempfile.gettempdir()), "hashfab-cache") or _cache_for_this_run()
    (spare / name).mkdir(exist_ok=True)
    return spare / name


@contextmanager
def exclusively(name: str) -> Iterator[None]:
    """Hold a lock that other threads and other hashfab commands respect."""
    path = cache_folder("locks") / name
    # One that a run under sudo has left can still be locked, by a reader.
    with path.open("rb" if path.exists() and not os.access(path, os.W_OK) else "ab") as lock:
        while not try_lock(lock):
            stop_if_cancelled()
            time.sleep(_LOCK_POLL_SECONDS)
        yield
