"""Run outside programs within limits of time and memory, and leave none behind."""

import os
import signal
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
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

_MEMORY_POLL_SECONDS = 0.1
_LINES_SHOWN = 20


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
        lines = [" ".join(" ".join(after[start:]).split())]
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
def _memory_capped(process: "Popen[bytes]", program: str | Path, limit: int) -> Iterator[None]:
    """Watch what is resident. A cap on address space would stop wasmtime, which reserves 4 GiB."""
    from threading import Event, Thread

    finished, exceeded = Event(), Event()

    def watch() -> None:
        while not finished.wait(_MEMORY_POLL_SECONDS):
            if group_memory(process.pid) > limit:
                exceeded.set()
                _stop(process)
                return

    Thread(target=watch, daemon=True).start()
    try:
        yield
    except Exception:
        if not exceeded.is_set():  # else it only follows from the program's sudden end
            raise
    finally:
        finished.set()
    if exceeded.is_set():
        raise _exceeded(program, "memory", limit)


@contextmanager
def started(
    command: Sequence[str | Path], *, memory: int | None = None, **options: Any
) -> Iterator["Popen[bytes]"]:
    """Start a program, with Popen's `options`. It and its children stop when the block is left.

    If together they come to hold over `memory` bytes, they are stopped then, and the block ends in
    `LimitExceeded`. On Windows, memory is not watched.
    """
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
        if memory is not None:
            cleanup.enter_context(_memory_capped(process, command[0], memory))
        yield process


def run_tool(
    command: Sequence[str | Path],
    folder: Path,
    *,
    timeout: float | None = None,
    memory: int | None = None,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Run a program in `folder` and return what it printed, or raise `ToolFailed`.

    Past `timeout` seconds or `memory` bytes, it is stopped with `LimitExceeded`.
    The YoWASP tools cannot see the system's temporary folder, so give them relative paths.
    """
    import subprocess

    with (
        scratch_folder() as scratch,  # so that a stopped tool leaves no temporary files either
        started(
            command,
            memory=memory,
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
