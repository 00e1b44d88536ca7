"""Decide which of the user's ports has which function, from their names, directions and widths."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from hashfab.golden.errors import InputError

from ..devices import Changes, Pin, UntestableError
from ._names import (
    ACTIVE_LOW,
    ALIASES,
    AXI,
    DATA,
    ENGINE,
    FUNCTIONS,
    NEEDED,
    OFFER,
    ORDER,
    PACKET_NAMES,
    RESET,
    SIDEBANDS,
    STEP_NAMES,
    can_do,
    named_like,
    suggested_function,
)

# The sizes to try for the buffer of a checker that drops packets.
DROP_SIZES = (2048, 1500, 512, 128, 32)


@dataclass(frozen=True)
class Wiring:
    """The pin for each port of `role`, under the name that hashfab's own cores give that port.

    `carried` are the outputs that AXI4-Stream makes part of an offer, whatever they mean.
    """

    role: str
    pins: Mapping[str, Pin]
    active_low: frozenset[str]
    tied: Mapping[str, int]
    carried: Sequence[Pin]


class _Guesser:
    def __init__(self, top: str, pins: Sequence[Pin], value_widths: Sequence[int]) -> None:
        self._top, self._pins, self._value_widths = top, pins, value_widths
        self.free = list(pins)
        self.chosen: dict[str, Pin] = {}

    def error(self, problem: str, remedies: Sequence[Changes] = ()) -> InputError:
        rows = [
            f"  {'input ' if p.is_input else 'output'} {p.width:4} {p.name}" for p in self._pins
        ]
        listing = "\n".join(rows) or "  none"
        text = f"{problem}. The ports of {self._top}, with their widths:\n{listing}"
        return UntestableError(text, remedies)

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
        function = ALIASES.get(given, given)
        if function not in FUNCTIONS:
            raise InputError(
                f"{given!r} is not a port's function: use {', '.join([*FUNCTIONS, *ALIASES])}"
            )
        self.chosen[function] = self.take(name)
        if not can_do(self.chosen[function], function):
            kind = "an input" if FUNCTIONS[function].is_input else "an output"
            size = " of one bit" if FUNCTIONS[function].one_bit else ""
            raise self.error(f"{given} must be {kind}{size}, which {name} is not")

    def _choose(self, function: str, candidates: Sequence[Pin]) -> None:
        if function in ("value", "crcIn") and not any(named_like(pin, AXI) for pin in candidates):
            # This passes over flags such as crc_ok, unless nothing else could be meant.
            fitting = [pin for pin in candidates if pin.width in self._value_widths]
            candidates = fitting or [pin for pin in candidates if pin.width > 1]
        # An AXI name, such as m_axis_tuser, outweighs a looser one, such as error.
        candidates = [pin for pin in candidates if named_like(pin, AXI)] or candidates
        if len(candidates) == 1 and function not in self.chosen:
            self.assign(function, candidates[0].name)

    def guess(self) -> None:
        suggested = {pin: suggested_function(pin) for pin in self.free}
        if "m_axis_tlast" in suggested.values():
            # What comes out of a packet core is its data, even if it also shows its CRC.
            suggested |= {
                p: "value" for p in self.free if named_like(p, "tdata") and not p.is_input
            }
        for function in FUNCTIONS:
            self._choose(function, [pin for pin in suggested if suggested[pin] == function])
        for side in "sm":
            if f"{side}_axis_tstrb" in self.chosen and f"{side}_axis_tkeep" not in self.chosen:
                self.chosen[f"{side}_axis_tkeep"] = self.chosen.pop(f"{side}_axis_tstrb")
        outputs = [pin for pin in self.free if not pin.is_input]
        self._choose("value", [pin for pin in outputs if named_like(pin, DATA)] or outputs)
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


def _carried(pins: Sequence[Pin], valid: Pin | None) -> list[Pin]:
    names = (
        [re.sub("tvalid", f"t{signal}", valid.name.lower()) for signal in OFFER] if valid else []
    )
    return [pin for pin in pins if pin != valid and pin.name.lower() in names]


def _allowed(role: str, *, serial: bool, drops: bool) -> list[str]:
    if role == "step":
        return NEEDED["step"]
    unwanted = {"crcIn": True, "shift": not serial, "dropped": not drops}
    return [name for name in (ENGINE if role == "engine" else FUNCTIONS) if not unwanted.get(name)]


def guess_wiring(
    top: str,
    pins: Sequence[Pin],
    *,
    value_width: int,
    role: str | None,
    ports: Mapping[str, str],
    tie: Mapping[str, int],
    reset_active: str | None,
    serial: bool = False,
    drops: bool = False,
    constants: tuple[int, ...] = (),
) -> Wiring:
    """Any packet role is called `stream` unless given: only its behaviour tells them apart.

    An error's remedies are each way to settle its first doubt that fits the port. They may tie an
    input as wide as the checksum to one of the `constants`.
    """
    if not pins:
        raise InputError(f"{top} has no ports: name the core with --top, not its testbench")
    parts = [width for width in range(1, value_width) if value_width % width == 0]
    guesser = _Guesser(top, pins, parts if serial else [value_width])
    tied = _tie(guesser, tie)
    for function, name in ports.items():
        guesser.assign(function, name)
    guesser.guess()
    given, role = role, role or guesser.shape()
    names = {"step": STEP_NAMES, "engine": {}}.get(role, PACKET_NAMES)
    allowed = _allowed(role, serial=serial, drops=drops)
    chosen = {function: pin for function, pin in guesser.chosen.items() if function in allowed}
    if drops and "m_axis_tuser" in chosen and not named_like(chosen["m_axis_tuser"], "t?user"):
        chosen.setdefault("dropped", chosen.pop("m_axis_tuser"))
    spare = [pin for pin in pins if pin not in chosen.values() and pin.name not in tied]

    def fitting(functions: Sequence[str], candidates: Sequence[Pin]) -> Iterator[Changes]:
        data = chosen.get("data")
        widths = (
            dict.fromkeys(["crcIn", "value"], (value_width,)) if role in ("step", "engine") else {}
        )
        widths["s_axis_tkeep"] = widths["m_axis_tkeep"] = (data.width // 8 if data else 0,)
        for function, pin in product(functions, candidates):
            named = {"ports": {names.get(function, function): pin.name}}
            if function in chosen or not can_do(pin, function):
                continue
            if pin.width in widths.get(function, [pin.width]):
                yield named
            elif (function, role) == ("value", "engine") and pin.width in parts:
                yield named | {"serial_result": True}

    missing = [f for f in NEEDED[role] if f not in chosen and not (drops and f == "m_axis_tuser")]
    if reset_active and "rst" not in chosen:
        missing.append("rst")
    elif role == "engine" and not chosen.keys() & {"rst", "start"}:
        missing.append("start")
    if missing:
        # With no clock found, it was only taken for a step.
        also = ["rst"] * (missing[0] == "start") + ["clk"] * (role == "step" and not given)
        remedies = [*fitting([missing[0], *also], spare)]
        remedies += [{"drop": DROP_SIZES[0]}] * (missing == ["m_axis_tuser"])
        shown = [names.get(function, function) for function in missing]
        raise guesser.error(
            f"cannot tell which port is {' or '.join(shown)} of this {role}:"
            f" name it, as in --port {shown[0]}=NAME",
            remedies,
        )
    if unknown := [pin for pin in spare if pin.is_input and not named_like(pin, SIDEBANDS)]:
        pin, ones = unknown[0], (1 << unknown[0].width) - 1
        # Beside `start`, any input that does nothing would pass for a reset.
        untestable = [
            "clk",
            "s_axis_tstrb",
            *["rst"] * ("start" in chosen and not named_like(pin, f".*({RESET}|res).*")),
        ]
        remedies = [*fitting([f for f in ORDER if f in allowed and f not in untestable], [pin])]
        if role == "engine" and not serial and chosen["value"].width in parts:
            remedies.append({"serial_result": True})
        levels = dict.fromkeys(
            [*constants * (pin.width == value_width), 0, ones, ones ^ ones >> 1, 1]
        )
        raise guesser.error(
            f"cannot tell what to do with {', '.join(pin.name for pin in unknown)} in this {role}:"
            f" name its function with --port, or tie it off, as in --tie {pin.name}=0",
            remedies + [{"tie": {pin.name: level}} for level in levels],
        )
    low = {
        function
        for function in chosen
        if FUNCTIONS[function].one_bit and named_like(chosen[function], ACTIVE_LOW)
    }
    if reset_active:
        low = low - {"rst"} | ({"rst"} if reset_active == "low" else set())
    return Wiring(
        role,
        {
            names.get(function, function): chosen[function]
            for function in ORDER
            if function in chosen
        },
        frozenset(names.get(function, function) for function in low - {"clk"}),
        tied,
        _carried(pins, chosen.get("m_axis_tvalid")),
    )
