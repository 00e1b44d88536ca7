# amaranth: UnusedElaboratable=no
"""A Bloom filter that takes one key per cycle.

Each hash has a bank of memory to itself, so no port is shared. The banks stand in a row: a key
visits one on each cycle, gaining its next hash on the way, and carries along whether every bit so
far was set. So no wire but the clock enable reaches more than one bank.
"""

from enum import IntEnum
from typing import Any

from amaranth import EnableInserter, Module, Mux, Signal, Value
from amaranth.lib import data, stream
from amaranth.lib.wiring import In, Out

from hashfab.golden.bloom_parameters import HASHING_VERSION, BloomContents, BloomParameters
from hashfab.golden.errors import InputError
from hashfab.rtl.common import choose, delay, register, stage
from hashfab.rtl.core import Core, Port

from ._bank import PROBE_CYCLES, Access, copies, probe
from ._hash import hash_indices


class BloomOperation(IntEnum):
    """What to do after the look-up: `QUERY` (0) for nothing, `ADD` (1) or `CLEAR` (2)."""

    QUERY = 0
    ADD = 1
    CLEAR = 2


class BloomUnit(Core):
    """Takes a `key` and an `operation` on `i`, and tells on `o` whether the key was present.

    Answers come in order, `latency` cycles after their requests when `o` is ready, and each request
    sees all earlier ones. After a clear, `i` is not ready for `clear_clocks`.

    Reset empties the filter, unless it is given `contents`. Then it holds them at power-up, and
    only a clear empties it. On an iCE40, hold reset for 15 us after configuration, as Amaranth's
    platforms do: until about 3 us, its block RAM reads zero.

    Parameters
    ----------
    parameters : BloomParameters
        The filter's size, number of hashes and key width.
    contents : BloomContents or None
        A saved filter, made with the same parameters.

    Attributes
    ----------
    i : stream of `key` and `operation`, in
        One request per cycle. `operation` is a `BloomOperation`.
    o : stream of 1 bit, out
        For each request, whether the key was present before it.
    latency : int
        Cycles from a request to its answer. It is the same on every FPGA.
    clear_clocks : int
        Cycles for which a clear holds up later requests.

    Raises
    ------
    InputError
        If `contents` was made with other parameters.
    """

    role = "bloom"

    def __init__(
        self, parameters: BloomParameters, *, contents: BloomContents | None = None
    ) -> None:
        if contents is not None and contents.parameters != parameters:
            raise InputError(
                f"the contents are for {contents.parameters}, but the unit has {parameters}"
            )
        self.parameters = parameters
        self.contents = contents
        self.data_width = parameters.key_width
        self._opening_cycles = parameters._schedule().opening_rounds
        self.latency = self._opening_cycles + parameters.hashes + PROBE_CYCLES + 1
        self.clear_clocks = self._opening_cycles + parameters.bank_size + 2
        request = data.StructLayout({"key": parameters.key_width, "operation": 2})
        super().__init__({"i": In(stream.Signature(request)), "o": Out(stream.Signature(1))})

    def _copies(self, family: str) -> int:
        """How many times each bank is stored on an FPGA of this family."""
        return 1 if family == "ecp5" else copies(self.parameters.index_width)

    def _ports(self) -> dict[str, Port]:
        return {
            "s_axis_tdata": Port(self.i.payload.key, True, "the key"),
            "s_axis_tuser": Port(self.i.payload.operation, True, "0: query, 1: add, 2: clear"),
            "s_axis_tvalid": Port(self.i.valid, True, "a request is offered"),
            "s_axis_tready": Port(self.i.ready, False, "the core takes it"),
            "m_axis_tdata": Port(self.o.payload, False, "the key was present before its request"),
            "m_axis_tvalid": Port(self.o.valid, False, "the core offers an answer"),
            "m_axis_tready": Port(self.o.ready, True, "it is taken"),
        }

    def _arguments(self) -> list[str]:
        shape = self.parameters
        arguments = ["bloom", "--key-width", shape.key_width, "--size", shape.size]
        arguments += ["--hashes", shape.hashes, "--items", shape.items]
        return [*map(str, arguments), *["--preload", "FILE"] * (self.contents is not None)]

    def _default_name(self) -> str:
        shape = self.parameters
        return f"bloom_m{shape.size}_k{shape.hashes}_d{shape.key_width}"

    def _facts(self) -> dict[str, str]:
        shape = self.parameters
        keys = f"{shape.items} key{'s' * (shape.items != 1)}"
        facts = {
            "Algorithm": f"Bloom filter, hashing version {HASHING_VERSION}",
            "Size": str(shape),
            "Error rate": f"{shape.error_rate:.3g} with {keys}",
            "Clearing": f"{self.clear_clocks} cycles",
            "Reset": "empties the filter",
        }
        if self.contents is not None:
            facts["Reset"] = "keeps the contents"
            facts["Preloaded"] = f"contents with an error rate of {self.contents.error_rate:.3g}"
            facts["On iCE40"] = (
                "block RAM reads zero for about 3 us after configuration: hold reset for 15 us"
            )
        return facts

    def elaborate(self, platform: Any) -> Module:
        m, pipeline = Module(), Module()
        stage(m, "Take a request, unless the pipeline is stalled or a wipe is due.")
        # iCE40 flip-flops start at 0. To start at 1 would put an inverter before every enable.
        moving = Signal(reset_less=True)
        m.submodules.pipeline = EnableInserter(moving)(pipeline)
        will_accept = Signal()
        accepting = _passed_on(m, moving, will_accept, 1, "accepting")
        m.d.comb += self.i.ready.eq(accepting & moving)
        taken = self.i.valid & accepting
        add, clear = (taken & bit for bit in self.i.payload.operation)
        stage(pipeline, "After a clear, count through the banks and wipe them.")
        busy, wipe, count = self._wiper(pipeline, accepting, add, clear)
        m.d.comb += will_accept.eq(Mux(accepting, ~clear, ~busy))

        # Entry n of these is in step with bank n's read, and entry n + 1 with its write.
        shape, opening = self.parameters, self._opening_cycles
        wiping = _history(pipeline, wipe, shape.hashes, "wiping")
        write = delay(pipeline, add, opening, "adding") | wipe
        writing = _history(pipeline, write, shape.hashes, "writing")
        stage(pipeline, "Hash the key: one round of Simon per cycle.")
        indices = hash_indices(pipeline, shape, self.i.payload.key, count, wiping[:-1])

        # Starting from `valid` keeps the answer at 0, and never unknown, between requests.
        present = valid = _passed_on(m, moving, taken, opening + PROBE_CYCLES, "hashed")
        for number, index in enumerate(indices):
            name = f"bank_{number}"
            stage(m, f"Bank {number}: read the key's bit, and set it a cycle later for an add.")
            stage(pipeline, f"Bank {number}: a read that meets a write counts as a set bit.")
            bits = [] if self.contents is None else self.contents.bank(number)
            access = Access(*index, writing[number + 1], ~wiping[number + 1], moving)
            found = probe(m, pipeline, platform, access, bits, name)
            present = register(pipeline, present & found, f"{name}_present")
            valid = _passed_on(m, moving, valid, 1, f"{name}_valid")
        stage(m, "Offer the answer, through a skid buffer.")
        self._offer(m, moving, valid, present)
        return m

    def _wiper(
        self, m: Module, accepting: Value, add: Value, clear: Value
    ) -> tuple[Value, Value, Value]:
        """A flag that a wipe is due or under way, one that wipes, and a count that runs with it.

        A wipe begins when `accepting` falls, by a clear or by reset, and follows the last request
        to the banks. Reset touches nothing here, so a wipe is never left half done.
        """
        stale = Signal(reset_less=True)  # the banks must be wiped if `accepting` falls
        begun = Signal(reset_less=True)
        wiping = Signal(reset_less=True)
        count = Signal(self.parameters.index_width + 1, reset_less=True)
        corrupts = add | clear if self.contents is None else clear
        begin, done = stale & ~accepting, count[-1]
        m.d.sync += [
            stale.eq(stale & accepting | corrupts),
            begun.eq(begin | begun & ~done),
            wiping.eq(delay(m, begin, self._opening_cycles - 1, "begin") | wiping & ~done),
            count.eq(Mux(done, 0, count + wiping)),
        ]
        return stale | begun, wiping, count

    def _offer(self, m: Module, moving: Signal, valid: Value, present: Value) -> None:
        """Drive `o`. A skid buffer lets the pipeline stop a cycle after `o` does."""
        skid = Signal(reset_less=True)
        skid_full = Signal()
        with m.If(moving):
            m.d.sync += skid.eq(present)
        # In gates: from `If`, Yosys would make `ready` a clock enable, which is slow to reach.
        stalled, waiting = self.o.valid & ~self.o.ready, skid_full | valid
        answer = Mux(skid_full, skid, present)
        m.d.sync += [
            self.o.valid.eq(stalled | waiting),
            self.o.payload.eq(choose(stalled, self.o.payload, answer)),
            skid_full.eq(stalled & waiting),
            moving.eq(~(stalled & waiting)),
        ]


def _passed_on(m: Module, moving: Value, flag: Value, cycles: int, name: str) -> Value:
    """`flag`, `cycles` moves later, through registers that reset clears even in a stall.

    In gates: an iCE40 reset needs its enable high, and `moving | rst` would be a slow enable.
    """
    for cycle in range(cycles):
        held = Signal(name=f"{name}_{cycle}")
        m.d.sync += held.eq(choose(moving, flag, held))
        flag = held
    return flag


def _history(m: Module, flag: Value, cycles: int, name: str) -> list[Value]:
    """`flag` as it is, as it was a cycle ago, and so on."""
    history = [flag]
    for cycle in range(cycles):
        history.append(register(m, history[-1], f"{name}_{cycle}"))
    return history
