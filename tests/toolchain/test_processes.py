import subprocess
import sys
import threading

import pytest

from hashfab.toolchain import (
    LimitExceeded,
    ToolFailed,
    capped,
    exclusively,
    in_parallel,
    run_tool,
    started,
)

MEBIBYTE = 1 << 20
# The memory is a grandchild's, as a compiler's is behind its driver.
HOG = [
    "sh",
    "-c",
    f"'{sys.executable}' -c 'import time; held = b\"x\" * 2**27; time.sleep(600)'; :",
]


@pytest.mark.parametrize(
    ("caps", "resource", "words"),
    [
        ({"seconds": 300, "memory": 64 * MEBIBYTE}, "memory", "sh took over 64 MiB of memory"),
        ({"seconds": 0.2, "memory": 1024 * MEBIBYTE}, "time", "sh took over 0.2 s"),
    ],
)
def test_a_cap_says_which_ran_out(tmp_path, caps, resource, words):
    with pytest.raises(LimitExceeded, match=words) as caught, capped(**caps):
        run_tool(HOG, tmp_path)
    assert caught.value.resource == resource


def test_a_cap_explains_the_sudden_end_of_a_program_that_is_being_read():
    with pytest.raises(LimitExceeded), capped(seconds=0.1):
        with started(["sleep", "600"], stdout=subprocess.PIPE) as process:
            int(process.stdout.read())


def test_address_space_that_is_only_reserved_does_not_count(tmp_path):
    reserve = "import mmap, time; held = mmap.mmap(-1, 2**30); time.sleep(0.3); print('done')"
    with capped(memory=256 * MEBIBYTE):
        assert run_tool([sys.executable, "-c", reserve], tmp_path) == "done\n"


def test_an_inner_block_lifts_the_caps(tmp_path):
    with capped(seconds=0.01), capped():
        assert run_tool(["sh", "-c", "sleep 0.3; echo done"], tmp_path) == "done\n"


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("raise OSError(30, 'Read-only')", "OSError: [Errno 30] Read-only"),
        ("raise RuntimeError('no map\\n\\nCaused by:\\n  no room')", "no map Caused by: no room"),
        (
            "raise OSError('error while executing at wasm backtrace:\\n 0: f\\nCaused by:\\n oom')",
            "OSError: oom",
        ),
        ("import os; os.kill(os.getpid(), 9)", "stopped by signal 9"),
        ("raise SystemExit(3)", "exit code 3"),
    ],
)
def test_a_crash_is_one_line(tmp_path, script, message):
    with pytest.raises(ToolFailed) as caught:
        run_tool([sys.executable, "-c", script], tmp_path)
    (line,) = str(caught.value).splitlines()
    assert message in line


def test_a_failing_job_stops_those_before_it_whether_they_run_or_wait(tmp_path, monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 3)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    running = threading.Event()

    def run():
        with started(["sleep", "600"]) as process:
            running.set()
            process.wait()

    def wait():
        with exclusively("held"):
            pass

    def fail():
        running.wait()
        raise KeyError

    with exclusively("held"), pytest.raises(KeyError):
        in_parallel(lambda job: job(), [run, wait, fail])
    assert in_parallel(lambda word: run_tool(["echo", word], tmp_path), "ab") == ["a\n", "b\n"]
