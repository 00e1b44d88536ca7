"""The user's HDL files, top module and parameters, made safe to hand to a compiler."""

import codecs
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from hashfab.analysis import decode
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm
from hashfab.toolchain import ToolFailed, run_tool

from ._device import UntestableError
from ._functions import step_functions, wrapped
from ._limits import Limits
from ._outline import design_units, only_root, require_name, roots
from ._parameters import Parameter, parse_parameter
from ._vhdl_text import in_one_library, port_spellings, with_vector_defaults

Result = TypeVar("Result")

_LANGUAGES = {
    **dict.fromkeys([".v", ".vh", ".sv", ".svh"], "verilog"),
    **dict.fromkeys([".vhd", ".vhdl"], "vhdl"),
}
_INCLUDE = r'`include\s*"([^"\n]+)"'
# A name that stays inside the folder it is looked for in.
_INSIDE = r"(\w[\w .-]*/)*\w[\w .-]*"
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_LINES_SHOWN = 20


class CompileError(InputError):
    """A compiler refused the sources, with these `complaints`."""

    complaints = ""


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
    """Files under plain names in a scratch folder, since compilers expand what is in a path.

    `files` gives each one's VHDL library. `read` is every file of the user's that they name.
    """

    language: str
    folder: Path
    originals: Mapping[str, Path]
    files: Mapping[str, str]
    includes: Sequence[str]
    read: Sequence[Path]
    top: str
    spellings: Mapping[str, str]
    parameters: Mapping[str, Parameter]
    limits: Limits
    notes: Sequence[str]

    def restore_names(self, text: str) -> str:
        pattern = rf"(?:{re.escape(str(self.folder))}/|\./)?\b({'|'.join(self.originals)})\b"
        return re.sub(pattern, lambda found: str(self.originals.get(found[1], found[1])), text)

    def compile(self, command: Sequence[str | Path]) -> str:
        """Run a compiler and return what it printed, or raise with its first complaints."""
        try:
            with self.limits.applied(f"compiling {self.top}"):
                return run_tool(command, self.folder, environment={"TMPDIR": "."})
        except ToolFailed as failed:
            lines = (failed.output.strip() or str(failed)).splitlines()[:_LINES_SHOWN]
        complaints = self.restore_names("\n".join(lines))
        error = CompileError(f"{self.top} does not compile:\n{complaints}")
        error.complaints = complaints
        raise error

    def in_any_dialect(
        self, dialects: Sequence[str], attempt: Callable[[str], Result]
    ) -> tuple[str, Result]:
        """The first dialect in which `attempt` succeeds. Failing all, the first one's complaint."""
        errors = []
        for dialect in dialects:
            try:
                return dialect, attempt(dialect)
            except CompileError as error:
                errors.append(error)
        raise errors[0]


def _plain_text(file: Path) -> str:
    """A character for each byte, less what compilers stumble over: UTF-16, marks, CR and Ctrl-Z."""
    try:
        data = file.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    if data.startswith(_MARKS) or 0 in data[:2]:
        data = decode(data).replace("\ufeff", "").encode()
    return re.sub("\r*\n|\r", "\n", data.decode("latin-1")).rstrip("\x1a") + "\n"


def _file_name(spelled: str) -> str:
    return os.fsdecode(spelled.encode("latin-1"))


def _headers(parents: Sequence[Path], texts: Iterable[str]) -> dict[tuple[Path, str], str]:
    """The plain text of each included file, by its folder and name."""
    found: dict[tuple[Path, str], str] = {}
    unread = list(texts)
    while unread:
        for name in map(_file_name, re.findall(_INCLUDE, unread.pop())):
            parent = next((parent for parent in parents if os.path.isfile(parent / name)), None)
            if parent and (parent, name) not in found:
                found[parent, name] = _plain_text(parent / name)
                unread.append(found[parent, name])
    return found


def _named_files(
    parents: Sequence[Path], texts: Iterable[str], more: Iterable[object]
) -> list[Path]:
    """The files that any string names: a header, a table for $readmemh, a VHDL file object."""
    names = {_file_name(name) for text in texts for name in re.findall('"([^"\n\0]+)"', text)}
    paths = (parent / name for name in {*names, *map(str, more)} for parent in parents)
    return [path for path in paths if os.path.isfile(path)]


def _choose_top(
    language: str, texts: list[str], given: str | None, value_width: int, first: Path
) -> tuple[str, list[str]]:
    """The top, and notes on it. If it is a function, one of the `texts` gains a top round it."""
    units, kind = design_units(language, texts), "entity" if language == "vhdl" else "module"
    # A unit with no ports is a testbench, or only holds functions.
    cores = [unit for unit in units if unit.has_ports]
    if given is None and cores:
        return only_root(cores, kind), []
    key = given.lower() if given and language == "vhdl" else given
    if given and key in [unit.name for unit in cores]:
        return given, []
    functions = [
        function
        for function in step_functions(language, texts)
        if key in (None, function.unit.name, function.holder)
        and function.holder not in [unit.name for unit in cores]
    ]
    if functions:
        name = only_root([function.unit for function in functions], "function")
        function = next(function for function in functions if function.unit.name == name)
        top, texts[function.source] = wrapped(
            language, function, texts[function.source], value_width
        )
        return top, [f"the function {name} was tested in a wrapper"]
    if given is None and not units:
        raise InputError(f"found no {kind} in {first}, and no function of two arguments")
    names = list(dict.fromkeys(unit.name for unit in units))
    # An included file or a macro may declare it.
    if given and key not in names and names and not re.search("`include|`define", "".join(texts)):
        raise UntestableError(
            f"unknown top {given}: the files have {', '.join(names)}",
            [{"top": name} for name in roots(cores)],
        )
    return given or only_root(units, kind), []


def gather(
    files: Sequence[Path],
    folder: Path,
    *,
    algorithm: Algorithm,
    top: str | None,
    parameters: Mapping[str, object],
    libraries: Mapping[str, Sequence[Path]],
    limits: Limits,
) -> Sources:
    """Copy the files into `folder`. Those in `libraries` go into the VHDL library of that name."""
    listed = [(name.lower(), file) for name, own in libraries.items() for file in own]
    language = language_of([*files, *(file for _, file in listed)])
    for name in libraries:
        require_name(name, "library")
        if language != "vhdl":
            raise InputError("--library is for VHDL")
    if top is not None:
        require_name(top, "module")
    values = {name: parse_parameter(name, given) for name, given in parameters.items()}
    # The top is looked for in `files` alone, and they come first.
    own = list({file.resolve(): ("work", file) for file in files}.values())
    listed = own + list({(name, file.resolve()): (name, file) for name, file in listed}.values())
    sources = {f"source{n}{file.suffix.lower()}": file for n, (_, file) in enumerate(listed)}
    texts = [_plain_text(file) for _, file in own]
    top, notes = _choose_top(language, texts, top, algorithm.width, files[0])
    require_name(top, "module")
    spellings = {}
    if language == "vhdl":
        spellings = port_spellings(texts, top)
        texts = with_vector_defaults(texts, top, values, algorithm)
    texts += [_plain_text(file) for _, file in listed[len(own) :]]
    if language == "vhdl":
        texts, merged = in_one_library(texts, [name for name, _ in listed])
        notes += [f"library {name} was taken to be work (see --library)" for name in merged]

    parents = list(dict.fromkeys([*(file.parent for file in sources.values()), Path()]))
    includes, headers = {f"include{n}": p for n, p in enumerate(parents)}, _headers(parents, texts)
    for name, text in zip(sources, texts, strict=True):
        (folder / name).write_bytes(text.encode("latin-1"))
    for link, original in includes.items():
        (folder / link).symlink_to(original.resolve())
    for (parent, name), text in headers.items():
        if re.fullmatch(_INSIDE, name):
            copies = f"fixed{parents.index(parent)}"
            includes = {copies: parent} | includes
            (folder / copies / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / copies / name).write_bytes(text.encode("latin-1"))
    named = _named_files(parents, [*texts, *headers.values()], values.values())
    return Sources(
        language=language,
        folder=folder,
        originals=sources | includes,
        files={name: library for name, (library, _) in zip(sources, listed, strict=True)},
        includes=list(includes),
        read=[*sources.values(), *named],
        top=top,
        spellings=spellings,
        parameters=values,
        limits=limits,
        notes=notes,
    )
