"""Decide which of the user's ports has which function, from their names, directions and widths."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hashfab.golden.errors import InputError

from ..devices import Pin


class _Function(NamedTuple):
    """`words` is a pattern for any one word of a name that suggests the function."""

    is_input: bool
    one_bit: bool
    words: str


_VALUE = r"(new|next)?crc(\d+|out|next)?|value|(check|c)?sum|fcs|hash|result|digest|state|lfsr"
_DATA = (
    r"(t|[ph]?[rw]|[rt]x)?data(in|out)?|d(in|out|at|i|o)?|byte|bit|bitval|word|message|msg|payload"
)
# APB's reset is PRESETn, while a plain `preset` loads the initial value.
_RESET = "(?!preset$)([ahps]|sys)?(rst|reset)"
# The first function that fits a name takes it, so crc_en is `valid` and data_last is not `data`.
_FUNCTIONS = {
    "rst": _Function(True, True, f"n?{_RESET}[nb]?"),
    "s_axis_tlast": _Function(True, True, "t?last|eof|eop"),
    "m_axis_tready": _Function(True, True, "t?ready|rdy"),
    "start": _Function(
        True, True, "(re)?start|init(iali[sz]e)?|preset|clear|clr|sof|sop|first|begin"
    ),
    "valid": _Function(
        True, True, "t?valid|vld|dv|(d|wr?|clk)?ena?|enable|ce|we|wr|write|strobe|stb|calc"
    ),
    "clk": _Function(True, True, "([ahmps]|sys|[rt]x)?(clk|clock)(in)?"),
    "s_axis_tkeep": _Function(True, False, "t?keep|t?strb|be|en|enable"),
    "data": _Function(True, False, _DATA),
    "crcIn": _Function(True, False, r"(prev|old)?crc(\d+|in)?|c|state|lfsr|prev|current"),
    "s_axis_tready": _Function(False, True, "t?ready|rdy"),
    "m_axis_tvalid": _Function(False, True, "t?valid|vld|done"),
    "m_axis_tlast": _Function(False, True, "t?last|eof|eop"),
    "m_axis_tuser": _Function(False, True, "t?user|bad|error|err"),
    "m_axis_tkeep": _Function(False, False, "t?keep|t?strb"),
    "value": _Function(False, False, _VALUE),
}
# What hashfab's steps and packet roles call an engine's ports.
_STEP_NAMES = {"value": "crcOut"}
_PACKET_NAMES = {"data": "s_axis_tdata", "valid": "s_axis_tvalid", "value": "m_axis_tdata"}
_ALIASES = {
    alias: function for names in (_STEP_NAMES, _PACKET_NAMES) for function, alias in names.items()
}
_NEEDED = {
    "step": ["crcIn", "data", "value"],
    "engine": ["clk", "data", "value"],
    "stream": ["clk", "data", "valid", "s_axis_tlast", "value", "m_axis_tvalid"],
}
_NEEDED["append"] = [*_NEEDED["stream"], "m_axis_tlast"]
_NEEDED["check"] = [*_NEEDED["append"], "m_axis_tuser"]
_ALLOWED = {"step": _NEEDED["step"], "engine": [*_NEEDED["engine"], "rst", "start", "valid"]}
_ORDER = list(dict.fromkeys(["clk", "rst", "start", "crcIn", "data", "valid", *_FUNCTIONS]))
_AXI = "t(data|keep|last|valid|ready|user)"
_SIDEBANDS = "t(user|id|dest)"
_ACTIVE_LOW = f"n|ni|n{_RESET}|{_RESET}[nb]"


@dataclass(frozen=True)
class Wiring:
    """The pin for each port of `role`, under the name that hashfab's own cores give that port."""

    role: str
    pins: Mapping[str, Pin]
    active_low: frozenset[str]
    tied: Mapping[str, int]


def _words(pin: Pin) -> list[str]:
    return re.findall("[a-z0-9]+", re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", pin.name).lower())


def _named_like(pin: Pin, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in _words(pin))


def _can_do(pin: Pin, function: str) -> bool:
    return pin.is_input == _FUNCTIONS[function].is_input and (
        pin.width == 1 or not _FUNCTIONS[function].one_bit
    )


def _suggested_function(pin: Pin) -> str | None:
    fitting = (
        function
        for function in _FUNCTIONS
        if _can_do(pin, function) and _named_like(pin, _FUNCTIONS[function].words)
    )
    return next(fitting, None)


class _Guesser:
    def __init__(self, top: str, pins: Sequence[Pin], value_width: int) -> None:
        self._top, self._pins, self._value_width = top, pins, value_width
        self.free = list(pins)
        self.chosen: dict[str, Pin] = {}

    def error(self, problem: str) -> InputError:
        rows = [
            f"  {'input ' if p.is_input else 'output'} {p.width:4} {p.name}" for p in self._pins
        ]
        listing = "\n".join(rows) or "  none"
        return InputError(f"{problem}. The ports of {self._top}, with their widths:\n{listing}")

    def take(self, name: str) -> Pin:
        named = [pin for pin in self._pins if pin.name == name]
        named = named or [pin for pin in self._pins if pin.name.lower() == name.lower()]
        if not named:
            raise self.error(f"there is no port {name!r}")
        if named[0] not in self.free:
            raise self.error(f"port {name} is given twice")
        self.free.remove(named[0])
        return named[0]

    def assign(self, given: str, name: str) -> None:
        function = _ALIASES.get(given, given)
        if function not in _FUNCTIONS:
            raise InputError(
                f"{given!r} is not a port's function: use {', '.join([*_FUNCTIONS, *_ALIASES])}"
            )
        self.chosen[function] = self.take(name)
        if not _can_do(self.chosen[function], function):
            kind = "an input" if _FUNCTIONS[function].is_input else "an output"
            size = " of one bit" if _FUNCTIONS[function].one_bit else ""
            raise self.error(f"{given} must be {kind}{size}, which {name} is not")

    def _choose(self, function: str, candidates: Sequence[Pin]) -> None:
        if function in ("value", "crcIn") and not any(_named_like(pin, _AXI) for pin in candidates):
            # This passes over flags such as crc_ok, unless nothing else could be meant.
            fitting = [pin for pin in candidates if pin.width == self._value_width]
            candidates = fitting or [pin for pin in candidates if pin.width > 1]
        # An AXI name, such as m_axis_tuser, outweighs a looser one, such as error.
        candidates = [pin for pin in candidates if _named_like(pin, _AXI)] or candidates
        if len(candidates) == 1 and function not in self.chosen:
            self.assign(function, candidates[0].name)

    def guess(self) -> None:
        suggested = {pin: _suggested_function(pin) for pin in self.free}
        if "m_axis_tlast" in suggested.values():
            # What comes out of a packet core is its data, even if it also shows its CRC.
            suggested |= {
                p: "value" for p in self.free if _named_like(p, "tdata") and not p.is_input
            }
        for function in _FUNCTIONS:
            self._choose(function, [pin for pin in suggested if suggested[pin] == function])
        outputs = [pin for pin in self.free if not pin.is_input]
        self._choose("value", [pin for pin in outputs if _named_like(pin, _DATA)] or outputs)
        unnamed = [pin for pin in self.free if pin.is_input and not suggested[pin]]
        self._choose("data", [pin for pin in unnamed if pin.width > 1])

    def shape(self) -> str:
        if "clk" not in self.chosen:
            controlled = any(function in self.chosen for function in ("rst", "start", "valid"))
            return "engine" if controlled and "crcIn" not in self.chosen else "step"
        return "stream" if "s_axis_tlast" in self.chosen else "engine"


def _tie(guesser: _Guesser, tie: Mapping[str, int]) -> dict[str, int]:
    tied = {}
    for name, value in tie.items():
        pin = guesser.take(name)
        if not pin.is_input or not isinstance(value, int) or value >> pin.width:
            raise guesser.error(f"{name} cannot be tied to {value!r}")
        tied[pin.name] = value
    return tied


def guess_wiring(
    top: str,
    pins: Sequence[Pin],
    *,
    value_width: int,
    role: str | None,
    ports: Mapping[str, str],
    tie: Mapping[str, int],
    reset_active: str | None,
) -> Wiring:
    """Any packet role is called `stream` unless given: only its behaviour tells them apart."""
    if not pins:
        raise InputError(
            f"{top} has no ports: name the core with --top, not its testbench,"
            " or wrap a function in a module with ports"
        )
    guesser = _Guesser(top, pins, value_width)
    tied = _tie(guesser, tie)
    for function, name in ports.items():
        guesser.assign(function, name)
    guesser.guess()
    role = role or guesser.shape()
    names = {"step": _STEP_NAMES, "engine": {}}.get(role, _PACKET_NAMES)
    allowed = _ALLOWED.get(role, [function for function in _FUNCTIONS if function != "crcIn"])
    chosen = {function: pin for function, pin in guesser.chosen.items() if function in allowed}
    missing = [
        names.get(function, function) for function in _NEEDED[role] if function not in chosen
    ]
    if reset_active and "rst" not in chosen:
        missing.append("rst")
    elif role == "engine" and not chosen.keys() & {"rst", "start"}:
        missing.append("start")
    if missing:
        raise guesser.error(
            f"cannot tell which port is {' or '.join(missing)} of this {role}:"
            f" name it, as in --port {missing[0]}=NAME"
        )
    spare = [pin for pin in pins if pin.is_input and pin not in chosen.values()]
    if unknown := [p.name for p in spare if p.name not in tied and not _named_like(p, _SIDEBANDS)]:
        raise guesser.error(
            f"cannot tell what to do with {', '.join(unknown)} in this {role}: name its function,"
            f" as in --port start={unknown[0]}, or tie it off, as in --tie {unknown[0]}=0"
        )
    low = {
        function
        for function in chosen
        if _FUNCTIONS[function].one_bit and _named_like(chosen[function], _ACTIVE_LOW)
    }
    if reset_active:
        low = low - {"rst"} | ({"rst"} if reset_active == "low" else set())
    return Wiring(
        role,
        {
            names.get(function, function): chosen[function]
            for function in _ORDER
            if function in chosen
        },
        frozenset(names.get(function, function) for function in low - {"clk"}),
        tied,
    )
