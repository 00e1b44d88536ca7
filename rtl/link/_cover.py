"""A stage on the way to the checksum: a kernel round a kernel, which changes what it sees.

It knows nothing of the arithmetic inside, so it serves every algorithm. The packet itself does not
come this way, and leaves the core as it entered.
"""

from typing import Any

from amaranth import Module, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In

from hashfab.rtl.common import delay, delay_flag, stage
from hashfab.rtl.core import Kernel


class Cover(Kernel):
    """Has the ports of `inner` and an input `last`, and adds `cycles` to its latency."""

    def __init__(self, inner: Kernel, cycles: int) -> None:
        self._inner = inner
        self.latency = inner.latency + cycles
        wiring.Component.__init__(self, {**inner.signature.members, "last": In(1)})

    def _inputs(self) -> dict[str, Value]:
        members = self._inner.signature.members
        return {name: getattr(self, name) for name in members if members[name].flow == In}

    def _seen(self, m: Module) -> dict[str, Value]:
        """What the inner kernel is given, by port. Any other input passes straight on."""
        raise NotImplementedError

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        seen = self._inputs() | self._seen(m)
        m.submodules.kernel = inner = self._inner
        for name, member in inner.signature.members.items():
            port = getattr(inner, name)
            m.d.comb += port.eq(seen[name]) if member.flow == In else getattr(self, name).eq(port)
        return m


class Registered(Cover):
    """Changes nothing, but puts a register between the handshake and the stages inside."""

    def __init__(self, inner: Kernel) -> None:
        super().__init__(inner, 1)

    def _seen(self, m: Module) -> dict[str, Value]:
        stage(m, "Register each beat on its way to the checksum.")
        return {
            name: (delay_flag if name in ("start", "valid") else delay)(m, port, 1, f"seen_{name}")
            for name, port in self._inputs().items()
        }
