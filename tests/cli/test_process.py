"""What shows only when hashfab is a process of its own: imports, signals and neighbours."""

import os
import re
import signal
import subprocess
import sys
import zlib

import pytest
from installed import require

HASHFAB = [sys.executable, "-m", "hashfab.cli"]


@pytest.mark.parametrize("command", ["--help", "list", "sum --help", "sum crc-32 --text a"])
def test_quick_commands_never_import_amaranth(command):
    traced = [sys.executable, "-X", "importtime", *HASHFAB[1:], *command.split()]
    imports = subprocess.run(traced, capture_output=True, text=True, check=True).stderr
    assert "hashfab.golden" in imports
    assert "amaranth" not in imports
    assert "hashfab.toolchain" not in imports


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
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
            # A shell's background jobs inherit ignored signals.
            preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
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


def in_python(script, folder, **options):
    """Run a command after `script` has changed something."""
    code = f"import os, signal, sys, time\nfrom hashfab.cli import main\n{script}\nsys.exit(main())"
    command = [sys.executable, "-c", code, "sim", "crc-32", "--text", "a", "--vcd", "waves.vcd"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)
    return done.returncode, done.stderr


WHILE_ELABORATING = """
from hashfab.rtl import CrcEngine
class Stopper:
    def __del__(self):
        os.kill(os.getpid(), signal.SIGHUP)
        time.sleep(0.01)
def elaborate(self, platform, usual=CrcEngine.elaborate):
    self.unused = CrcEngine("crc-8/smbus")
    {}
CrcEngine.elaborate = elaborate
"""


@pytest.mark.parametrize(
    ("mishap", "code", "message"),
    [
        ("raise KeyboardInterrupt", 130, "interrupted"),
        ("Stopper(); [time.sleep(0.01) for _ in range(6000)]", 130, "interrupted"),
        ("raise MemoryError", 2, "out of memory"),
        ("{}[7]", 2, "unexpected KeyError: 7 (set HASHFAB_DEBUG=1 to see where)"),
    ],
)
def test_a_mishap_is_one_line_and_leaves_nothing(tmp_path, mishap, code, message):
    outcome = in_python(
        WHILE_ELABORATING.format(mishap),
        tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )
    assert outcome == (code, f"hashfab: {message}\n")
    assert not list(tmp_path.iterdir())


def test_under_nohup_a_closed_terminal_stops_nothing(tmp_path):
    script = WHILE_ELABORATING.format("Stopper(); del self.unused; return usual(self, platform)")
    code, _ = in_python(
        script, tmp_path, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
    )
    assert code == 0


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it stands for a full disk")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("command", ["--help", "--version", "list", "sum crc-32 --text a"])
def test_standard_output_on_a_full_disk(command, unbuffered):
    options = {"env": os.environ | {"PYTHONUNBUFFERED": unbuffered}, "text": True}
    with open("/dev/full", "w") as full:
        command = [*HASHFAB, *command.split()]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, **options)
        assert done.returncode == 2
        assert re.fullmatch("hashfab: (standard output: )?No space left on device\n", done.stderr)
        assert subprocess.run(command, stdout=full, stderr=full, **options).returncode == 2


def test_a_simulator_that_dies_is_no_mismatch(refused, program, monkeypatch):
    require("iverilog")
    monkeypatch.setenv("VVP", program("vvp", "yes '= 0' | head -n 99; kill -9 $$"))
    message = refused("sim", "crc-32", "--text", "a", "--simulator", "icarus")
    assert message.startswith("hashfab: vvp failed: stopped by signal 9")


@pytest.mark.parametrize("command", ["export crc-32 -o", "lesson -o", "sim crc-32 --text a --vcd"])
def test_a_read_only_file_is_kept(refused, tmp_path, command):
    (kept := tmp_path / "kept").write_text("precious")
    kept.chmod(0o444)
    assert refused(*command.split(), kept) == f"hashfab: cannot write {kept}: it is read-only\n"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]
