"""Run hashfab with what another platform lacks taken away: windows|pyodide COMMAND...

Each COMMAND is one command line. Both platforms get the console of an English Windows.
"""

import os
import shlex
import signal
import subprocess
import sys
import threading
import warnings

POSIX_MODULES = ["fcntl", "termios", "resource", "pty", "tty", "pwd", "grp"]
POSIX_FUNCTIONS = ["killpg", "setsid", "getpgid", "getuid", "geteuid", "fork", "mkfifo", "sysconf"]
WINDOWS_SIGNALS = {"SIGABRT", "SIGFPE", "SIGILL", "SIGINT", "SIGSEGV", "SIGTERM"}


def absent(error):
    def call(*arguments, **options):
        raise error

    return call


def mask(platform):
    sys.modules.update(dict.fromkeys(POSIX_MODULES))
    for name in POSIX_FUNCTIONS:
        delattr(os, name)
    for name in set(signal.Signals.__members__) - WINDOWS_SIGNALS:
        delattr(signal, name)
    sys.stdout.reconfigure(encoding="cp1252", errors="strict")
    sys.stderr.reconfigure(encoding="cp1252", errors="backslashreplace")
    # Run with -X warn_default_encoding. A file that names no encoding would be read as cp1252.
    warnings.filterwarnings("error", category=EncodingWarning, module="hashfab")
    warnings.filterwarnings("ignore", category=EncodingWarning, append=True)
    subprocess.Popen.__init__ = absent(OSError("this command must start no program"))
    if platform == "pyodide":
        sys.platform = "emscripten"
        threading.Thread.start = absent(RuntimeError("can't start new thread"))
        signal.signal = absent(OSError("there are no signals"))
        sys.stderr.isatty = lambda: True


if __name__ == "__main__":
    mask(sys.argv[1])
    from hashfab.cli import main

    sys.exit(max(main(shlex.split(command)) for command in sys.argv[2:]))
