"""What shows only when hashfab is a process of its own: imports, signals and neighbours."""

import os
import signal
import subprocess
import sys
import zlib

import pytest

HASHFAB = [sys.executable, "-m", "hashfab.cli"]


@pytest.mark.parametrize("command", ["--help", "list", "sum --help", "sum crc-32 --text a"])
def test_quick_commands_never_import_amaranth(command):
    traced = [sys.executable, "-X", "importtime", *HASHFAB[1:], *command.split()]
    imports = subprocess.run(traced, capture_output=True, text=True, check=True).stderr
    assert "hashfab.golden" in imports
    assert "amaranth" not in imports


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_stops_the_tool_and_its_children_and_leaves_no_files(tmp_path, stop):
    scratch, alive, tool = tmp_path / "scratch", tmp_path / "alive", tmp_path / "slow-yosys"
    scratch.mkdir()
    # The pipe reads as ended only when the tool and its child have both gone.
    os.mkfifo(alive)
    tool.write_text(f'#!/bin/sh\nexec >"{alive}"\nsleep 600 &\necho started\nwait\n')
    tool.chmod(0o755)
    with (
        subprocess.Popen(
            [*HASHFAB, "synth", "crc-8", "--device", "ice40"],
            env=os.environ | {"YOSYS": str(tool), "TMPDIR": str(scratch)},
            stderr=subprocess.PIPE,
            text=True,
            # A shell's background jobs inherit an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
        alive.open() as pipe,
    ):
        assert pipe.readline() == "started\n"
        process.send_signal(stop)
        assert process.communicate(timeout=60)[1] == "hashfab: interrupted\n"
        assert subprocess.run(["cat"], stdin=pipe, timeout=30).returncode == 0
    assert process.returncode == 130
    assert not list(scratch.iterdir())


def test_commands_run_at_once_corrupt_neither_output_nor_cache(tmp_path):
    command = [*HASHFAB, "sim", "crc-32", "--simulator", "verilator", "--vcd", "waves.vcd"]
    texts = ["one", "two"]
    running = [
        subprocess.Popen([*command, "--text", text], cwd=tmp_path, stdout=subprocess.PIPE)
        for text in texts
    ]
    values = [zlib.crc32(text.encode()) for text in texts]
    assert [int(process.communicate()[0][:8], 16) for process in running] == values
    (waves,) = tmp_path.iterdir()
    assert sum(f"{value:b} " in waves.read_text() for value in values) == 1


def test_a_closed_standard_output_is_no_error():
    done = subprocess.run(
        [*HASHFAB, "list"], stderr=subprocess.PIPE, preexec_fn=lambda: os.close(1)
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_file_name_is_printed_as_its_own_bytes_in_any_encoding(tmp_path):
    (tmp_path / "é").write_bytes(b"123456789")
    plain = os.environ | {"PYTHONIOENCODING": "ascii"}
    printed = subprocess.check_output([*HASHFAB, "sum", "crc-32", "é"], cwd=tmp_path, env=plain)
    assert printed == b"cbf43926  " + os.fsencode("é") + b"\n"
