"""Loading, with shell scripts for programmers."""

import subprocess
from dataclasses import replace

import pytest

from hashfab.boards import Bitstream, find_board
from hashfab.golden.errors import InputError, ToolError


@pytest.fixture
def built(tmp_path):
    def build(name, **changes):
        board = replace(find_board(name), **changes)
        path = tmp_path / f"{name}{'.bin' if board.chip.startswith('iCE40') else '.bit'}"
        path.write_bytes(b"bits")
        return Bitstream(board=board, path=path, size=4, cells={}, fmax_mhz=1, rebuilt=True)

    return build


def test_the_users_arguments_replace_the_usual_ones(built, program, monkeypatch, capsys):
    monkeypatch.setenv("OPENFPGALOADER", program("loader", 'printf "%s|" "$@"'))
    bitstream = built("ecpix5-45f")
    bitstream.load()
    assert capsys.readouterr().err.startswith("-c|ft2232|-m|")
    bitstream.load(["-b", "ecpix5_r03"])
    assert capsys.readouterr() == ("", f"-b|ecpix5_r03|{bitstream.path}|")
    with pytest.raises(InputError, match=r"as a list: \['-b', 'ecpix5_r03'\]"):
        bitstream.load("-b ecpix5_r03")


def test_a_failure_gives_the_command_and_the_programmers_own_words(built, program, monkeypatch):
    monkeypatch.setenv("ICEPROG", program("iceprog", "echo init..; echo Write error >&2; exit 3"))
    check_call = subprocess.check_call
    with pytest.raises(ToolError) as caught:
        built("ice40-hx8k-evn").load()
    assert str(caught.value).startswith("`iceprog -S ")
    assert str(caught.value).endswith(".bin` failed with exit code 3:\ninit..\nWrite error")
    assert subprocess.check_call is check_call


@pytest.mark.parametrize(("version", "too_old"), [("0.10.0", True), ("1.0.0", False)])
def test_an_old_loader_is_blamed_for_not_knowing_the_icepi_zero(
    built, program, monkeypatch, version, too_old
):
    script = f'[ "$1" = -V ] && echo openFPGALoader v{version} || exit 1'
    monkeypatch.setenv("OPENFPGALOADER", program("loader", script))
    with pytest.raises(ToolError) as caught:
        built("icepi-zero").load()
    assert (f"1.0 or later, and this is {version}" in str(caught.value)) == too_old


def test_a_platform_with_no_programmer_needs_arguments(built, program, monkeypatch, capsys):
    monkeypatch.setenv("ICEPROG", program("iceprog", 'cat "$2"'))
    bitstream = built("icestick", platform="amaranth_boards.upduino_v1:UpduinoV1Platform")
    with pytest.raises(InputError, match="give the arguments for iceprog"):
        bitstream.load()
    bitstream.load(["-S"])
    assert capsys.readouterr().err == "bits"


def test_a_bitstream_that_was_deleted(built, program, monkeypatch):
    monkeypatch.setenv("ICEPROG", program("iceprog", "true"))
    bitstream = built("icestick")
    bitstream.path.unlink()
    with pytest.raises(InputError, match="is gone: build the icestick again"):
        bitstream.load()
