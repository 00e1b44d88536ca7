"""The commands, and the parser of each."""

import argparse
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

from hashfab.golden.errors import InputError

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
    "tools": "list the outside tools that were found, and how to get the rest",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message == "argument --text: expected one argument":
            message += "; join a text that starts with - to the option, as in --text=-a"
        raise InputError(f"{message} (see `{self.prog} --help`)")

    def print_help(self, file: Any = None) -> None:
        print(self.format_help(), end="", file=file)  # argparse's own hides a failure to write


def command_module(name: str) -> ModuleType:
    return import_module(f"{__package__}._{name}")


def parser_for(name: str) -> Parser:
    """The parser of `hashfab NAME`."""
    parser = Parser(prog=f"hashfab {name}", description=COMMANDS[name])
    command_module(name).add_arguments(parser)
    return parser
