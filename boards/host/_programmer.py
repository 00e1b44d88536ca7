"""Run a board's programmer: as its Amaranth platform would, or with the user's own arguments."""

import codecs
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from threading import Lock, get_ident
from typing import Any

from amaranth.build.run import LocalBuildProducts

from hashfab.boards.board_list import Board
from hashfab.golden.errors import InputError, ToolError
from hashfab.toolchain import locate_tool, started, tool_variable, tool_version, version_number

_LINES_SHOWN = 5
# The first release of its programmer that knows a board, by the module of the board's platform.
_FIRST_KNOWN = {"amaranth_boards.icepi_zero": "1.0"}
_loading = Lock()


def require_programmer(board: Board) -> str:
    try:
        return locate_tool(board.programmer)
    except ToolError:
        raise ToolError(
            f"cannot find {board.programmer} to load the {board.name}: "
            f"install {board.programmer}, or set {tool_variable(board.programmer)} to its path"
        ) from None


def _age_note(board: Board) -> str:
    needed = _FIRST_KNOWN.get(board.platform.partition(":")[0])
    found = version_number(tool_version(board.programmer)) if needed else ()
    if needed and () < found < version_number(needed):
        own = ".".join(map(str, found))
        return f"\nThe {board.name} needs {board.programmer} {needed} or later, and this is {own}."
    return ""


def _run(board: Board, command: Sequence[Any], **options: Any) -> None:
    """What the programmer prints goes to standard error as it comes, and into any error."""
    program, *arguments = map(str, command)
    if program == board.programmer:
        program = require_programmer(board)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    decode, printed = codecs.getincrementaldecoder("utf-8")("replace").decode, ""
    # It keeps the terminal, on which a wrapper may ask for sudo's password.
    with started([program, *arguments], start_new_session=False, **pipes | options) as process:
        while process.stdout and (chunk := process.stdout.read1()):  # type: ignore[attr-defined]
            printed += (text := decode(chunk))
            print(text, end="", file=sys.stderr, flush=True)
        process.wait()
    if process.returncode:
        shown = shlex.join([Path(program).name, *arguments])
        lines = [line for line in printed.splitlines() if line.strip()][-_LINES_SHOWN:]
        heading = f"`{shown}` failed with exit code {process.returncode}{':' * bool(lines)}"
        raise ToolError("\n".join([heading, *lines]) + _age_note(board))


@contextmanager
def _commands_given_to(run: Callable[..., None]) -> Iterator[None]:
    """A platform keeps its programmer's command to itself, and hands it straight to check_call."""
    with _loading:
        original, loader = subprocess.check_call, get_ident()

        def check_call(command: Any, *rest: Any, **options: Any) -> int:
            if get_ident() != loader or isinstance(command, str):
                return original(command, *rest, **options)
            run(command, **options)
            return 0

        subprocess.check_call = check_call  # type: ignore[assignment]
        try:
            yield
        finally:
            subprocess.check_call = original


def program(board: Board, bitstream: Path, arguments: Sequence[str]) -> None:
    if isinstance(arguments, str):
        raise InputError(f"give the programmer's arguments as a list: {shlex.split(arguments)}")
    programmer = require_programmer(board)
    if not bitstream.is_file():
        raise InputError(f"{bitstream} is gone: build the {board.name} again")
    if arguments:
        _run(board, [programmer, *arguments, bitstream.absolute()])
        return
    products = LocalBuildProducts(bitstream.parent)
    try:
        with _commands_given_to(partial(_run, board)):
            board._new_platform().toolchain_program(products, bitstream.stem)
    except NotImplementedError:
        raise InputError(
            f"the platform of the {board.name} has no way to load it: "
            f"give the arguments for {board.programmer}"
        ) from None
    except (OSError, subprocess.CalledProcessError) as error:
        raise ToolError(f"cannot load the {board.name}: {error}") from None
