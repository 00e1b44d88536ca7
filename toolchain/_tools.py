"""Find and run outside programs, and leave none behind."""

import fcntl
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import Event, Timer, current_thread, main_thread
from typing import Any, TypeVar

from hashfab.golden.errors import ToolError

Item = TypeVar("Item")
Result = TypeVar("Result")

_running: set[subprocess.Popen[bytes]] = set()
_interrupted = Event()


def missing_extra(what: str, extra: str) -> ToolError:
    return ToolError(
        f"{what} is not installed: run `pip install '.[{extra}]'` in a clone of hashfab"
    )


def cache_folder(name: str) -> Path:
    """A folder for what is slow to make and safe to delete."""
    root = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    folder = Path(root, "hashfab", name)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="hashfab-") as folder:
        yield Path(folder)


@contextmanager
def exclusively(name: str) -> Iterator[None]:
    """Hold a lock that other threads and other hashfab commands respect."""
    with open(cache_folder("locks") / name, "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def which(program: str) -> str | None:
    """Look beside this Python first, so that its environment need not be activated."""
    found = shutil.which(program, path=sysconfig.get_path("scripts")) or shutil.which(program)
    return found and os.path.abspath(found)


def _stop(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def _finish(process: subprocess.Popen[bytes]) -> None:
    _stop(process)
    _running.discard(process)
    with suppress(BrokenPipeError), process:
        pass


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C until the block ends."""
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    handlers = {n: signal.getsignal(n) for n in numbers if callable(signal.getsignal(n))}
    for number in handlers:
        signal.signal(number, lambda caught, _: held.append(caught))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])


@contextmanager
def started(command: Sequence[str | Path], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Start a program. It and its children are stopped when the block is left."""
    with ExitStack() as cleanup:
        # An interrupt inside Popen would leave a program running that nothing knows of.
        with _interrupts_held():
            try:
                process = subprocess.Popen(command, start_new_session=True, **options)
            except OSError as error:
                raise ToolError(f"cannot run {command[0]}: {error.strerror}") from None
            cleanup.callback(_finish, process)
            _running.add(process)
        if _interrupted.is_set():
            raise KeyboardInterrupt
        yield process


def failure(program: str | Path, output: str) -> ToolError:
    last_lines = "\n".join(output.strip().splitlines()[-20:])
    return ToolError(f"{Path(program).name} failed:\n{last_lines}")


def run_tool(
    command: Sequence[str | Path],
    folder: Path,
    *,
    timeout: float | None = None,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Run a program in `folder` and return what it printed.

    The YoWASP tools cannot see the system's temporary folder, so give them relative paths.
    """
    with (
        scratch_folder() as scratch,  # so that a stopped tool leaves no temporary files either
        started(
            command,
            cwd=folder,
            env={**os.environ, "TMPDIR": str(scratch), **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process,
    ):
        try:
            output = process.communicate(timeout=timeout)[0].decode(errors="replace")
        except subprocess.TimeoutExpired:
            raise ToolError(f"{Path(command[0]).name} took over {timeout:g} s") from None
    if process.returncode:
        raise failure(command[0], output or f"exit code {process.returncode}")
    return output


def fpga_tool(name: str) -> str:
    """The program for `name`, such as nextpnr-ice40: $NEXTPNR_ICE40 if set, else YoWASP's."""
    variable = name.upper().replace("-", "_")
    if chosen := os.environ.get(variable):
        if program := which(chosen):
            return program
        raise ToolError(f"{variable} is {chosen!r}, which is not a program: correct or unset it")
    program = which(f"yowasp-{name}")
    if program is None:
        raise missing_extra(f"yowasp-{name}", "fpga")
    if name.startswith(("yosys", "nextpnr")):
        _version(program)
    return program


@cache
def _version(program: str) -> str:
    # A YoWASP tool compiles itself at first use: let one job do so while the others wait.
    with exclusively(Path(program).name), scratch_folder() as folder:
        notice = f"hashfab: preparing {Path(program).name}; the first use takes a minute or two"
        slow = Timer(10, print, [notice], {"file": sys.stderr})
        slow.start()
        try:
            return run_tool([program, "-V"], folder).strip().rpartition("\n")[2]
        finally:
            slow.cancel()


def tool_version(name: str) -> str:
    return _version(fpga_tool(name))


def in_parallel(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Run jobs that mostly wait for tools, one on each core. A failure or Ctrl-C stops them all."""
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        return list(pool.map(job, items))
    except BaseException:
        _interrupted.set()
        for process in list(_running):
            _stop(process)
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        _interrupted.clear()
