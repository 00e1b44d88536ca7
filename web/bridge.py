"""Runs inside Pyodide: the page's only way into hashfab is the command line."""

import io
import json
import os
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

from hashfab.cli import main


def run(request: str) -> str:
    """Run `argv` in a folder that holds `files`. The reply has the files that are there after."""
    asked = json.loads(request)
    out, err = io.StringIO(), io.StringIO()
    sys.stdin = open(os.devnull)  # noqa: SIM115
    with TemporaryDirectory() as folder, chdir(folder):
        for name, text in asked.get("files", {}).items():
            Path(name).write_text(text, encoding="utf-8", errors="replace")
        with redirect_stdout(out), redirect_stderr(err):
            try:
                code: object = main(asked["argv"])
            except SystemExit as stop:
                code = stop.code
        files = {path.name: path.read_text(encoding="utf-8") for path in Path().iterdir()}
    return json.dumps({"code": code, "out": out.getvalue(), "err": err.getvalue(), "files": files})
