# amaranth: UnusedElaboratable=no
"""A CRC whose last word may be partly filled.

Unused lanes are made zero and go through the engine like any others. Zeros only shift the LFSR, and
a shift can be undone: afterwards, one stage for each bit of the count winds the padding back out.
So the loop stays as it is, and the cost grows with the logarithm of the lanes.
"""

from typing import Any

from amaranth import Cat, Module, Mux, Value
from amaranth.lib.wiring import In

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import delay, fan_out, kept_lanes, register, stage
from hashfab.rtl.core import Kernel
from hashfab.rtl.xor import XorNetwork

from ._algebra import rewind
from ._cores import CrcEngine


def _padding_matrix(lanes: int) -> list[int]:
    """From `keep` to the count of unused lanes. For a run of ones that is linear over GF(2)."""
    # An empty beat never enters the engine, so it has no padding.
    counts = [0, *range(lanes - 1, -1, -1)]
    return [counts[lane] ^ counts[lane + 1] for lane in range(lanes)]


def _padding_blocks(lanes: int) -> int:
    """Each bit of `keep` lies by its lane, and the lanes of a wide word lie all over the chip.

    Sixteen blocks take five cycles at most, so the count never comes later than the engine's value.
    """
    return min(lanes // 8, 16) if lanes >= 32 else 1


class CrcKernel(Kernel):
    def __init__(
        self,
        algorithm: CrcAlgorithm,
        *,
        lanes: int,
        arch: str,
        resumable: bool = False,
        lut_size: int = 4,
    ) -> None:
        extras = {"resume_from": In(algorithm.width)} if resumable else {}
        super().__init__(lanes=lanes, width=algorithm.width, **extras)
        self._resumable = resumable
        self._fast = fast = arch == "fast"
        self._engine = CrcEngine(
            algorithm, data_width=8 * lanes, arch=arch, resumable=resumable, lut_size=lut_size
        )
        self._rewinds = []  # in a pipeline, each shares its last LUTs with its multiplexer
        for place in range((lanes - 1).bit_length()):
            matrix, constant = rewind(algorithm, 8 << place)
            network = XorNetwork(
                matrix,
                algorithm.width,
                constant=constant,
                pipelined=fast,
                lut_size=lut_size,
                spare_inputs=2 * fast,
            )
            self._rewinds.append(network)
        self._masking = int(lanes > 1)
        rewinding = sum(network.latency + 1 for network in self._rewinds)
        self.latency = self._masking + self._engine.latency + rewinding

    def _masked(self, m: Module) -> Value:
        if not self._masking:
            return self.data
        if not self._fast:
            return register(m, kept_lanes(self.data, self.keep), "masked")
        # `kept_lanes` becomes the flip-flops' own reset, which takes no LUTs but is slower.
        mask = Cat(used.replicate(8) for used in Cat(1, self.keep[1:]))
        return register(m, self.data & mask, "masked")

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        engine = self._engine
        if self._masking:
            stage(m, "Make the unused lanes zero.")
        controls = Cat(self.start, self.valid & self.keep[0])
        m.d.comb += [
            Cat(engine.start, engine.valid).eq(delay(m, controls, self._masking, "controls")),
            engine.data.eq(self._masked(m)),
        ]
        if self._resumable:
            m.d.comb += engine.resume_from.eq(delay(m, self.resume_from, self._masking, "resume"))
        m.submodules.engine = engine
        m.d.comb += self.value.eq(self._unpadded(m, platform) if self._rewinds else engine.value)
        return m

    def _unpadded(self, m: Module, platform: Any) -> Value:
        stage(m, "Count the unused lanes.")
        lanes = len(self.keep)
        m.submodules.padding = padding = XorNetwork(
            _padding_matrix(lanes),
            len(self._rewinds),
            pipelined=self._fast,
            blocks=_padding_blocks(lanes) if self._fast else 1,
            lut_size=self._engine.lut_size,
        )
        m.d.comb += padding.i.eq(self.keep)
        value, cycle = self._engine.value, self._masking + self._engine.latency
        for place, network in enumerate(self._rewinds):
            name, cycles = f"rewind{place}", network.latency
            stage(m, f"Wind back {1 << place} of the unused lanes, if their count has that bit.")
            m.submodules[name] = network
            m.d.comb += network.i.eq(value)
            value = delay(m, value, cycles, f"{name}_bypass")
            cycle += cycles
            padded = delay(m, padding.o[place], cycle - padding.latency - 1, f"padded{place}")
            choices = fan_out(m, platform, padded, len(value), f"padded{place}")
            value = Cat(Mux(choice, network.o[part], value[part]) for part, choice in choices)
            value, cycle = register(m, value, f"unpadded{place}"), cycle + 1
        return value
