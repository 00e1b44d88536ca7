# amaranth: UnusedElaboratable=no
"""The `check` role: each packet without its checksum, and a verdict on the last beat.

The verdict is a word that is zero for a good packet. A CRC in its natural order gives one from the
whole frame, beside the stripper. Any other checksum is taken of the message that the stripper
leaves, and compared with the trailer that it took off.
"""

from typing import Any

from amaranth import Cat, Module, Value

from hashfab.rtl.common import barrier, delay, delay_in_ram, kept_lanes, named, register, stage
from hashfab.rtl.crc import CrcResidue

from ._datapath import PacketOptions, value_kernel
from ._repeater import Beats, Repeater, short_cut_crc
from ._strip import Stripper

_STRIP_CYCLES = 2


def _gate_sizes(bits: int, first: int, lut_size: int) -> list[int]:
    """Each layer's inputs per gate, in a tree of ORs whose root has two inputs to spare."""
    sizes = [first]
    while (bits := -(-bits // sizes[-1])) > lut_size - 2:
        sizes.append(lut_size)
    return sizes


class Checker(Repeater):
    _overrun = _STRIP_CYCLES

    def __init__(self, options: PacketOptions) -> None:
        crc, lut_size = short_cut_crc(options), options.lut_size
        whole_frames = options.cover is None or options.cover_takes_trailer
        if crc is not None and whole_frames and CrcResidue.suits(crc):
            kernel: Any = CrcResidue(crc, lanes=options.lanes, arch=options.arch, lut_size=lut_size)
        else:
            kernel = value_kernel(options)
        super().__init__(options, options.beat_fields | {"bad": 1}, kernel)
        self._by_residue = isinstance(kernel, CrcResidue)
        # A comparison's first gates take two inputs for each bit.
        first = lut_size if self._by_residue else lut_size // 2
        self._gate_sizes = _gate_sizes(options.algorithm.width, first, lut_size)
        self._registered = len(self._gate_sizes) if options.fast else int(not self._by_residue)
        self._judged = self._kernel.latency + self._registered
        self._judged += 0 if self._by_residue else _STRIP_CYCLES
        self._set_timing(early=_STRIP_CYCLES, late=self._judged + options.fast)

    def _any(self, m: Module, platform: Any, bits: Value) -> Value:
        for layer, size in enumerate(self._gate_sizes):
            bits = Cat(bits[at : at + size].any() for at in range(0, len(bits), size))
            if layer < self._registered:
                bits = register(m, bits, f"wrong{layer}")
            else:
                bits = barrier(m, platform, named(m, bits, f"wrong{layer}"), f"any{layer}")
        return bits.any()

    def _beats(self, m: Module, platform: Any, has_credit: Value) -> Beats:
        options, beat = self.options, self.i.payload
        taken = named(m, self.i.valid & has_credit, "taken")
        # In the small residue, this is the register that the kernel has already.
        shared = self._by_residue and not options.fast and options.cover is None
        word = kept_lanes(beat.data, beat.keep) if shared else beat.data
        stripper = Stripper(m, beat, word, taken, options.trailer_bytes)
        message = stripper.message
        if self._by_residue:
            self._feed_kernel(m, taken, beat)
            difference = self._kernel.value
        else:
            received = delay_in_ram(m, stripper.trailer(m), self._kernel.latency - 1, "trailers")
            self._feed_kernel(m, stripper.valid, message)
            difference = received ^ self._trailer()

        stage(m, "The verdict: a packet is bad if it is too short, or if any bit differs.")
        doubt = stripper.short | delay(m, beat.flagged, _STRIP_CYCLES, "flagged").any()
        doubt, last = (
            delay(m, flag, self._judged - _STRIP_CYCLES, name)
            for name, flag in (("doubt", doubt), ("judged", message.last))
        )
        bad = last & (doubt | self._any(m, platform, named(m, difference, "difference")))
        early = Cat(message.data, message.keep, message.last, message.side)
        late = delay(m, bad, options.fast, "bad")
        return Beats(has_credit, stripper.valid, stripper.valid, early, late)

    def _join(self, m: Module, early: Value, late: Value) -> Value:
        return Cat(early, late)
