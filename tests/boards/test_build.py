"""The board list, and all of a build that needs no synthesis."""

import json
from dataclasses import replace

import pytest

from hashfab.boards import BOARDS, Bitstream, Board, find_board
from hashfab.boards.gateware._flow import plan_build
from hashfab.boards.host._bitstream import save, saved
from hashfab.golden.errors import InputError, ToolError

STICK = find_board("icestick")


def test_each_family_has_three_boards():
    chips = [board.chip for board in BOARDS]
    assert sum(chip.startswith("iCE40") for chip in chips) >= 3
    assert sum(chip.startswith("LFE5") for chip in chips) >= 3


def test_a_name_is_found_in_any_case_and_punctuation():
    assert find_board("ULX3S_25F").name == "ulx3s-25f"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cores": ()}, "cores must be some of bloom, "),
        ({"cores": ("md5",)}, "cores must be some of"),
        ({"cores": ("bloom", "bloom")}, "once each"),
        ({"name": "../up"}, "name must be"),
        ({"name": "v1.0"}, "name must be"),
        ({"platform": "amaranth_boards.icestick:Other"}, "there is no amaranth_boards.icestick"),
        ({"platform": "amaranth_boards.arty_a7:ArtyA7_35Platform"}, "not a platform for an iCE40"),
        ({"platform": "amaranth_boards.tinyfpga_bx:TinyFPGABXPlatform"}, "uart#0 does not exist"),
        ({"led": ("led", 9)}, "led#9 does not exist"),
        ({"led": ("led", 0, "g")}, "is not one LED"),
    ],
)
def test_an_entry_that_cannot_be_built_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        plan_build(replace(STICK, **changes))


def test_a_new_board_takes_one_entry():
    board = Board(
        name="icesugar",
        platform="amaranth_boards.icesugar:ICESugarPlatform",
        programmer="icesprog",
        cores=("crc-32-ieee",),
    )
    assert "--up5k" in plan_build(board).commands[1]


def test_the_users_own_tools_are_run_and_count_as_a_change(program, monkeypatch, tmp_path):
    plan, fingerprints = plan_build(replace(STICK, cores=("crc-16-ansi",))), set()
    for number, (yosys, nextpnr) in enumerate([(1, 1), (1, 2), (2, 2)]):
        script = f"echo Yosys {yosys}; echo mine > netlist.v"
        monkeypatch.setenv("YOSYS", program(f"yosys{number}", script))
        monkeypatch.setenv("NEXTPNR_ICE40", program(f"nextpnr{number}", f"echo nextpnr {nextpnr}"))
        fingerprints |= {plan.fingerprint(), plan_build(plan.board).fingerprint()}
    assert len(fingerprints) == 3
    assert plan_build(replace(STICK, cores=("adler-32",))).fingerprint() not in fingerprints
    assert plan.synthesise(tmp_path) == "mine\n"


def test_timing_is_judged_before_it_is_rounded(program, monkeypatch, tmp_path):
    report = {"fmax": {"clk": {"achieved": 11.99}}, "utilization": {}}
    script = f"echo '{json.dumps(report)}' > report.json"
    monkeypatch.setenv("NEXTPNR_ICE40", program("nextpnr", script))
    with pytest.raises(ToolError, match=r"icestick misses timing: Fmax is 11\.99 MHz"):
        plan_build(replace(STICK, cores=("crc-16-ansi",))).route(tmp_path)


@pytest.fixture
def bitstream(tmp_path):
    figures = {"size": 4, "cells": {"LUTs": (1, 2)}, "fmax_mhz": 50.5}
    bitstream = Bitstream(board=STICK, path=tmp_path / "icestick.bin", rebuilt=False, **figures)
    save(bitstream, {".bin": b"bits", ".svf": b"vectors"}, "design")
    return bitstream


def test_a_saved_bitstream_stands_for_its_own_design_only(bitstream):
    assert saved(STICK, bitstream.path, "design") == bitstream
    assert saved(STICK, bitstream.path, "another design") is None


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        (".bin", b"bots"),
        (".bin", None),
        (".svf", b""),
        (".json", None),
        (".json", b"{"),
        (".json", b"[]"),
    ],
)
def test_a_corrupted_bitstream_is_built_again(bitstream, suffix, content):
    corrupted = bitstream.path.with_suffix(suffix)
    corrupted.unlink() if content is None else corrupted.write_bytes(content)
    assert saved(STICK, bitstream.path, "design") is None


def test_a_read_only_file_keeps_every_file_of_the_earlier_build(bitstream):
    bitstream.path.with_suffix(".svf").chmod(0o444)
    with pytest.raises(InputError, match=r"icestick\.svf: it is read-only"):
        save(bitstream, {".bin": b"new", ".svf": b"new"}, "another design")
    assert saved(STICK, bitstream.path, "design") == bitstream
