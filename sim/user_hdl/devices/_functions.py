"""Generators often give a CRC's step as a bare function. Make a module or entity round it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ._outline import NAME, Unit, code_of, split_list

_RESULT = "result"
_VERILOG_FUNCTION = (
    rf"(?s)\bfunction\b(?P<kind>(?:\[[^\]]*\]|[^;(\[])*?)\b(?P<name>{NAME})\s*"
    r"(?:\((?P<arguments>[^;]*)\)\s*)?;(?P<body>.*?)\bendfunction\b(?:\s*:\s*\w+)?"
)
_VERILOG_HOLDER = rf"(?s)\b(?P<word>module|package)\s+(?P<name>{NAME})(?P<head>[^;]*);.*?\bend\1\b"
_VERILOG_NOISE = r"\b(input|automatic|static|const|var|reg|wire|logic|bit|(un)?signed)\b"
_INTEGER_WIDTHS = {"byte": 8, "shortint": 16, "int": 32, "integer": 32, "longint": 64}
_VHDL_PACKAGE = rf"(?is)\bpackage\s+(body\s+)?({NAME})\s+is\b(.*?)(?=\bpackage\s+[\w\s]+\bis\b|\Z)"
_VHDL_FUNCTION = (
    rf"(?is)\bfunction\s+({NAME})\s*\(((?:(?!\breturn\b).)*)\)\s*return\s+([\w.]+)\s*(;|is\b)"
    r"(.*?)(?=\bfunction\s+\w+\s*\(|\Z)"
)
_UNCONSTRAINED = r"(?i)std_u?logic_vector|bit_vector|(un)?signed"
_STATE = r"(?i)c|.*(crc|state|lfsr|reg|rem|prev).*"


class Function(NamedTuple):
    """A function in text number `source`, inside the module or package `holder`, if any.

    `kind` is the type of its result, and `arguments` gives each one's type.
    """

    unit: Unit
    source: int
    holder: str | None
    kind: str
    arguments: dict[str, str]


def _calls(body: str) -> frozenset[str]:
    return frozenset(re.findall(rf"\b({NAME})\s*\(", body))


def _net_type(words: str) -> str:
    plain = re.sub(_VERILOG_NOISE, "", words).strip()
    plain = f"[{_INTEGER_WIDTHS[plain] - 1}:0]" if plain in _INTEGER_WIDTHS else plain
    return plain if re.match(NAME, plain) else f"wire {plain}"


def _verilog_functions(source: int, code: str) -> Iterator[Function]:
    holders = list(re.finditer(_VERILOG_HOLDER, code))
    for found in re.finditer(_VERILOG_FUNCTION, code):
        listed = found["arguments"] or ",".join(re.findall(r"\binput\b[^;]*", found["body"]))
        arguments, kind = {}, ""
        for item in split_list(listed, 0, ","):
            if parts := re.fullmatch(rf"(?s)\s*(.*?)\b({NAME})\s*(=.*)?", listed[item]):
                kind = parts[1] or kind
                arguments[parts[2]] = _net_type(" ".join(kind.split()))
        holder = next((h["name"] for h in holders if h.start() < found.start() < h.end()), None)
        unit = Unit(found["name"], True, _calls(found["body"]))
        yield Function(unit, source, holder, _net_type(" ".join(found["kind"].split())), arguments)


def _vhdl_functions(source: int, code: str, everything: str) -> Iterator[Function]:
    bodies = {
        name.lower(): body.lower()
        for name, _, _, ending, body in re.findall(_VHDL_FUNCTION, everything)
        if ending != ";"
    }
    for is_body, package, text in re.findall(_VHDL_PACKAGE, code):
        for name, listed, kind, _, _ in [] if is_body else re.findall(_VHDL_FUNCTION, text):
            arguments = {}
            for item in split_list(listed, 0, ";"):
                names, _, rest = re.sub(
                    r"(?i)\b(constant|signal|in)\b", "", listed[item]
                ).partition(":")
                for argument in re.findall(NAME, names):
                    arguments[argument] = " ".join(rest.partition(":=")[0].split())
            unit = Unit(name.lower(), True, _calls(bodies.get(name.lower(), "")))
            yield Function(unit, source, package.lower(), kind, arguments)


def step_functions(language: str, texts: Sequence[str]) -> list[Function]:
    """The functions that take enough arguments to be a step."""
    codes, found = [code_of(language, text) for text in texts], list[Function]()
    for source, code in enumerate(codes):
        if language == "vhdl":
            found += _vhdl_functions(source, code, "\n".join(codes))
        else:
            found += _verilog_functions(source, code)
    return [function for function in found if len(function.arguments) >= 2]


def _result_name(code: str) -> str:
    """A name that the text does not use already."""
    name = _RESULT
    while re.search(rf"(?i)\b{name}\b", code):
        name = f"the_{name}"
    return name


def _verilog_wrapper(function: Function, text: str) -> tuple[str, str]:
    """The function's own module gains the ports, so that its parameters stay in scope."""
    code, name = code_of("verilog", text), function.unit.name
    result, top = _result_name(code), function.holder or name
    ports = f"({', '.join(function.arguments)}, {result});"
    body = "".join(f" input {kind} {port};" for port, kind in function.arguments.items())
    body += f" output {function.kind} {result};"
    body += f" assign {result} = {name}({', '.join(function.arguments)}); endmodule"
    if function.holder is None:
        start = re.search(r"\b(function|localparam|parameter|typedef)\b", code)
        assert start
        end = [*re.finditer(_VERILOG_FUNCTION, code)][-1].end()
        head, inside = f"module {top}{ports} ", text[start.start() : end]
        return top, text[: start.start()] + head + inside + body + text[end:]
    holder = next(h for h in re.finditer(_VERILOG_HOLDER, code) if h["name"] == top)
    head = f"module {top}" + re.sub(r"\(\s*\)\s*$", "", holder["head"]) + ports
    inside = text[holder.end("head") + 1 : holder.end() - len("end" + holder["word"])]
    return top, text[: holder.start()] + head + inside + body + text[holder.end() :]


def _vhdl_wrapper(function: Function, text: str, value_width: int) -> tuple[str, str]:
    def sized(kind: str, width: object) -> str:
        return f"{kind}({width} - 1 downto 0)" if re.fullmatch(_UNCONSTRAINED, kind) else kind

    code, name = code_of("vhdl", text), function.unit.name
    result, top = _result_name(" ".join(function.arguments)), f"{name}_step"
    ports = [
        f"{port} : in {sized(kind, value_width if re.fullmatch(_STATE, port) else 'DATA_WIDTH')}"
        for port, kind in function.arguments.items()
    ]
    context = " ".join(re.findall(r"(?i)\b(?:library|use)\s[^;]*;", code))
    return top, (
        f"{text}\n{context} use work.{function.holder}.all;\n"
        f"entity {top} is generic (DATA_WIDTH : positive := 8);\n"
        f"port ({'; '.join(ports)}; {result} : out {sized(function.kind, value_width)}); end;\n"
        f"architecture wrapper of {top} is begin\n"
        f"{result} <= work.{function.holder}.{name}({', '.join(function.arguments)}); end;\n"
    )


def wrapped(language: str, function: Function, text: str, value_width: int) -> tuple[str, str]:
    """The name of a top that is just `function`, and its file's `text` with that top in it."""
    if language == "vhdl":
        return _vhdl_wrapper(function, text, value_width)
    return _verilog_wrapper(function, text)
