"""The keywords of `verify`: checked, changed, and written back as a command."""

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from hashfab.golden.arguments import require_choice, require_int
from hashfab.golden.errors import InputError
from hashfab.rtl.build import ROLES
from hashfab.rtl.core import BYTE_ORDERS
from hashfab.rtl.link import LinkOptions, MaskLike
from hashfab.sim.backends import VERILOG_SIMULATORS, PathLike
from hashfab.toolchain import DEVICES

from .devices import Changes, Limits
from .driving import Beginning

STARTS: dict[str, list[Beginning]] = {
    "alone": ["alone"],
    "with-word": ["with-word"],
    "both": ["alone", "with-word"],
}
CHOICES: dict[str, Sequence[str]] = {
    "role": ROLES,
    "reset_active": ("high", "low"),
    "start": tuple(STARTS),
    "byte_order": BYTE_ORDERS,
    "raw_register": ("left", "right"),
    "trailer_word": ("first", "last"),
    "simulator": VERILOG_SIMULATORS,
    "device": tuple(DEVICES),
}
DEFAULT_TIMEOUT = 30.0
DEFAULT_MEMORY = 4096
_MOST_CYCLES = 10_000
_FLAGS = {"ports": "port", "parameters": "parameter", "libraries": "library"}


def flag(option: str) -> str:
    return "--" + _FLAGS.get(option, option).replace("_", "-")


def _path_argument(path: PathLike) -> str:
    name = os.fspath(path)
    return f"./{name}" if name.startswith("-") else name


@dataclass(frozen=True, kw_only=True)
class Options:
    """See `verify`."""

    top: str | None = None
    role: str | None = None
    ports: Mapping[str, str] = field(default_factory=dict)
    tie: Mapping[str, int] = field(default_factory=dict)
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    libraries: Mapping[str, PathLike | Sequence[PathLike]] = field(default_factory=dict)
    reset_active: str | None = None
    latency: int | None = None
    start: str | None = None
    gap: int = 0
    byte_order: str = "little"
    swap_trailer: bool = False
    raw_register: str | None = None
    serial_result: bool = False
    trailer_word: str | None = None
    keep_trailer: bool = False
    pad: int = 0
    skip: int = 0
    mask: MaskLike = ()
    drop: int | None = None
    empty: bool = False
    prove: bool = False
    device: str | None = None
    simulator: str | None = None
    vcd: PathLike | None = None
    seed: int = 0
    timeout: float = DEFAULT_TIMEOUT
    memory: int = DEFAULT_MEMORY

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (given := getattr(self, name)) is not None:
                require_choice(name.replace("_", " "), given, choices)
        require_int("latency", self.latency or 0, 0, _MOST_CYCLES)
        require_int("gap", self.gap, 0, _MOST_CYCLES)
        require_int("memory", self.memory, 1, 1 << 24)
        if not 0 < self.timeout < 1e6:
            raise InputError(f"timeout must be a number of seconds above 0, not {self.timeout!r}")
        if self.device and not self.prove:
            raise InputError("--device chooses the netlist to prove: add --prove")
        link = LinkOptions(pad=self.pad, skip=self.skip, mask=self.mask, drop=self.drop)  # type: ignore[arg-type]
        object.__setattr__(self, "mask", link.mask)

    @property
    def limits(self) -> Limits:
        return Limits(self.timeout, self.memory)

    @property
    def library_files(self) -> dict[str, list[Path]]:
        return {
            name: [Path(files)] if isinstance(files, str | os.PathLike) else [*map(Path, files)]
            for name, files in self.libraries.items()
        }

    def changed(self, changes: Changes) -> "Options":
        merged = {
            name: {**getattr(self, name), **value} if isinstance(value, Mapping) else value
            for name, value in changes.items()
        }
        tied = [name.lower() for name in changes.get("tie", ())]
        ports = merged.get("ports", self.ports).items()
        merged["ports"] = {function: pin for function, pin in ports if pin.lower() not in tied}
        return replace(self, **merged)  # type: ignore[arg-type]

    def differences(self, other: "Options") -> dict[str, Any]:
        names = (each.name for each in fields(self))
        return {n: getattr(self, n) for n in names if getattr(self, n) != getattr(other, n)}

    def _arguments(self) -> Iterator[str]:
        for name, value in self.differences(Options()).items():
            if name == "libraries":
                value = [f"{key}={f}" for key, files in self.library_files.items() for f in files]
            elif name == "mask":
                value = [f"{offset}:{bits.hex()}" for offset, bits in value]
            elif name == "tie":
                value = [f"{pin}={hex(n) if n > 9 else int(n)}" for pin, n in value.items()]
            elif isinstance(value, Mapping):
                value = [f"{key}={each}" for key, each in value.items()]
            elif name == "vcd":
                value = _path_argument(value)
            for each in value if isinstance(value, list) else [value]:
                yield from [flag(name)] if each is True else [flag(name), str(each)]

    def command(self, algorithm: str, files: Sequence[PathLike]) -> str:
        words = ["hashfab", "verify", algorithm, *map(_path_argument, files), *self._arguments()]
        # A sized number reads better in double quotes than in the shell's spliced single ones.
        return " ".join(
            f'"{word}"' if "'" in word and not set(word) & set('"$`\\!') else shlex.quote(word)
            for word in words
        )

    def call(self) -> str:
        """The keywords as Python, for a design that no command line can name."""
        keywords = (f"{name}={value!r}" for name, value in self.differences(Options()).items())
        return f"verify({', '.join(['...', *keywords])})"
