import io
import sys
import threading

import pytest

from hashfab.cli import _progress
from hashfab.cli._progress import progress


class Terminal(io.StringIO):
    def __init__(self, awaited=""):
        super().__init__()
        self.awaited, self.shown = awaited, threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if self.awaited in text:
            self.shown.set()
        return super().write(text)


@pytest.mark.parametrize(("total", "line"), [(8, "big.bin: 25%, "), (None, "big.bin: ")])
def test_slow_work_shows_a_line_and_erases_it_even_on_failure(monkeypatch, total, line):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal(line))
    with pytest.raises(KeyError), progress("big.bin", total) as advance:
        advance(2)
        assert terminal.shown.wait(30)
        raise KeyError
    assert terminal.getvalue().split("\r")[-2].isspace()


@pytest.mark.parametrize(("stream", "quiet_seconds"), [(Terminal, 1000), (io.StringIO, 0)])
def test_quick_work_and_pipes_show_nothing(monkeypatch, stream, quiet_seconds):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", quiet_seconds)
    monkeypatch.setattr(sys, "stderr", stderr := stream())
    with progress("work", 1) as advance:
        advance(1)
        threading.Event().wait(0.05)
    assert stderr.getvalue() == ""
