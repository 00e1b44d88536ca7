"""The functions that a port may have, and the words in a name that suggest each."""

import re
from typing import NamedTuple

from ..devices import Pin


class _Function(NamedTuple):
    """`words` is a pattern for any one word of a name that suggests the function."""

    is_input: bool
    one_bit: bool
    words: str


_VALUE = r"(new|next)?crc(\d+|out|next)?|value|(check|c)?sum|fcs|hash|result|digest|state|lfsr"
DATA = (
    r"(t|[ph]?[rw]|[rt]x)?data(in|out)?|d(in|out|at|i|o)?|byte|bit|bitval|word|message|msg|payload"
)
# APB's reset is PRESETn, while a plain `preset` loads the initial value.
RESET = "(?!preset$)([ahps]|sys)?(rst|reset)"
# The first function that fits a name takes it, so crc_en is `valid` and data_last is not `data`.
FUNCTIONS = {
    "rst": _Function(True, True, f"n?{RESET}[nb]?"),
    "s_axis_tlast": _Function(True, True, "t?last|eof|eop"),
    "m_axis_tready": _Function(True, True, "t?ready|rdy"),
    "start": _Function(
        True, True, "(re)?start|init(iali[sz]e)?|preset|clear|clr|sof|sop|first|begin"
    ),
    "valid": _Function(
        True, True, "t?valid|vld|dv|(d|wr?|clk)?ena?|enable|ce|we|wr|write|strobe|stb|calc"
    ),
    "clk": _Function(True, True, "([ahmps]|sys|[rt]x)?(clk|clock)(in)?"),
    "shift": _Function(True, True, "shift|unload|read|rd|flush|dump|send|emit"),
    "s_axis_tstrb": _Function(True, False, "t?strb"),
    "s_axis_tkeep": _Function(True, False, "t?keep|be|en|enable"),
    "data": _Function(True, False, DATA),
    "crcIn": _Function(True, False, r"(prev|old)?crc(\d+|in)?|c|state|lfsr|prev|current"),
    "s_axis_tready": _Function(False, True, "t?ready|rdy"),
    "m_axis_tvalid": _Function(False, True, "t?valid|vld|done"),
    "m_axis_tlast": _Function(False, True, "t?last|eof|eop"),
    "m_axis_tuser": _Function(False, True, "t?user|bad|error|err"),
    "dropped": _Function(False, True, "drop(ped)?|discard(ed)?"),
    "m_axis_tstrb": _Function(False, False, "t?strb"),
    "m_axis_tkeep": _Function(False, False, "t?keep"),
    "value": _Function(False, False, _VALUE),
}
# What hashfab's steps and packet roles call an engine's ports.
STEP_NAMES = {"value": "crcOut"}
PACKET_NAMES = {"data": "s_axis_tdata", "valid": "s_axis_tvalid", "value": "m_axis_tdata"}
ALIASES = {
    alias: function for names in (STEP_NAMES, PACKET_NAMES) for function, alias in names.items()
}
NEEDED = {
    "step": ["crcIn", "data", "value"],
    "engine": ["clk", "data", "value"],
    "stream": ["clk", "data", "valid", "s_axis_tlast", "value", "m_axis_tvalid"],
}
NEEDED["append"] = [*NEEDED["stream"], "m_axis_tlast"]
NEEDED["check"] = [*NEEDED["append"], "m_axis_tuser"]
ENGINE = [*NEEDED["engine"], "rst", "start", "valid", "shift"]
ORDER = list(dict.fromkeys(["clk", "rst", "start", "crcIn", "data", "valid", *FUNCTIONS]))
AXI = "t(data|keep|last|valid|ready|user)"
OFFER = ("keep", "strb", "last", "user", "id", "dest")
SIDEBANDS = "t(user|id|dest)"
ACTIVE_LOW = f"n|ni|n{RESET}|{RESET}[nb]"


def _words(pin: Pin) -> list[str]:
    return re.findall("[a-z0-9]+", re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", pin.name).lower())


def named_like(pin: Pin, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in _words(pin))


def can_do(pin: Pin, function: str) -> bool:
    # Of a wider tuser, bit 0 is the flag.
    any_width = not FUNCTIONS[function].one_bit or (
        function == "m_axis_tuser" and named_like(pin, "tuser")
    )
    return pin.is_input == FUNCTIONS[function].is_input and (pin.width == 1 or any_width)


def suggested_function(pin: Pin) -> str | None:
    fitting = (
        function
        for function in FUNCTIONS
        if can_do(pin, function) and named_like(pin, FUNCTIONS[function].words)
    )
    return next(fitting, None)
