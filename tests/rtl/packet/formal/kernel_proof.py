# amaranth: UnusedElaboratable=no
"""Prove the arithmetic inside a CRC's packet role, for all data and all lengths.

A kernel is a pipeline with one loop in it. Follow one beat through its exported Verilog, with the
controls fixed, the data as variables, and every other beat and register unknown. The loop's next
state and the kernel's value then come out as XORs of the data and the loop's last state.

What ties that state to the golden model's CRC is found, as in `hashfab prove`: it is the XOR
relations that hold after a first beat, and that no further beat or idle cycle breaks.
"""

from itertools import product

from amaranth import Module
from amaranth.lib import wiring

from hashfab.golden.crc import residue
from hashfab.golden.parameters import trailer_order
from hashfab.rtl.common import running
from hashfab.rtl.export import Design, component_verilog
from hashfab.sim import CoreSpec
from hashfab.sim.formal._affine import (
    Variables,
    assuming,
    gate,
    reduced,
    relations,
    shared_relations,
)
from hashfab.sim.formal._golden import Reference
from hashfab.sim.formal._netlist import verilog_circuit

_UNKNOWN = 1 << 4096  # above every variable


class NotProvedError(Exception):
    pass


def _require(holds, claim):
    if not holds:
        raise NotProvedError(claim)


def _bits(number, width):
    return [number >> place & 1 for place in range(width)]


def kernel_circuit(kernel):
    class Alone(wiring.Component):
        def elaborate(self, platform):
            m = Module()
            m.submodules.kernel = running(kernel)
            wiring.connect(m, wiring.flipped(self), kernel)
            return m

    members = kernel.signature.members.items()
    inputs = {name: len(getattr(kernel, name)) for name, port in members if port.flow == wiring.In}
    text = component_verilog(Alone(kernel.signature), "alone")
    return verilog_circuit(Design(text, "alone", inputs | {"rst": 1}, {"value": len(kernel.value)}))


def _loop_registers(circuit):
    """What is left once everything that only feeds forward is peeled off, from both ends."""
    nets = {*circuit.gates, *circuit.registers}
    while True:
        read = {source for net in nets for source in circuit.sources(net)}
        inner = {net for net in nets & read if not nets.isdisjoint(circuit.sources(net))}
        if inner == nets:
            return [net for net in circuit.registers if net in nets]
        nets = inner


def _output(table, wires):
    """A gate's output, or None if that is not an XOR of what is known."""
    if wires and wires.count(None) == len(wires):
        return None
    wire = gate(table, [_UNKNOWN << at if w is None else w for at, w in enumerate(wires)])
    return wire if isinstance(wire, int) and wire < _UNKNOWN else None


class _Proof:
    def __init__(self, circuit, crc, latency):
        self._circuit, self._crc, self._latency = circuit, crc, latency
        self._lanes, self._size = len(circuit.inputs["data"]) // 8, crc.width // 8

        self._resumable = "resume_from" in circuit.inputs
        self._golden = Reference(CoreSpec(crc, data_width=8, resumable=self._resumable))
        self._loop = _loop_registers(circuit)
        self._reaches_loop = min(map(circuit.cycles_from(["valid"]).get, self._loop)) - 1

    def _follow(self, state, **beat):
        """The loop's state after `beat`, which found it in `state`, and the beat's value."""
        circuit, known = self._circuit, {}
        for cycle in range(max(self._latency, self._reaches_loop + 1) + 1):
            for name, wires in ({"rst": [0]} | (beat if cycle == 0 else {})).items():
                known.update(zip(circuit.inputs.get(name, ()), wires, strict=False))
            if cycle == self._reaches_loop and state:
                known.update(zip(self._loop, state, strict=True))
            for net in circuit.order:
                if driver := circuit.gates.get(net):
                    known[net] = _output(driver.table, list(map(known.get, driver.inputs)))
            if cycle == self._reaches_loop + 1:
                after = [known.get(net) for net in self._loop]
            if cycle == self._latency:
                value = [known.get(net) for net in circuit.outputs["value"]]
            known = {net: known.get(source) for net, source in circuit.registers.items()}
        return after, value

    def _absorb(self, so_far, bits, *, start=0, resume_from=()):
        idle = {"rst": [0], "start": [0], "valid": [0], "resume_from": resume_from}
        so_far = self._golden.clock(so_far, idle | {"start": [start]})
        for at in range(0, len(bits), 8):
            so_far = self._golden.absorb(so_far, bits[at : at + 8])
        return so_far

    def _beat(self, before, used, **controls):
        """From the loop's state and the golden CRC, or None for a first beat, to the next two."""
        size, start = len(self._loop), int(before is None)
        state, so_far = (None, []) if start else (before[:size], before[size:])
        variables = Variables(size + self._crc.width)
        data, resume_from = variables.word(8 * self._lanes), variables.word(self._crc.width)
        beat = {"start": [start], "valid": [1], "keep": _bits((1 << used) - 1, self._lanes)}
        state, value = self._follow(state, **beat, data=data, resume_from=resume_from, **controls)
        so_far = self._absorb(so_far, data[: 8 * used], start=start, resume_from=resume_from)
        return state, so_far, value

    def _in_a_packet(self, first, **controls):
        """The relations that hold from the state and CRC `first`, through any full beats."""
        anything = Variables().word(len(self._loop))
        after, _ = self._follow(anything, start=[0], valid=[0], send=[0])
        _require(after == anything, "an idle cycle leaves the loop alone")
        _require(None not in first, "a packet starts afresh")
        known, weaker = None, relations(first)
        while weaker != known:
            known = weaker
            state, so_far, _ = self._beat(known, self._lanes, **controls)
            _require(None not in state, "the loop is an XOR of its state and the data")
            weaker = shared_relations(known, state + so_far)
        return known

    def _last_beats(self):
        """For each way that a packet can end: its last beat's bytes, its CRC, and the value."""
        state, so_far, _ = self._beat(None, self._lanes)
        within = self._in_a_packet(state + so_far)
        for before, used in product([None, within], range(self._lanes + 1)):
            _, so_far, value = self._beat(before, used)
            yield used, before is None and not used, so_far, value

    def _trailer(self, so_far):
        lanes = [so_far[at : at + 8] for at in range(0, len(so_far), 8)]
        return lanes if trailer_order(self._crc) == "little" else lanes[::-1]

    def value(self):
        for used, _, so_far, value in self._last_beats():
            _require(value == so_far, f"the value is the CRC, after a last beat of {used} bytes")

    def ring(self):
        for used, _, so_far, value in self._last_beats():
            places = (8 * ((used + n) % self._size) for n in range(self._size))
            sent = [value[at : at + 8] for at in places]
            _require(sent == self._trailer(so_far), f"the ring is the trailer, after {used} bytes")

    def residue(self):
        codeword = _bits(residue(self._crc) ^ self._crc.xorout, self._crc.width)

        def zero_together(wires, so_far):
            errors = [bit ^ wanted for bit, wanted in zip(so_far, codeword, strict=True)]
            return None not in wires and _implies(wires, errors) and _implies(errors, wires)

        variables = Variables()
        so_far, came = variables.word(self._crc.width), variables.word(self._crc.width)
        due = [bit for byte in self._trailer(so_far) for bit in byte]
        wrong = [a ^ b for a, b in zip(came, due, strict=True)]
        _require(zero_together(wrong, self._absorb(so_far, came)), "a codeword ends in its CRC")
        for used, is_empty, so_far, value in self._last_beats():
            claim = f"the value is zero just for a codeword, after a last beat of {used} bytes"
            _require(is_empty or zero_together(value, so_far), claim)

    def shift_out(self):
        fresh, _ = self._follow(None, valid=[0], send=[1], finish=[1])
        _require(self._follow(None, rst=[1])[0] == fresh, "reset acts as the end of a packet")
        first = fresh + self._absorb([], [], start=1)
        within = self._in_a_packet(first, send=[0], finish=[0])
        # The first byte may go with an empty last beat.
        for opening in {"valid": [0]}, {"valid": [1], "keep": [0]}:
            state, so_far = within[: len(fresh)], within[len(fresh) :]
            for n, byte in enumerate(self._trailer(list(so_far))):
                beat = {"valid": [0]} if n else opening
                state, value = self._follow(state, **beat, send=[1], finish=[n + 1 == self._size])
                _require(value == byte, f"the value is byte {n} of the trailer")
            _require(None not in state and state == fresh, "the next packet starts afresh")


def _implies(zeros, others):
    equations = assuming(zeros)
    return equations is None or not any(reduced(other, equations) for other in others)


def prove_kernel(core, circuit):
    """Raise `NotProvedError` unless `circuit` does what the kernel of `core` promises."""
    kernel = core._datapath._kernel
    proof = _Proof(circuit, core.algorithm, kernel.latency)
    claims = {"CrcRing": proof.ring, "CrcResidue": proof.residue, "CrcShiftOut": proof.shift_out}
    claims.get(type(kernel).__name__, proof.value)()
