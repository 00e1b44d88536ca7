# amaranth: UnusedElaboratable=no
"""The link options and --match on the command line, and what is refused."""

import json
import re
import shlex
import zlib

import pytest

from hashfab.golden.errors import InputError
from hashfab.rtl import ChecksumCheck, ChecksumStream


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--role append --pad -1", "pad must be 0 to 65536 bytes, not -1"),
        ("--role stream --skip 65537", "skip must be 0 to 65536 bytes"),
        ("--role check --drop 0", "drop must be 1 to 65536 bytes"),
        ("--role check --drop 99999999999999999999", "drop must be 1 to 65536 bytes"),
        ("--role check --id-width 257", "id width must be 0 to 256 bits"),
        ("--role check --pad 60 --drop 59", "every packet would be dropped"),
        ("--role append --skip 8 --mask 7:ffff", "inside the 8 skipped bytes"),
        ("--role append --mask 65535:ffff", "within bytes 0 to 65535"),
        ("--role append --mask=-1:ff", "within bytes 0 to 65535"),
        ("--role append --mask 1:f", "OFFSET:HEX in whole bytes"),
        ("--role append --mask ff", "OFFSET:HEX in whole bytes"),
        (f"--role append --mask 0:{'f' * 514}", "at most 256 bytes"),
        ("--role stream --pad 60", "role stream has no option pad: it is for append, check"),
        ("--role append --drop 64", "role append has no option drop: it is for check"),
        ("--role engine --skip 1", "role engine has no option skip"),
        ("--role step --user-width 1", "role step has no option user-width"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_options_are_refused_with_the_cause(refused, options, cause):
    for command in "export", "sim --text a", "synth --device ice40":
        name, *rest = command.split()
        assert cause in refused(name, "crc-32", *options.split(), *rest)


def test_a_bloom_unit_takes_no_link_option(refused):
    assert "--skip" in refused("export", "bloom", "--skip", "1")


@pytest.mark.parametrize(
    "options", [{"skip": 1.5}, {"skip": True}, {"mask": {1: 255}}, {"mask": 1}]
)
def test_python_refuses_the_wrong_type(options):
    with pytest.raises(InputError, match=r"skip must be|a mask is"):
        ChecksumStream("crc-32", **options)


def test_check_of_a_crc_of_odd_bits_points_to_match(refused):
    assert "--match" in refused("sim", "crc-5/usb", "--role", "check", "--hex", "0b20")


def test_match_gives_its_verdict_in_text_and_json(hashfab):
    token = "sim", "crc-5/usb", "--match", "--hex"
    assert hashfab(*token, "0b21").out.endswith("(hex)  no match\n")
    verdicts = [json.loads(hashfab(*token, frame, "--json").out) for frame in ("0b20", "0b21")]
    assert [result["match"] for (result,) in verdicts] == [True, False]


def test_sim_picks_a_role_that_can_skip_and_mask(hashfab):
    outcome = hashfab("sim", "crc-32", "--skip", 2, "--mask", "3:20", "--text", "..aBc")
    assert outcome.out == f"{zlib.crc32(b'abc'):08x}  (text)\n"


def test_sim_says_which_frames_were_dropped(hashfab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, frame in {"good": "02074112", "damaged": "02064112"}.items():
        (tmp_path / name).write_bytes(bytes.fromhex(frame))
    outcome = hashfab("sim", "modbus", "--role", "check", "--drop", 8, "damaged", "good")
    assert (outcome.code, outcome.out) == (1, "bad  damaged\nok  good\n")


def test_an_export_has_the_ports_and_the_command_that_makes_it_again(hashfab):
    options = "--role check --resumable --pad 4 --skip 1 --mask 2:0f --mask 5:f0 --drop 9"
    options += " --user-width 2 --id-width 3 --dest-width 4"
    report = json.loads(hashfab("export", "crc-8/smbus", *options.split(), "--json").out)
    widths = {port["name"]: port["width"] for port in report["ports"]}
    expected = {"s_axis_tuser": 10, "m_axis_tuser": 2, "m_axis_tid": 3, "m_axis_tdest": 4}
    assert widths.items() >= (expected | {"dropped": 1}).items()
    command = re.search(r"Made by: +hashfab ((?:.+\n)+)", report["hdl"])[1]
    again = hashfab(*shlex.split(command.replace("\n//", " ")))
    assert again.out == report["hdl"]


def test_options_that_are_zero_add_nothing(hashfab):
    plain = "export", "crc-8/smbus", "--role", "check"
    assert hashfab(*plain, "--pad", 0, "--skip", 0, "--id-width", 0).out == hashfab(*plain).out
    assert not hasattr(ChecksumCheck("crc-8/smbus"), "dropped")
