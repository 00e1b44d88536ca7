"""All that differs between Linux, macOS, Windows and Pyodide.

Windows lacks the POSIX modules, process groups and most signals. Pyodide has no processes or
threads either. So nothing here is imported, or looked up in `os` or `signal`, before it is needed.
"""

import os
import shlex
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def in_browser() -> bool:
    """Whether this is a WebAssembly Python, with no processes, threads or signals."""
    return sys.platform in ("emscripten", "wasi")


@contextmanager
def _handling(numbers: list[int], handler: Callable[[int, Any], object]) -> Iterator[None]:
    previous = {}
    try:
        with suppress(ValueError):  # only the main thread may handle signals
            for number in numbers:
                previous[number] = signal.signal(number, handler)
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)


def _stop_signals() -> list[int]:
    """Those that ask a program to stop, less any that it was told to ignore, as by nohup."""
    if in_browser():
        return []
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)]
    return [number for number in numbers if signal.getsignal(number) not in (signal.SIG_IGN, None)]


@contextmanager
def stops_as_interrupts() -> Iterator[None]:
    """Make a kill or a closed terminal raise KeyboardInterrupt, and so clean up as Ctrl-C does."""
    usual_hook = sys.unraisablehook

    def raise_again(unraisable: Any) -> None:
        # Python drops an interrupt that lands in a __del__, and Amaranth runs many of those.
        if unraisable.exc_type is KeyboardInterrupt and not in_browser():
            from _thread import interrupt_main
            from threading import Timer

            Timer(0.01, interrupt_main, [signal.SIGTERM]).start()
        else:
            usual_hook(unraisable)

    sys.unraisablehook = raise_again
    try:
        with _handling(_stop_signals(), signal.default_int_handler):
            yield
    finally:
        sys.unraisablehook = usual_hook


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C and its like until the block ends."""
    held: list[int] = []
    handled = [number for number in _stop_signals() if callable(signal.getsignal(number))]
    try:
        with _handling(handled, lambda number, _: held.append(number)):
            yield
    finally:
        if held:
            signal.raise_signal(held[0])


def try_lock(file: IO[Any]) -> bool:
    """Lock `file` until it is closed. False if another holds it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except (ImportError, OSError):
        pass  # Some network file systems have no locks. Work may then be done twice.
    return True


def user_cache() -> Path:
    """The folder in which programs keep their caches."""
    if chosen := os.environ.get("XDG_CACHE_HOME"):
        return Path(chosen)
    if sys.platform == "win32" and (local := os.environ.get("LOCALAPPDATA")):
        return Path(local)
    return Path.home() / ".cache"


def private_folder(parent: Path, name: str) -> Path | None:
    """A lasting folder in a shared place, or None if another user could have written to it."""
    if not hasattr(os, "getuid"):  # on Windows, each user has a temporary folder
        (parent / name).mkdir(exist_ok=True)
        return parent / name
    folder = parent / f"{name}-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    return folder if found.st_uid == os.getuid() and not found.st_mode & 0o022 else None


def own_group() -> dict[str, Any]:
    """Options for Popen that let `kill_group` reach the program's children too."""
    return {"start_new_session": True} if hasattr(os, "setsid") else {}


def kill_group(pid: int) -> None:
    import subprocess

    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(pid, signal.SIGKILL)
        else:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)


def group_memory(pid: int) -> int:
    """The resident bytes of a program and its children, or 0 where that cannot be learnt."""
    import subprocess

    if sys.platform == "linux":
        pages = 0
        for name in filter(str.isdigit, os.listdir("/proc")):
            with suppress(OSError):
                if os.getpgid(int(name)) == pid:
                    pages += int(Path("/proc", name, "statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE")
    try:
        table = subprocess.check_output(["ps", "-A", "-o", "pgid=", "-o", "rss="], text=True)
    except (OSError, subprocess.CalledProcessError):
        return 0
    rows = map(str.split, table.splitlines())
    return 1024 * sum(int(kibibytes) for group, kibibytes in rows if int(group) == pid)


def address_space_limit() -> int | None:
    """The bytes that `ulimit -v` allows a process, if it is set."""
    try:
        import resource
    except ImportError:
        return None
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def path_entry(name: str, program: str, folder: Path) -> Path:
    """A folder for PATH in which `name` runs `program`. It may be `folder`, with a new script."""
    if sys.platform == "win32":
        return Path(program).parent
    # A link would mislead those programs that are scripts, and look for their files beside them.
    (folder / name).write_text(f'#!/bin/sh\nexec {shlex.quote(program)} "$@"\n')
    (folder / name).chmod(0o755)
    return folder
