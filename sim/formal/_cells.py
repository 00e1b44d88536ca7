"""What each cell of Yosys's and of each FPGA family does, as truth tables."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple


class Cell(NamedTuple):
    """`output` is `table` of `pins`: at once, or after an edge on the pin `clock`.

    The edge is the rising one unless `falling`. An asynchronous control acts before the edge too:
    `output` is then the table `forced` of what the flip-flop holds, and of the last of `pins`.
    """

    output: str
    pins: str
    table: int
    clock: str | None = None
    power_up: int | None = None
    falling: bool = False
    forced: int | None = None


def _table(pins: str, function: Callable[..., int]) -> int:
    places = range(len(pins.split()))
    rows = (function(*(row >> place & 1 for place in places)) for row in range(1 << len(places)))
    return sum(bit << row for row, bit in enumerate(rows))


def _cell(output: str, pins: str, function: Callable[..., int]) -> Cell:
    return Cell(output, pins, _table(pins, function))


def _choose(low: int, high: int, choice: int) -> int:
    return high if choice else low


def _forced(preset: int, *, active: bool = True) -> int:
    return _table("Q CONTROL", lambda q, control: preset if control == active else q)


_CELLS = {
    "$_NOT_": _cell("Y", "A", lambda a: a ^ 1),
    "$_AND_": _cell("Y", "A B", lambda a, b: a & b),
    "$_OR_": _cell("Y", "A B", lambda a, b: a | b),
    "$_XOR_": _cell("Y", "A B", lambda a, b: a ^ b),
    "$_XNOR_": _cell("Y", "A B", lambda a, b: a ^ b ^ 1),
    "$_MUX_": _cell("Y", "A B S", _choose),
    "$_DFF_P_": Cell("Q", "D", 0b10, "C"),
    "$_DFF_N_": Cell("Q", "D", 0b10, "C", falling=True),
    "PFUMX": _cell("Z", "BLUT ALUT C0", _choose),
    "L6MUX21": _cell("Z", "D0 D1 SD", _choose),
    "INV": _cell("O", "I", lambda i: i ^ 1),
}
_LUTS = {"SB_LUT4": ("O", "I0 I1 I2 I3", "LUT_INIT"), "LUT4": ("Z", "A B C D", "INIT")}
_XC7_CONTROLS = {"FDRE": "R", "FDSE": "S", "FDCE": "CLR", "FDPE": "PRE"}
_DIGITS = {"0": 0, "1": 1}


@cache
def _ice40_flip_flop(falling: str, enable: str, synchronous: str, control: str) -> Cell:
    pins, preset = " ".join(filter(None, ["Q", "D", enable, control])), int(control == "S")

    def next_value(q: int, d: int, *more: int) -> int:
        enabled, active = more[0] if enable else 1, more[-1] if control else 0
        # A synchronous set or reset acts only while the flip-flop is enabled.
        return preset if active and (enabled or not synchronous) else _choose(q, d, enabled)

    forced = _forced(preset) if control and not synchronous else None
    return Cell("Q", pins, _table(pins, next_value), "C", 0, bool(falling), forced)


@cache
def _ecp5_flip_flop(
    *,
    CEMUX: str = "1",
    CLKMUX: str = "CLK",
    LSRMUX: str = "LSR",
    LSRMODE: str = "LSR",
    REGSET: str = "RESET",
    SRMODE: str = "LSR_OVER_CE",
    **_: str,
) -> Cell | None:
    if CLKMUX not in ("CLK", "INV") or LSRMODE != "LSR" or SRMODE not in ("LSR_OVER_CE", "ASYNC"):
        return None
    preset = int(REGSET == "SET")

    def next_value(q: int, d: int, ce: int, lsr: int) -> int:
        enabled = {"0": 0, "1": 1, "CE": ce, "INV": ce ^ 1}[CEMUX]
        return preset if lsr ^ (LSRMUX == "INV") else _choose(q, d, enabled)

    pins = "Q DI CE LSR"
    forced = _forced(preset, active=LSRMUX != "INV") if SRMODE == "ASYNC" else None
    return Cell("Q", pins, _table(pins, next_value), "CLK", preset, CLKMUX == "INV", forced)


def _xc7_flip_flop(kind: str, parameters: Mapping[str, str]) -> Cell | None:
    if any("1" in bits for name, bits in parameters.items() if name.endswith("_INVERTED")):
        return None
    control = _XC7_CONTROLS[kind]
    pins, preset = f"Q D CE {control}", int(control in ("S", "PRE"))
    table = _table(pins, lambda q, d, ce, active: preset if active else _choose(q, d, ce))
    forced = None if control in ("R", "S") else _forced(preset)
    power_up = _DIGITS.get(parameters.get("INIT", "x")[-1])
    return Cell("Q", pins, table, "C", power_up, forced=forced)


def shift_stages(
    kind: str, parameters: Mapping[str, str], pins: Mapping[str, Sequence[int]]
) -> list[Cell]:
    """The flip-flops of an SRL16E whose address is tied off: nets 0 and 1 are the constants."""
    if kind != "SRL16E" or max(address := [pins[f"A{place}"][0] for place in range(4)]) > 1:
        return []
    length = 1 + sum(bit << at for at, bit in enumerate(address))
    stage = _cell("Q", "Q D CE", _choose)._replace(clock="CLK")
    return [stage._replace(power_up=_DIGITS.get(bit)) for bit in parameters["INIT"][::-1][:length]]


def meaning(kind: str, parameters: Mapping[str, str], pins: Collection[str]) -> Cell | None:
    if re.fullmatch("LUT[1-6]", kind) and "O" in pins:  # the ECP5's LUT4 has other pins
        inputs = " ".join(f"I{pin}" for pin in range(int(kind[3])))
        return Cell("O", inputs, int(parameters["INIT"], 2))
    if kind in _XC7_CONTROLS:
        return _xc7_flip_flop(kind, parameters)
    if kind in _LUTS:
        output, inputs, table = _LUTS[kind]
        return Cell(output, inputs, int(parameters.get(table, "0"), 2))
    if kind == "TRELLIS_FF":
        return _ecp5_flip_flop(**{name: text.strip() for name, text in parameters.items()})
    if parts := re.fullmatch("SB_DFF(N?)(E?)(S(?=[RS]))?([RS]?)", kind):
        return _ice40_flip_flop(*parts.groups(""))
    return _CELLS.get(kind)
