"""The user's HDL files, top module and parameters, made safe to hand to a compiler."""

import codecs
import os
import re
import subprocess
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

from hashfab.analysis import decode
from hashfab.golden.errors import InputError, ToolError
from hashfab.toolchain import started

Result = TypeVar("Result")

_LANGUAGES = {
    **dict.fromkeys([".v", ".vh", ".sv", ".svh"], "verilog"),
    **dict.fromkeys([".vhd", ".vhdl"], "vhdl"),
}
_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_COMMENTS = {"verilog": r"//[^\n]*|/\*.*?\*/", "vhdl": r"--[^\n]*|/\*.*?\*/"}
_DECLARATIONS = {"verilog": rf"\bmodule\s+({_NAME})", "vhdl": rf"(?i)\bentity\s+({_NAME})\s+is\b"}
# Only names that stay inside the folder they are looked for in.
_INCLUDE = rb'`include\s*"((?:\w[\w .-]*/)*\w[\w .-]*)"'
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_COMPILING_TIMEOUTS = 10
_LINES_SHOWN = 20


class Vector(NamedTuple):
    """A parameter that was given with its width, as in 16'h1021."""

    width: int
    value: int


Parameter = bool | int | Vector | str


def _parameter(name: str, given: object) -> Parameter:
    if not re.fullmatch(_NAME, name):
        raise InputError(f"{name!r} is not a parameter's name")
    if isinstance(given, int):
        return given
    if isinstance(given, str):
        if given.lower() in ("true", "false"):
            return given.lower() == "true"
        try:
            if sized := re.fullmatch(r"([1-9]\d{0,3})'([bodh])(\w+)", given.lower()):
                width, value = int(sized[1]), int(sized[3], _BASES[sized[2]])
                if value >> width == 0:
                    return Vector(width, value)
            return int(given, 10 if given.isdigit() else 0)
        except ValueError:
            if text := re.fullmatch(r'("?)([\w ./+-]+)\1', given, re.ASCII):
                return text[2]
    raise InputError(
        f"parameter {name} cannot be {given!r}: give a number, a sized number such as 16'h1021,"
        " true, false, or plain words"
    )


def language_of(files: Sequence[Path]) -> str:
    for file in files:
        if not file.is_file():
            raise InputError(f"{file}: {'is a folder' if file.is_dir() else 'no such file'}")
        if file.suffix.lower() not in _LANGUAGES:
            raise InputError(f"{file}: HDL files must end in {', '.join(_LANGUAGES)}")
    languages = {_LANGUAGES[file.suffix.lower()] for file in files}
    if len(languages) > 1:
        raise InputError("Verilog and VHDL cannot be simulated together: give files of one kind")
    return languages.pop()


@dataclass(frozen=True)
class Sources:
    """Files under plain names in a scratch folder, since compilers expand what is in a path."""

    language: str
    folder: Path
    originals: Mapping[str, Path]
    files: Sequence[str]
    includes: Sequence[str]
    top: str
    declared: Sequence[str]
    parameters: Mapping[str, Parameter]
    timeout: float

    def restore_names(self, text: str) -> str:
        pattern = rf"(?:{re.escape(str(self.folder))}/|\./)?\b({'|'.join(self.originals)})\b"
        return re.sub(pattern, lambda found: str(self.originals.get(found[1], found[1])), text)

    def compile(self, command: Sequence[str | Path], **environment: str) -> str:
        """Run a compiler and return what it printed, or raise with its first complaints."""
        variables = {**os.environ, "TMPDIR": ".", **environment}
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        limit = _COMPILING_TIMEOUTS * self.timeout
        with started(
            command, cwd=self.folder, env=variables, stderr=subprocess.STDOUT, **pipes
        ) as process:
            try:
                printed = process.communicate(timeout=limit)[0].decode(errors="replace")
            except subprocess.TimeoutExpired:
                raise ToolError(f"compiling {self.top} timed out after {limit:g} s") from None
        if process.returncode:
            complaints = "\n".join(printed.strip().splitlines()[:_LINES_SHOWN])
            raise InputError(f"{self.top} does not compile:\n{self.restore_names(complaints)}")
        return printed

    def in_any_dialect(
        self, dialects: Sequence[str], attempt: Callable[[str], Result]
    ) -> tuple[str, Result]:
        """The first dialect in which `attempt` succeeds. Failing all, the first one's complaint."""
        errors = []
        for dialect in dialects:
            try:
                return dialect, attempt(dialect)
            except InputError as error:
                errors.append(error)
        top = self.top.lower() if self.language == "vhdl" else self.top
        if self.declared and top not in self.declared:
            raise InputError(f"unknown top {self.top}: the files have {', '.join(self.declared)}")
        raise errors[0]


def _plain_text(file: Path) -> bytes:
    """Compilers stumble over the byte-order marks and the UTF-16 that Windows tools write."""
    try:
        data = file.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    marked = data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return decode(data).removeprefix("\ufeff").encode() if marked else data


def _fixed_headers(
    parents: Sequence[Path], texts: Iterable[bytes]
) -> dict[tuple[Path, str], bytes]:
    """The plain text of the included files that need it, by their folder and name."""
    found: dict[tuple[Path, str], bytes] = {}
    unread = list(texts)
    while unread:
        for name in map(os.fsdecode, re.findall(_INCLUDE, unread.pop())):
            parent = next((parent for parent in parents if os.path.isfile(parent / name)), None)
            if parent and (parent, name) not in found:
                found[parent, name] = _plain_text(parent / name)
                unread.append(found[parent, name])
    return {place: text for place, text in found.items() if text != Path(*place).read_bytes()}


def _declared(language: str, texts: Iterable[bytes]) -> list[str]:
    names = []
    for text in texts:
        code = re.sub(_COMMENTS[language], " ", text.decode("latin-1"), flags=re.DOTALL)
        names += re.findall(_DECLARATIONS[language], code.lower() if language == "vhdl" else code)
    return list(dict.fromkeys(names))


def gather(
    files: Sequence[Path],
    folder: Path,
    *,
    top: str | None,
    parameters: Mapping[str, object],
    timeout: float,
) -> Sources:
    language = language_of(files)
    files = list({file.resolve(): file for file in files}.values())
    sources = {f"source{n}{file.suffix.lower()}": file for n, file in enumerate(files)}
    texts = {name: _plain_text(file) for name, file in sources.items()}
    declared = _declared(language, texts.values())
    if top is None and not declared:
        raise InputError(f"found no {'entity' if language == 'vhdl' else 'module'} in {files[0]}")
    if top is None and len(declared) > 1:
        raise InputError(f"name the top module: the files have {', '.join(declared)}")
    top = declared[0] if top is None else top
    if not re.fullmatch(_NAME, top):
        raise InputError(f"{top!r} is not a module's name: use letters, digits and _")
    parents = list(dict.fromkeys([*(file.parent for file in files), Path()]))
    includes = {f"include{n}": parent for n, parent in enumerate(parents)}
    for name, text in texts.items():
        (folder / name).write_bytes(text)
    for link, original in includes.items():
        (folder / link).symlink_to(original.resolve())
    for (parent, name), text in _fixed_headers(parents, texts.values()).items():
        copies = f"fixed{parents.index(parent)}"
        includes = {copies: parent} | includes
        (folder / copies / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / copies / name).write_bytes(text)
    return Sources(
        language=language,
        folder=folder,
        originals=sources | includes,
        files=list(sources),
        includes=list(includes),
        top=top,
        declared=declared,
        parameters={name: _parameter(name, given) for name, given in parameters.items()},
        timeout=timeout,
    )
