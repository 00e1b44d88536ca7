"""Run outside programs within limits of time and memory, and leave none behind."""

import os
import re
import signal
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from hashfab.golden.errors import ToolError

from ._folders import scratch_folder
from ._jobs import on_cancel
from ._platform import group_memory, interrupts_held, kill_group, own_group
from ._wheels import launch

if TYPE_CHECKING:  # subprocess and threading are imported only when a program is run
    from subprocess import Popen

_POLL_SECONDS = 0.1
_LINES_SHOWN = 20
_caps: ContextVar[tuple[float | None, int | None]] = ContextVar("caps", default=(None, None))


class ToolFailed(ToolError):
    """A program ended with an error. `output` is all that it printed."""

    output = ""


class LimitExceeded(ToolError):
    """A program was stopped because `resource` ran out."""

    resource: Literal["time", "memory"]


def _exceeded(program: str | Path, resource: Literal["time", "memory"], limit: float) -> ToolError:
    amount = f"{limit:g} s" if resource == "time" else f"{limit / 2**20:.0f} MiB of memory"
    error = LimitExceeded(f"{Path(program).name} took over {amount}")
    error.resource = resource
    return error


def failure(program: str | Path, output: str, code: int | None = None) -> ToolFailed:
    """The error for a program that printed `output`, and ended with `code`."""
    lines = output.strip().splitlines()
    if "Traceback (most recent call last):" in lines:
        # The program is in Python. Its last words say what went wrong, and its stack does not.
        frames = [number for number, line in enumerate(lines) if line.startswith('  File "')]
        after = lines[max(frames, default=0) + 1 :]
        start = next((n for n, line in enumerate(after) if not line.startswith(" ")), 0)
        words = " ".join(" ".join(after[start:]).split())
        lines = [re.sub(r"error while executing at wasm backtrace:.*Caused by: ", "", words)]
    if code is not None and code < 0:
        lines.append(f"stopped by signal {-code} ({signal.strsignal(-code)})")
    lines = lines[-_LINES_SHOWN:] or [f"exit code {code}"]
    gap = "\n" if len(lines) > 1 else " "
    error = ToolFailed(f"{Path(program).name} failed:{gap}" + "\n".join(lines))
    error.output = output
    return error


def _stop(process: "Popen[bytes]") -> None:
    if process.poll() is None:
        kill_group(process.pid)
        process.kill()


def _finish(process: "Popen[bytes]") -> None:
    with interrupts_held():
        _stop(process)
        with suppress(OSError), process:
            pass


@contextmanager
def capped(*, seconds: float | None = None, memory: int | None = None) -> Iterator[None]:
    """Limit each program that is started in the block, in place of any limits outside it.

    One that runs for over `seconds`, or with its children holds over `memory` bytes, is stopped,
    and its `started` block ends in `LimitExceeded`. On Windows, memory is not watched.
    """
    outer = _caps.set((seconds, memory))
    try:
        yield
    finally:
        _caps.reset(outer)


@contextmanager
def _watched(
    process: "Popen[bytes]", program: str | Path, seconds: float | None, memory: int | None
) -> Iterator[None]:
    """Watch what is resident. A cap on address space would stop wasmtime, which reserves 8 GiB."""
    from threading import Event, Thread

    finished, start = Event(), time.monotonic()
    exceeded: list[ToolError] = []

    def watch() -> None:
        while not (exceeded or finished.wait(_POLL_SECONDS)) and process.poll() is None:
            if memory is not None and group_memory(process.pid) > memory:
                exceeded.append(_exceeded(program, "memory", memory))
            elif seconds is not None and time.monotonic() - start > seconds:
                exceeded.append(_exceeded(program, "time", seconds))
        if exceeded:
            _stop(process)

    Thread(target=watch, daemon=True).start()
    try:
        yield
    except Exception:
        if not exceeded:  # else it only follows from the program's sudden end
            raise
    finally:
        finished.set()
    if exceeded:
        raise exceeded[0]


@contextmanager
def started(command: Sequence[str | Path], **options: Any) -> Iterator["Popen[bytes]"]:
    """Start a program, with Popen's `options`. It and its children stop when the block is left."""
    import subprocess

    arguments, variables = launch(command, options.pop("env", None) or os.environ)
    with ExitStack() as cleanup:
        # An interrupt inside Popen would leave a program running that nothing knows of.
        with interrupts_held():
            try:
                process = subprocess.Popen(arguments, env=variables, **own_group() | options)
            except OSError as error:
                raise ToolError(f"cannot run {command[0]}: {error.strerror}") from None
            cleanup.callback(_finish, process)
        cleanup.enter_context(on_cancel(partial(_stop, process)))
        if _caps.get() != (None, None):
            cleanup.enter_context(_watched(process, command[0], *_caps.get()))
        yield process


def run_tool(
    command: Sequence[str | Path],
    folder: Path,
    *,
    timeout: float | None = None,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Run a program in `folder` and return what it printed, or raise `ToolFailed`.

    Past `timeout` seconds, it is stopped with `LimitExceeded`.
    The YoWASP tools cannot see the system's temporary folder, so give them relative paths.
    """
    import subprocess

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
            raise _exceeded(command[0], "time", timeout or 0) from None
    if process.returncode:
        raise failure(command[0], output, process.returncode)
    return output
