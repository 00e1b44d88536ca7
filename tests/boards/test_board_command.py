import json
import zlib
from pathlib import Path

import pytest
import wire
from cable import plugged_in, terminal, through

from hashfab.boards import BOARDS, Bitstream
from hashfab.cli import _board, main
from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.bloom_parameters import BloomParameters


@pytest.fixture
def run(hashfab, board):
    """`hashfab board run` on a serial device, with the simulated board behind it."""
    with plugged_in(through(board)) as device:
        yield lambda algorithm, *rest: hashfab(
            "board", "run", algorithm, "--port", device, "--timeout", 30, *rest
        )


def answering(values):
    """A board with CRC-32 and the filter, that gives `values` to everything."""

    def answer(frame):
        tag, command = frame[1:3]
        description = bytes([1, 0b101, 0, 1, 4, 12]) + b"mock\x01"
        return wire.reply(tag, command, description if command == wire.INFO else values)

    return plugged_in(answer)


def test_list(hashfab):
    _, *rows = map(str.split, hashfab("board", "list").out.splitlines())
    assert rows[0][:5] == ["icebreaker", "iCE40UP5K", "12", "iceprog", "bloom"]
    listed = json.loads(hashfab("board", "list", "--json").out)
    assert [(row["name"], row["cores"]) for row in listed] == [(row[0], row[4:]) for row in rows]


def test_port_sim(hashfab):
    outcome = hashfab("board", "run", "crc-16-ansi", "--text", "123456789", "--port", "sim")
    assert (outcome.code, outcome.out, outcome.err) == (0, "bb3d  (text)\n", "")


def test_files_and_one_that_is_missing(run, tmp_path):
    (tmp_path / "a").write_bytes(b"Wikipedia")
    (tmp_path / "empty").touch()
    outcome = run("Adler32", tmp_path / "a", tmp_path / "gone", tmp_path / "empty")
    assert outcome.out == f"11e60398  {tmp_path}/a\n00000001  {tmp_path}/empty\n"
    assert (outcome.code, outcome.err) == (
        2,
        f"hashfab: {tmp_path}/gone: No such file or directory\n",
    )


def test_bits_that_make_whole_bytes(run):
    (result,) = json.loads(run("crc-32", "--bits", "10000110", "--json").out)
    assert int(result["value"], 16) == zlib.crc32(b"a")


def test_a_crc_given_by_its_parameters(run):
    line = "width=16 poly=0x8005 init=0 refin=true refout=true xorout=0"
    assert run(line, "--text", "123456789").out == "bb3d  (text)\n"


def test_bloom(run, tmp_path):
    (tmp_path / "add").write_text("192.0.2.7\n0x10\n")
    (tmp_path / "query").write_text("16\n17\n192.0.2.7\n")
    files = ["--add", tmp_path / "add", "--query", tmp_path / "query"]
    assert run("bloom", *files).out == "present  16\nabsent   17\npresent  192.0.2.7\n"
    (tmp_path / "add").write_text("b\n")
    (tmp_path / "query").write_text("10\nB\n")
    assert json.loads(run("bloom", *files, "--hex-keys", "--json").out)["answers"] == [
        {"input": "10", "key": 16, "present": False},
        {"input": "B", "key": 11, "present": True},
    ]


def test_a_saved_filter_is_not_taken_for_keys(refused, tmp_path):
    (saved := tmp_path / "saved").write_bytes(BloomModel(BloomParameters()).contents.to_bytes())
    arguments = ["bloom", "--add", saved, "--query", saved, "--port", "sim"]
    assert "holds a saved filter: give a board keys" in refused("board", "run", *arguments)


def test_a_wrong_answer_is_never_printed_as_a_result(hashfab, tmp_path):
    with answering(b"\1\0\0\0") as device:
        outcome = hashfab("board", "run", "crc-32", "--text", "123456789", "--port", device)
    assert (outcome.code, outcome.out) == (1, "")
    assert "gave 00000001" in outcome.err
    assert "golden model gives cbf43926" in outcome.err

    (keys := tmp_path / "keys").write_text("5\n")
    with answering(b"\0") as device:
        outcome = hashfab("board", "run", "bloom", "--add", keys, "--query", keys, "--port", device)
    assert (outcome.code, outcome.out) == (1, "")
    assert "found 0x5 absent" in outcome.err


def test_a_core_that_the_board_lacks_is_refused_once(refused):
    with answering(b"") as device:
        message = refused("board", "run", "md5", __file__, __file__, "--port", device)
    assert message.lower() == "hashfab: the mock has no core for md5: it has bloom, crc-32-ieee\n"


def test_a_silent_board(refused):
    with terminal() as (device, _):
        arguments = ["crc-32", "--text", "a", "--port", device, "--timeout", 0.01]
        assert "stayed silent for 6 tries of 0.01 s" in refused("board", "run", *arguments)


def test_a_port_that_is_missing_or_is_a_file(refused, tmp_path):
    arguments = ["board", "run", "crc-32", "--text", "a", "--port", tmp_path / "port"]
    assert "port: No such file or directory; plug the board in" in refused(*arguments)
    (tmp_path / "port").write_text("precious")
    assert "it is not a serial port" in refused(*arguments)
    assert (tmp_path / "port").read_text() == "precious"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "required: ACTION (see"),
        ("flash", "invalid choice: 'flash'"),
        ("build", "either --all or some of the boards: icebreaker, "),
        ("build icestick --all", "either --all or"),
        ("build icestick nano", "unknown board 'nano'; the boards are icebreaker, icestick, "),
        ("load nano", "unknown board 'nano'"),
        ("load icestick icebreaker", "name one board"),
        ("run crc-32 --text a", "required: --port"),
        ("run crc-32 --port sim", "no input"),
        ("run crc-33 --text a --port sim", "unknown algorithm"),
        ("run crc-32 --text a --port sim:nano", "unknown board 'nano'"),
        ("run crc-32 --bits 101 --port sim", "whole bytes, not 3 bits"),
        ("run crc-32 --text a --add keys --port sim", "for bloom only"),
        ("run bloom --query keys --port sim", "--add FILE --query FILE"),
        ("run bloom --add - --query - --port sim", "standard input can be only one"),
    ],
)
def test_bad_input(refused, arguments, words):
    assert words in refused("board", *arguments.split())


def test_a_missing_tool_is_named_before_anything_is_built(refused, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ICEPROG", str(tmp_path / "none"))
    assert "install iceprog, or set ICEPROG" in refused("board", "load", "icestick")
    monkeypatch.setenv("YOSYS", str(tmp_path / "none"))
    assert "YOSYS is " in refused("board", "build", "icestick")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def prebuilt(monkeypatch, tmp_path):
    """Stands in for the builds, which test_bitstreams.py runs."""
    monkeypatch.chdir(tmp_path)

    def build(boards, folder):
        figures = {"size": 4, "cells": {"LUTs": (1, 2)}, "fmax_mhz": 120.5, "rebuilt": True}
        (tmp_path / "icestick.bin").write_text("bits")
        return [Bitstream(board=b, path=Path(folder, f"{b.name}.bin"), **figures) for b in boards]

    monkeypatch.setattr(_board, "build_bitstreams", build)


def test_build_all_reports_every_board(hashfab, prebuilt):
    printed = hashfab("board", "build", "--all").out
    assert printed.startswith(
        "icebreaker: build/boards/icebreaker.bin, 4 bytes\n"
        "  iCE40UP5K: 1 of 2 LUTs\n"
        "  Fmax 120.5 MHz, for a clock of 12 MHz\n"
    )
    assert printed.count("Fmax 120.5") == len(BOARDS)


def test_the_programmers_chatter_stays_out_of_the_report(prebuilt, program, monkeypatch, capfd):
    monkeypatch.setenv("ICEPROG", program("iceprog", 'cat "$1"'))
    assert main(["board", "load", "icestick", "-o", ".", "--json"]) == 0
    out, err = capfd.readouterr()
    assert (json.loads(out)[0]["path"], err) == ("icestick.bin", "bits")


@pytest.mark.parametrize("words", ["icestick -o . -- -d i:1 -o 4", "-o . icestick -- -d i:1 -o 4"])
def test_what_follows_two_dashes_goes_to_the_programmer(
    hashfab, prebuilt, program, monkeypatch, tmp_path, words
):
    monkeypatch.setenv("ICEPROG", program("iceprog", 'echo "$@"'))
    outcome = hashfab("board", "load", *words.split())
    assert (outcome.code, outcome.err) == (0, f"-d i:1 -o 4 {tmp_path}/icestick.bin\n")
