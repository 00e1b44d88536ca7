"""Read Verilog, or a synthesised netlist, as a `Circuit`."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from hashfab.golden.errors import MismatchError, ToolError
from hashfab.rtl.export import Design
from hashfab.toolchain import Netlist, run_yosys, scratch_folder

from ._circuit import BUFFER, Circuit, Gate


class _Cell(NamedTuple):
    """`output` is `table` of `pins`: at once, or after a rising edge on the pin `clock`."""

    output: str
    pins: str
    table: int
    clock: str | None = None
    power_up: int | None = None


def _cell(output: str, pins: str, function: Callable[..., int], *clocking: Any) -> _Cell:
    places = range(len(pins.split()))
    rows = (function(*(row >> place & 1 for place in places)) for row in range(1 << len(places)))
    return _Cell(output, pins, sum(bit << row for row, bit in enumerate(rows)), *clocking)


def _choose(low: int, high: int, choice: int) -> int:
    return high if choice else low


_CELLS = {
    "$_NOT_": _cell("Y", "A", lambda a: a ^ 1),
    "$_AND_": _cell("Y", "A B", lambda a, b: a & b),
    "$_OR_": _cell("Y", "A B", lambda a, b: a | b),
    "$_XOR_": _cell("Y", "A B", lambda a, b: a ^ b),
    "$_XNOR_": _cell("Y", "A B", lambda a, b: a ^ b ^ 1),
    "$_MUX_": _cell("Y", "A B S", _choose),
    "$_DFF_P_": _cell("Q", "D", lambda d: d, "C"),
    # On the iCE40, set and reset act only while the flip-flop is enabled.
    "SB_DFF": _cell("Q", "D", lambda d: d, "C", 0),
    "SB_DFFE": _cell("Q", "Q D E", _choose, "C", 0),
    "SB_DFFSR": _cell("Q", "D R", lambda d, r: d & ~r, "C", 0),
    "SB_DFFSS": _cell("Q", "D S", lambda d, s: d | s, "C", 0),
    "SB_DFFESR": _cell("Q", "Q D E R", lambda q, d, e, r: _choose(q, d & ~r, e), "C", 0),
    "SB_DFFESS": _cell("Q", "Q D E S", lambda q, d, e, s: _choose(q, d | s, e), "C", 0),
    "PFUMX": _cell("Z", "BLUT ALUT C0", _choose),
    "L6MUX21": _cell("Z", "D0 D1 SD", _choose),
    "INV": _cell("O", "I", lambda i: i ^ 1),
}
_LUTS = {"SB_LUT4": ("O", "I0 I1 I2 I3", "LUT_INIT"), "LUT4": ("Z", "A B C D", "INIT")}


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
) -> _Cell | None:
    if (CLKMUX, LSRMODE, SRMODE) != ("CLK", "LSR", "LSR_OVER_CE"):
        return None
    preset = int(REGSET == "SET")

    def next_value(q: int, d: int, ce: int, lsr: int) -> int:
        enabled = {"0": 0, "1": 1, "CE": ce, "INV": ce ^ 1}[CEMUX]
        return preset if lsr ^ (LSRMUX == "INV") else _choose(q, d, enabled)

    return _cell("Q", "Q DI CE LSR", next_value, "CLK", preset)


def _xc7_flip_flop(kind: str, parameters: Mapping[str, str]) -> _Cell | None:
    if any("1" in bits for name, bits in parameters.items() if name.endswith("_INVERTED")):
        return None
    preset, power_up = int(kind == "FDSE"), {"0": 0, "1": 1}.get(parameters.get("INIT", "x")[-1])

    def next_value(q: int, d: int, ce: int, forced: int) -> int:
        return preset if forced else _choose(q, d, ce)

    return _cell("Q", f"Q D CE {kind[2]}", next_value, "C", power_up)


def _meaning(kind: str, parameters: Mapping[str, str], pins: Collection[str]) -> _Cell | None:
    if re.fullmatch("LUT[1-6]", kind) and "O" in pins:  # the ECP5's LUT4 has other pins
        inputs = " ".join(f"I{pin}" for pin in range(int(kind[3])))
        return _Cell("O", inputs, int(parameters["INIT"], 2))
    if kind in _LUTS:
        output, pins, table = _LUTS[kind]
        return _Cell(output, pins, int(parameters.get(table, "0"), 2))
    if kind == "TRELLIS_FF":
        return _ecp5_flip_flop(**{name: text.strip() for name, text in parameters.items()})
    if kind in ("FDRE", "FDSE"):
        return _xc7_flip_flop(kind, parameters)
    return _CELLS.get(kind)


def _fixed_length(pins: Mapping[str, list[int]]) -> int | None:
    """The stages of an SRL16E whose address is tied off: nets 0 and 1 are the constants."""
    address = [pins[f"A{place}"][0] for place in range(4)]
    return 1 + sum(bit << at for at, bit in enumerate(address)) if max(address) <= 1 else None


class _Flattener:
    def __init__(self, modules: Mapping[str, Any]) -> None:
        self._modules = modules
        self._numbers = count(2)
        self.gates = {0: Gate(0), 1: Gate(1)}
        self.registers: dict[int, int] = {}
        self.power_up: dict[int, int] = {}
        self.clocks: set[int] = set()

    def _drive(self, net: int, drivers: dict[int, Any], driver: Gate | int) -> None:
        if net in self.gates or net in self.registers:
            raise MismatchError("not proved: a net has two drivers")
        drivers[net] = driver

    def instance(self, name: str) -> dict[str, list[int]]:
        """Add one copy of a module, and return the nets of its ports."""
        module, own = self._modules[name], {"0": 0, "1": 1}

        def net(bit: Any) -> int:
            if bit in ("x", "z") or bit not in own:
                own[bit] = next(self._numbers)
            return own[bit]

        for wire in module["netnames"].values():
            for bit, digit in zip(wire["bits"], wire["attributes"].get("init", "")[::-1]):  # noqa: B905
                if digit in "01":
                    self.power_up[net(bit)] = int(digit)
        for cell in module["cells"].values():
            pins = {pin: list(map(net, bits)) for pin, bits in cell["connections"].items()}
            if meaning := _meaning(cell["type"], cell["parameters"], pins):
                self._add_cell(meaning, {pin: nets[0] for pin, nets in pins.items() if nets})
            elif cell["type"] == "SRL16E" and (stages := _fixed_length(pins)):
                self._add_shift_register(stages, cell["parameters"]["INIT"][::-1], pins)
            elif cell["type"] != "$scopeinfo":  # only a note of where a flattened module was
                self._add_submodule(cell["type"], pins)
        return {port: list(map(net, about["bits"])) for port, about in module["ports"].items()}

    def _add_cell(self, cell: _Cell, pins: Mapping[str, int]) -> None:
        inputs = tuple(pins.get(pin, next(self._numbers)) for pin in cell.pins.split())
        output = pins.get(cell.output, next(self._numbers))
        if cell.clock:
            self.clocks.add(pins.get(cell.clock, 0))
            if cell.power_up is not None:
                self.power_up[output] = cell.power_up
            self._drive(output, self.registers, next(self._numbers))
            output = self.registers[output]
        self._drive(output, self.gates, Gate(cell.table, inputs))

    def _add_shift_register(self, stages: int, initial: str, pins: Mapping[str, list[int]]) -> None:
        nets = [*pins["D"], *(next(self._numbers) for _ in range(stages - 1)), *pins["Q"]]
        for before, after, digit in zip(nets, nets[1:], initial, strict=False):
            cell = _cell("Q", "Q D CE", _choose, "CLK", {"0": 0, "1": 1}.get(digit))
            self._add_cell(
                cell, {"D": before, "Q": after, "CE": pins["CE"][0], "CLK": pins["CLK"][0]}
            )

    def _add_submodule(self, name: str, pins: Mapping[str, list[int]]) -> None:
        module = self._modules.get(name)
        if module is None or {"blackbox", "whitebox"} & set(module["attributes"]):
            raise ToolError(
                f"cannot prove a circuit with this {name} cell: the proof knows gates, LUTs and "
                "rising-edge flip-flops with synchronous controls"
            )
        for port, inner in self.instance(name).items():
            is_input = module["ports"][port]["direction"] == "input"
            for inside, outside in zip(inner, pins.get(port, ()), strict=False):
                target, source = (inside, outside) if is_input else (outside, inside)
                self._drive(target, self.gates, Gate(BUFFER, (source,)))


def _read(text: str, design: Design) -> Circuit:
    flat = _Flattener(json.loads(text)["modules"])
    ports = flat.instance(design.top)
    inputs = {name: ports[name] for name in design.inputs}
    free = [net for name in ("clk", *inputs) for net in ports.get(name, ())]
    if len({*free} - {*flat.gates, *flat.registers}) < len(free):
        raise MismatchError("not proved: the circuit drives or joins its inputs")
    clocks = Circuit({}, {"clocks": list(flat.clocks)}, flat.gates, {}).tidied().outputs["clocks"]
    if not set(clocks) <= set(ports.get("clk", ())):
        raise MismatchError("not proved: a flip-flop is clocked by something other than clk")
    outputs = {name: ports[name] for name in design.outputs}
    return Circuit(inputs, outputs, flat.gates, flat.registers, flat.power_up).tidied()


def netlist_circuit(design: Design, netlist: Netlist) -> Circuit:
    """`design` in the very file that goes to place-and-route."""
    return _read((netlist.folder / "netlist.json").read_text(), design)


def verilog_circuit(design: Design) -> Circuit:
    """`design` as written: Yosys parses it and splits words into bits, and optimises no logic."""
    script = "read_verilog design.v; hierarchy; proc -norom -noopt; techmap"
    with scratch_folder() as folder:
        (folder / "design.v").write_text(design.verilog)
        run_yosys(f"{script}; write_json gates.json", folder)
        return _read((folder / "gates.json").read_text(), design)
