"""`tuser`, `tid` and `tdest`: a datapath carries them as one field, `side`, with `user` lowest."""

from typing import Any

from amaranth import Cat, Module, Mux
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import stage

from ._options import LinkOptions


def side_bits(options: LinkOptions, payload: data.View) -> Cat:
    """The sidebands of a core's `payload`, as `side` has them."""
    return Cat(payload[name] for name in options.sidebands)


class VerdictInUser(wiring.Component):
    """On the way out of `check`: bit 0 of a last beat's `user` becomes `bad`, in the same cycle."""

    def __init__(self, beat: data.StructLayout) -> None:
        super().__init__({"i": In(stream.Signature(beat)), "o": Out(stream.Signature(beat))})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, "Put the verdict in bit 0 of the last beat's tuser.")
        given = self.i.payload
        wiring.connect(m, wiring.flipped(self.i), wiring.flipped(self.o))
        m.d.comb += self.o.payload.side[0].eq(Mux(given.last, given.bad, given.side[0]))
        return m
