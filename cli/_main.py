"""Find the command, run it, and turn its errors into one message and an exit code."""

import argparse
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from hashfab.golden.errors import HashfabError, InputError, MismatchError
from hashfab.toolchain import BROKEN_PIPE_EXIT, stops_as_interrupts

# Command NAME lives in _NAME.py, as `add_arguments(parser)` and `run(args) -> int`. Only the
# chosen one is imported, so the quick commands never pay for Amaranth.
COMMANDS = {
    "list": "list the algorithms",
    "sum": "compute a checksum with the golden model",
    "sim": "compute a checksum in simulated hardware",
    "export": "write a core as Verilog or VHDL",
    "synth": "measure a core's area and clock rate",
    "prove": "prove that a CRC core equals the golden model",
    "verify": "test your own HDL against the golden model",
    "identify": "find the algorithm behind captured frames",
    "strength": "find a CRC's Hamming distance at a message length",
    "board": "build, load and talk to an FPGA board",
    "lesson": "write the interactive lesson as one HTML page",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message == "argument --text: expected one argument":
            message += "; join a text that starts with - to the option, as in --text=-a"
        raise InputError(f"{message} (see `{self.prog} --help`)")


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print("hashfab", import_module("importlib.metadata").version("hashfab"))
        parser.exit()


def _run(argv: Sequence[str]) -> int:
    if argv and argv[0] in COMMANDS:
        name, *arguments = argv
        command = import_module(f"{__package__}._{name}")
        parser = Parser(prog=f"hashfab {name}", description=COMMANDS[name])
        command.add_arguments(parser)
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


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"hashfab: warning: {message}", file=sys.stderr)


def _fail(message: object, code: int) -> int:
    print(f"hashfab: {message}", file=sys.stderr)
    return code


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 if all is well, 1 on a mismatch, 2 on bad input or a bad tool.

    `argv` is the arguments after the program's name; by default, the process's own.
    """
    if sys.stdout is None:  # started with it closed
        sys.stdout = io.StringIO()
    try:
        with stops_as_interrupts(), warnings.catch_warnings():
            warnings.showwarning = _show_warning
            code = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return code
    except MismatchError as error:
        return _fail(error, 1)
    except HashfabError as error:
        return _fail(error, 2)
    except BrokenPipeError:
        # The reader has gone, as in `hashfab list | head`; Python's last flush must not complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE_EXIT
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", 2)
    except KeyboardInterrupt:
        return _fail("interrupted", 128 + signal.SIGINT)
