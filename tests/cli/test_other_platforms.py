"""The commands that need no outside tool, without what Windows and Pyodide lack."""

import subprocess
import sys

import other_platform
import pytest

from hashfab.cli.commands import COMMANDS, parser_for

CHECK = "313233343536373839"
# Each with a part of what it must print. The values are the catalogue's check values.
SESSION = {
    "list": "CRC-32/ISO-HDLC",
    "sum crc-32 данные.bin": "cbf43926  данные.bin",
    "sim crc-16/arc данные.bin --vcd волны.vcd": "bb3d  данные.bin",
    "export crc-32 --role append --name fcs": "module fcs",
    "export crc-8/smbus --role step --lang vhdl --name step": "entity step",
    "export crc-32 -o ядро.v --testbench стенд.v": "",
    f"identify {CHECK}2639f4cb": "CRC-32/ISO-HDLC",
    "strength crc-8/smbus --length 64": "distance",
}


def on(platform, folder, *commands):
    command = [sys.executable, "-X", "warn_default_encoding", other_platform.__file__, platform]
    done = subprocess.run([*command, *commands], cwd=folder, capture_output=True)
    return done.returncode, done.stdout.decode(errors="replace"), done.stderr.decode("cp1252")


@pytest.mark.parametrize("platform", ["windows", "pyodide"])
def test_the_commands_that_need_no_tool(platform, tmp_path):
    (tmp_path / "данные.bin").write_text("123456789")
    code, out, err = on(platform, tmp_path, *SESSION)
    assert (code, err.strip()) == (0, "")
    assert [words for words in SESSION.values() if words not in out] == []
    written = {path.name for path in tmp_path.iterdir()}
    assert written == {"данные.bin", "волны.vcd", "ядро.v", "стенд.v"}


@pytest.mark.sweep
def test_the_lesson_on_windows(tmp_path):
    code, _, err = on("windows", tmp_path, "lesson -o урок.html")
    assert code == 0, err
    assert "CRC-32-IEEE" in (tmp_path / "урок.html").read_text("utf-8")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_that_any_console_can_show(command):
    assert parser_for(command).format_help().isascii()


def test_every_command_imports_on_windows(tmp_path):
    code, _, err = on("windows", tmp_path, *(f"{name} --nothing" for name in COMMANDS))
    assert (code, err.count("--help`)\n")) == (2, len(COMMANDS))


def test_a_character_that_the_console_lacks_is_escaped(tmp_path):
    code, out, err = on("windows", tmp_path, "sum crc-32 нет")
    assert (code, out) == (2, "")
    assert err.startswith("hashfab: \\u043d\\u0435\\u0442: ")
