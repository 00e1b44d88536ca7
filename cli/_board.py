"""hashfab board"""

import argparse
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hashfab.boards import BOARDS, Bitstream, Board, find_board
from hashfab.boards.host import require_programmer
from hashfab.golden.errors import InputError
from hashfab.sim.board import FOLDER, build_bitstreams

from ._board_run import add_run_arguments, run_on_board
from ._progress import progress
from .commands import Parser

HAS_SUBCOMMANDS = True


def _list(args: argparse.Namespace) -> int:
    if args.json:
        facts = ("name", "chip", "clock_mhz", "programmer", "cores")
        print(json.dumps([{fact: getattr(b, fact) for fact in facts} for b in BOARDS], indent=2))
        return 0
    rows = [(b.name, b.chip, f"{b.clock_mhz:g}", b.programmer, " ".join(b.cores)) for b in BOARDS]
    for row in [("Board", "Chip", "MHz", "Programmer", "Cores"), *rows]:
        print("{:<16}{:<14}{:>3}  {:<16}{}".format(*row))
    return 0


def _add_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", default=FOLDER, metavar="FOLDER", help=f"for bitstreams ({FOLDER})"
    )


def _add_build_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("boards", nargs="*", metavar="BOARD", help="from `hashfab board list`")
    parser.add_argument("--all", action="store_true", help="every listed board")
    _add_folder(parser)


def _add_load_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("board", metavar="BOARD", help="from `hashfab board list`")
    parser.add_argument(
        "arguments",
        nargs="*",
        default=[],
        metavar="ARGUMENT",
        help="after --, the programmer's arguments in place of its usual ones, as in "
        "`-- -b ecpix5_r03`; the bitstream's path is added",
    )
    _add_folder(parser)


def _report(bitstream: Bitstream) -> dict[str, object]:
    board = bitstream.board
    cells = {kind: {"used": used, "of": total} for kind, (used, total) in bitstream.cells.items()}
    figures = {name: getattr(bitstream, name) for name in ("size", "fmax_mhz", "clock_mhz")}
    place = {"board": board.name, "chip": board.chip, "path": str(bitstream.path)}
    return {**place, **figures, "cells": cells, "rebuilt": bitstream.rebuilt}


def _built(boards: Sequence[Board], folder: str) -> list[Bitstream]:
    with progress(f"building {', '.join(board.name for board in boards)}"):
        return build_bitstreams(boards, folder)


def _print_bitstreams(bitstreams: list[Bitstream], *, as_json: bool) -> None:
    reports = [_report(bitstream) for bitstream in bitstreams]
    print(json.dumps(reports, indent=2) if as_json else "\n".join(map(str, bitstreams)))


def _build(args: argparse.Namespace) -> int:
    if bool(args.boards) == args.all:
        names = ", ".join(board.name for board in BOARDS)
        raise InputError(f"give either --all or some of the boards: {names}")
    boards = [find_board(name) for name in args.boards] or BOARDS
    _print_bitstreams(_built(boards, args.output), as_json=args.json)
    return 0


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """Keep what a child prints out of our report."""
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def _load(args: argparse.Namespace) -> int:
    board = find_board(args.board)
    if args.arguments and "--" not in args.rest:
        raise InputError("name one board, and put any arguments for its programmer after --")
    require_programmer(board)  # before a build that may take minutes
    bitstreams = _built([board], args.output)
    with _output_to_stderr():
        bitstreams[0].load(args.arguments)
    _print_bitstreams(bitstreams, as_json=args.json)
    return 0


_ACTIONS = {
    "list": ("list the boards and their cores", None, _list),
    "build": ("build bitstreams, unless they are up to date", _add_build_arguments, _build),
    "load": ("build a bitstream and run the board's programmer", _add_load_arguments, _load),
    "run": ("ask a board, and compare with the golden model", add_run_arguments, run_on_board),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # argparse's subcommands allow no option between positionals, as in `run ALGO --port P FILE`.
    summaries = "; ".join(f"{name}: {summary}" for name, (summary, *_) in _ACTIONS.items())
    parser.add_argument("action", choices=_ACTIONS, metavar="ACTION", help=summaries)
    rest = parser.add_argument(
        "rest", nargs=argparse.REMAINDER, metavar="...", help="see `hashfab board ACTION --help`"
    )
    rest.required = False


def run(args: argparse.Namespace) -> int:
    summary, add_own_arguments, act = _ACTIONS[args.action]
    parser = Parser(prog=f"hashfab board {args.action}", description=summary)
    if add_own_arguments:
        add_own_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    return act(parser.parse_intermixed_args(args.rest, args))
