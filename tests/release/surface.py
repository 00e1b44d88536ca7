# amaranth: UnusedElaboratable=no
"""Describe what programs can rely on: names, arguments, flags, JSON keys and exported ports.

Run as a script at a release, it prints that release's record, such as 6d8b58d.json.
"""

import argparse
import contextlib
import inspect
import io
import json
import pkgutil
import re
import shlex
import tempfile
from importlib import import_module
from pathlib import Path
from unittest import mock

import hashfab.golden
from hashfab.cli import main

PACKAGES = ("golden", "rtl", "sim", "boards", "lesson", "cli")
COMMANDS = [
    *["list", "sum", "sim", "export", "synth", "prove", "verify", "identify", "strength", "lesson"],
    *(f"board {action}" for action in ("list", "build", "load", "run")),
]
MODBUS = Path(__file__).parents[2] / "examples" / "own_core" / "modbus_crc.v"
JSON_COMMANDS = [
    "list",
    "sum crc-32 --text 123456789",
    "sim crc-32 --text 123456789",
    "sim crc-8/smbus --role check --hex 0107",
    "sim bloom --add KEYS --query KEYS",
    "identify 01030000000ac5cd 1103006b00037687",
    "identify 01030000000ac5cd 1103006b00037687 010300000001840a 0106000100039800",
    "strength crc-8/smbus --length 64",
    "prove crc-8/smbus",
    "verify crc-16/modbus MODBUS",
    "verify crc-16/arc MODBUS",
    "synth crc-8/smbus --device ice40 --seeds 1",
    "synth bloom --size 256 --hashes 2 --device ice40 --seeds 1",
    "board list",
    "board build icestick",
]
EXPORTS = [
    "crc-16/xmodem --role step --data-width 16",
    "crc-32 --role step --lang vhdl",
    "crc-32 --data-width 5 --match --resumable",
    "crc-32 --data-width 16 --arch fast --byte-order big",
    *(
        f"{algorithm} --role {role} --data-width {width}"
        for role in ("engine", "stream", "append", "check")
        for algorithm, width in [("crc-32", 8), ("fnv1a-32", 8), ("adler-32", 32)]
    ),
    *(f"crc-32 --role {role} --data-width 16 --resumable" for role in ("stream", "append")),
    "crc-32 --role check --data-width 16 --resumable --swap-trailer --arch fast",
    "bloom",
]


def arguments(function):
    """[name, kind, default] of each. A default that is no plain value is only noted as there."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, int | float | str | bytes | None) else "optional"

    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception's constructor
        return []
    return [[each.name, each.kind.name, default(each.default)] for each in parameters]


def members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("hashfab")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if not name.startswith("_"))


def resolve(path):
    module, _, names = path.partition(":")
    found = import_module(module)
    for name in names.split("."):
        if inspect.isclass(found) and name in members(found) and not hasattr(found, name):
            return None  # a field or an attribute of each instance
        found = getattr(found, name)
    return found


def public_paths():
    models = [each.name for each in pkgutil.iter_modules(hashfab.golden.__path__)]
    modules = [*PACKAGES, *(f"golden.{name}" for name in models if not name.startswith("_"))]
    for module in (f"hashfab.{name}" for name in modules):
        for name in getattr(import_module(module), "__all__", []):
            yield (path := f"{module}:{name}")
            if inspect.isclass(found := resolve(path)):
                yield from (f"{path}.{member}" for member in members(found))


def signature(path):
    found = resolve(path)
    return arguments(found) if inspect.isclass(found) or inspect.isroutine(found) else None


def run(command):
    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("KEYS").write_text("1\n2\n")
        words = [str(MODBUS) if word == "MODBUS" else word for word in shlex.split(command)]
        with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
            main(words)
    return printed.getvalue()


def flags(command):
    """Each flag of the parser that `--help` reaches: whether it takes a value, and its choices."""
    with mock.patch.object(argparse.ArgumentParser, "format_help", autospec=True) as shown:
        shown.return_value = ""
        run(f"{command} --help")
    return {
        flag: {"value": action.nargs != 0, "choices": list(action.choices or [])}
        for action in shown.call_args.args[0]._actions
        for flag in action.option_strings
    }


def json_keys(command):
    def walk(value, path):
        if isinstance(value, dict):
            for key, inner in value.items():
                yield f"{path}.{key}"
                yield from walk(inner, f"{path}.{key}")
        elif isinstance(value, list):
            for inner in value:
                yield from walk(inner, f"{path}[]")

    return sorted(set(walk(json.loads(run(f"{command} --json")), "")))


def ports(options):
    """The top module's name, then its ports in order, each with its direction and width."""
    text = re.sub(r"(//|--).*", "", run(f"export {options}"))
    if "vhdl" in options:
        found = re.findall(r"(\w+)\s*: (in|out)\s+std_logic_vector\((\d+) downto 0\)", text)
        listed = [f"{name} {way} {int(top) + 1}" for name, way, top in found]
        return [re.findall(r"entity (\w+) is", text)[-1], *listed]
    modules = re.findall(r"(?ms)^module (\w+)\s*\((.*?)\);(.*?)^endmodule", text)
    top, header, body = min(modules, key=lambda module: len(module[0]))
    declared = re.findall(
        r"\b(in|out)put\s+(?:wire|reg)?\s*(?:\[(\d+):0\])?\s*(\w+)", header + body
    )
    shapes = {name: f"{way} {int(high or 0) + 1}" for way, high, name in reversed(declared)}
    return [
        top,
        *(f"{name} {shapes[name]}" for name in re.findall(r"\w+", header) if name in shapes),
    ]


if __name__ == "__main__":
    record = {
        "names": {path: signature(path) for path in public_paths()},
        "flags": {command: flags(command) for command in COMMANDS},
        "json": {command: json_keys(command) for command in JSON_COMMANDS},
        "ports": {options: ports(options) for options in EXPORTS},
    }
    parts = []
    for part, entries in record.items():  # one entry a line
        lines = [f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items()]
        parts.append(f' "{part}": {{\n' + ",\n".join(lines) + "\n }")
    print("{\n" + ",\n".join(parts) + "\n}")
