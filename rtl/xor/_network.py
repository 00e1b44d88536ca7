"""Turn a planned XOR network into signals."""

from collections.abc import Sequence
from functools import reduce
from operator import xor
from typing import Any

from amaranth import Cat, Const, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import barrier

from ._blocks import in_blocks, plan_in_blocks
from ._gf2 import ones, transpose
from ._plan import LUT_INPUTS, Gate, Layer, plan


def _inversions(layers: Sequence[Layer], constant: int) -> list[int]:
    """Which gates of each layer invert so as to add `constant`, with no LUT spent on that alone."""
    inversions = [0] * len(layers)
    for position in ones(constant):
        depth = len(layers) - 1
        while depth and len(layers[depth][position].plain) == 1:
            if layers[depth][position].gated:
                break
            position, depth = layers[depth][position].plain[0], depth - 1
        if layers[depth][position].is_lut:
            inversions[depth] |= 1 << position
    # Other rows may share those gates; the last layer puts right whatever is still off.
    flipped = 0
    for layer, inverted in zip(layers, inversions, strict=True):
        parities = (sum(flipped >> signal & 1 for signal in gate.plain) & 1 for gate in layer)
        flipped = inverted ^ sum(parity << position for position, parity in enumerate(parities))
    inversions[-1] ^= flipped ^ constant
    return inversions


def _sum(gate: Gate, inputs: Value | Sequence[Value], allow: Value) -> Value:
    terms = [inputs[signal] for signal in gate.plain]
    if gate.gated:
        terms.append(reduce(xor, (inputs[signal] for signal in gate.gated)) & allow)
    return reduce(xor, terms) if terms else Const(0, 1)


def _concatenated(bits: Sequence[Value]) -> Value:
    # Amaranth's simulator cannot compile one concatenation of thousands of parts.
    return Cat(Cat(bits[at : at + 64]) for at in range(0, len(bits), 64))


def _settled(m: Module, value: Value, name: str) -> Signal:
    """`value` as a signal, which the simulator works out only when its own inputs change."""
    if isinstance(value, Signal):
        return value
    signal = Signal(len(value), name=name)
    m.submodules[f"{name}_logic"] = logic = Module()
    logic.d.comb += signal.eq(value)
    return signal


def xor_expression(
    m: Module,
    matrix: Sequence[int],
    height: int,
    inputs: Sequence[Value],
    *,
    constant: int,
    gated: int,
    allow: Value,
    lut_size: int = LUT_INPUTS,
) -> Value:
    """The gates of an `XorNetwork` as an expression, for a register to take.

    Amaranth's simulator runs that once per cycle, where it runs signals whenever any input changes.
    Only the first layer, which most rows share, is worth having as a signal.
    """
    layers = plan(tuple(transpose(matrix, height)), gated=gated, lut_size=lut_size)
    bits = [bit for at, part in enumerate(inputs) for bit in _settled(m, part, f"terms{at}")]
    for layer, inverted in zip(layers, _inversions(layers, constant), strict=True):
        bits = [_sum(gate, bits, allow) for gate in layer]
        bits = [~bit if inverted >> at & 1 else bit for at, bit in enumerate(bits)]
        if layer is layers[0] and len(layers) > 1:
            luts = [at for at, gate in enumerate(layer) if gate.is_lut]
            sums = _settled(m, _concatenated([bits[at] for at in luts]), "sums")
            for at, bit in zip(luts, sums, strict=True):
                bits[at] = bit
    return Cat(bits)


class XorNetwork(wiring.Component):
    """o = matrix * i + constant, where the inputs in the mask `gated` count only while `allow`.

    If `pipelined`, a register follows each layer of LUTs but the last, which is the caller's to
    register. A pipelined network can spend some LUTs on `short_wires`, by summing its inputs in
    blocks; give the number of `blocks` if the inputs lie further apart than a word's bits. It can
    leave `spare_inputs` in the last layer's LUTs for the caller: two make room for a multiplexer.
    """

    def __init__(
        self,
        matrix: Sequence[int],
        height: int,
        *,
        constant: int = 0,
        gated: int = 0,
        pipelined: bool = False,
        short_wires: bool = False,
        blocks: int = 1,
        spare_inputs: int = 0,
        lut_size: int = LUT_INPUTS,
    ) -> None:
        rows = tuple(transpose(matrix, height))
        if blocks > 1:
            self._layers = in_blocks(rows, blocks, lut_size, spare_inputs)
        elif short_wires:
            self._layers = plan_in_blocks(rows, lut_size, spare_inputs)
        else:
            self._layers = plan(
                rows, gated=gated, pipelined=pipelined, lut_size=lut_size, spare_inputs=spare_inputs
            )
        self._constant = constant
        self._pipelined = pipelined
        self.latency = len(self._layers) - 1 if pipelined else 0
        super().__init__({"i": In(len(matrix)), "allow": In(1, init=1), "o": Out(height)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        signals = self.i
        inversions = _inversions(self._layers, self._constant)
        for depth, (layer, inverted) in enumerate(zip(self._layers, inversions, strict=True)):
            gates = [_sum(gate, signals, self.allow) for gate in layer]
            sums = _concatenated(gates)
            if inverted:
                sums ^= Const(inverted, len(gates))
            last = depth == len(self._layers) - 1
            signals = self.o if last else Signal(len(gates), name=f"sums{depth}", reset_less=True)
            if self._pipelined and not last:
                m.d.sync += signals.eq(sums)
                continue
            # In a module of its own, a layer is simulated only when its own inputs change.
            m.submodules[f"layer{depth}"] = gate_layer = Module()
            gate_layer.d.comb += signals.eq(sums)
            if not last:
                signals = barrier(m, platform, signals, f"kept{depth}")
        return m
