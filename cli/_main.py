"""Find the command, run it, and turn its errors into one message and an exit code."""

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from importlib import import_module
from typing import TextIO

from hashfab.golden.errors import HashfabError, InputError, MismatchError

from .commands import COMMANDS, Parser, command_module, parser_for

# These start no program and write no file, so a kill needs no cleaning up, and they start sooner.
_LEAVE_NOTHING = {"list", "sum", "identify", "strength"}
# As a shell reports SIGINT and SIGPIPE.
_INTERRUPTED, _BROKEN_PIPE = 130, 141
_DEBUG = "HASHFAB_DEBUG"


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print("hashfab", import_module("importlib.metadata").version("hashfab"))
        parser.exit()


def _run(argv: Sequence[str]) -> int:
    if argv and argv[0] in COMMANDS:
        name, *arguments = argv
        command, parser = command_module(name), parser_for(name)
        # Options may stand between positionals, except where argparse cannot allow it.
        nested = getattr(command, "HAS_SUBCOMMANDS", False)
        parse = parser.parse_args if nested else parser.parse_intermixed_args
        return command.run(parse(arguments))

    parser = Parser(prog="hashfab", description="CRC and hash hardware, and its golden models.")
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(argv)
    raise InputError("the command must come first (see `hashfab --help`)")


def _say(message: object) -> None:
    with suppress(OSError):  # the terminal may be gone, or the disk full
        print(f"hashfab: {message}", file=sys.stderr, flush=True)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    _say(f"warning: {message}")


def _flush(stream: TextIO) -> OSError | None:
    """What cannot be written is dropped, or Python would try again at exit, and exit 120."""
    try:
        stream.flush()
    except OSError as error:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None


def _report(error: BaseException) -> int:
    """Say what went wrong, and return the exit code."""
    if os.environ.get(_DEBUG):
        import_module("traceback").print_exception(error)
    match error:
        case BrokenPipeError():  # the reader has gone, as in `hashfab list | head`
            return _BROKEN_PIPE
        case KeyboardInterrupt():
            _say("interrupted")
            return _INTERRUPTED
        case HashfabError():
            _say(error)
        case OSError():
            _say(f"{f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        case MemoryError():
            _say("out of memory")
        case _:
            words = str(error).strip().rpartition("\n")[2].strip()
            _say(f"unexpected {type(error).__name__}: {words} (set {_DEBUG}=1 to see where)")
    return 1 if isinstance(error, MismatchError) else 2


def _stoppable(argv: Sequence[str]) -> AbstractContextManager[None]:
    if argv and argv[0] in COMMANDS.keys() - _LEAVE_NOTHING:
        from hashfab.toolchain import stops_as_interrupts

        return stops_as_interrupts()
    return nullcontext()


def _run_to_the_end(argv: Sequence[str]) -> int:
    """Run the command, and write out all that it printed."""
    try:
        with _stoppable(argv):
            return _run(argv)
    finally:
        lost = _flush(sys.stdout)
        if lost and not isinstance(sys.exception(), KeyboardInterrupt):
            raise OSError(lost.errno, lost.strerror, "standard output")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 if all is well, 1 on a mismatch, and 2 on any other failure.

    `argv` is the arguments after the program's name; by default, the process's own.
    """
    # A stream is None if the program was started with it closed.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a character
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            code = _run_to_the_end(sys.argv[1:] if argv is None else argv)
        except (Exception, KeyboardInterrupt) as error:
            # What was left half done must go quietly: Amaranth warns of each design never used.
            warnings.simplefilter("ignore")
            code = _report(error)
        if code:
            gc.collect()
    _flush(sys.stderr)
    return code
