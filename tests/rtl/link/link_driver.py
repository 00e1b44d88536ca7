"""Drive a packet role cycle by cycle: gaps, stalls and resets, with every output checked."""

from random import Random

from amaranth import ClockDomain, Module
from driving import run_testbench

from hashfab.sim import CoreSpec, PacketScoreboard
from hashfab.sim.checks import Sideband, beat, results, sideband_inputs, sideband_stimulus
from hashfab.sim.spec import lanes


class Link:
    """Both ends of a core, inside a testbench. A packet is its bytes and its value to resume."""

    def __init__(self, ctx, core, rst):
        self.ctx, self.core, self.rst = ctx, core, rst
        self.spec, self.random, self.ports = CoreSpec.of(core), Random(0), core._ports()
        self.outputs = {name: p.value for name, p in self.ports.items() if not p.is_input}
        self._forget()

    def _forget(self):
        self.scoreboard, self.drops = PacketScoreboard(self.spec), 0
        self._beats, self._stalled = [], None

    def _inputs(self, packets, idling):
        spec, random, width = self.spec, self.random, lanes(self.spec)
        for packet, resume_from in packets:
            sides = sideband_stimulus(spec, packet, random)
            self.scoreboard.sent(packet, resume_from, sides)
            for number, at in enumerate(range(0, max(1, len(packet)), width)):
                while random.random() < idling:
                    noise = beat(spec, random.randbytes(width), last=random.random() < 0.5)
                    yield noise | {"s_axis_tvalid": 0}
                part, last = packet[at : at + width], at + width >= len(packet)
                side = sides[number] if sides else Sideband()
                inputs = beat(spec, part, last=last, dont_care=random.randbytes(width))
                yield inputs | sideband_inputs(spec, side, resume_from ^ bool(at))

    async def _cycle(self, inputs, readiness):
        """One cycle. Gives whether the input has been dealt with."""
        ready = self.random.random() < readiness
        for name, value in (inputs | {"m_axis_tready": ready}).items():
            if name in self.ports:
                self.ctx.set(self.ports[name].value, value)
        _, _, *values = await self.ctx.tick().sample(*self.outputs.values())
        seen = dict(zip(self.outputs, values, strict=True))
        self.drops += seen.pop("dropped", 0)
        taken = seen.pop("s_axis_tready")
        assert self._stalled in (None, seen), "an offer changed while it was stalled"
        self._stalled = seen if seen["m_axis_tvalid"] and not ready else None
        if seen["m_axis_tvalid"] and ready:
            self._beats.append(seen)
            if seen.get("m_axis_tlast", True):
                self.scoreboard.received(*results(self.spec, self._beats))
                self._beats = []
        return taken or not inputs["s_axis_tvalid"]

    async def _send(self, packets, idling, readiness, most):
        cycles = 0
        for inputs in self._inputs(packets, idling):
            done = False
            while not done and cycles < most:
                done, cycles = await self._cycle(inputs, readiness), cycles + 1
        return cycles

    async def exchange(self, packets, *, idling=0, readiness=1, drain=True):
        """Send `packets`, and check all that they cause. Gives the cycles that sending took."""
        cycles = await self._send(packets, idling, readiness, 20_000)
        if drain:
            quiet = 0
            while quiet < self.core.latency + 4:
                await self._cycle({"s_axis_tvalid": 0}, readiness)
                quiet = 0 if self.ctx.get(self.core.o.valid) else quiet + 1
            self.scoreboard.finish()
            assert (self._beats, self.drops) == ([], self.scoreboard.dropped)
        return cycles

    async def interrupt(self, packets, cycles):
        """Start to send `packets` into a slow sink, and reset the core after `cycles`."""
        await self._send(packets, 0, 0.3, cycles)
        self.ctx.set(self.rst, 1)
        await self.ctx.tick()
        self.ctx.set(self.rst, 0)
        self._forget()


def drive(core, script):
    """Run the coroutine `script` with a `Link` to `core`."""
    top = Module()
    top.domains.sync = domain = ClockDomain()
    top.submodules.core = core

    async def testbench(ctx):
        await ctx.tick().repeat(2)
        await script(Link(ctx, core, domain.rst))

    run_testbench(top, testbench)
