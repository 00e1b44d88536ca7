# amaranth: UnusedElaboratable=no
"""A Bloom filter that takes one key per cycle.

Each hash has a bank of memory to itself, so no port is shared. The banks stand in a row: a key
visits one on each cycle, gaining its next hash on the way, and carries along whether every bit so
far was set. So no wire but the clock enable reaches more than one bank.
"""

from enum import IntEnum
from typing import Any

from amaranth import Cat, EnableInserter, Module, Mux, Signal, Value
from amaranth.lib import data, stream
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from hashfab.golden.bloom_parameters import FORMAT_VERSION, BloomContents, BloomParameters
from hashfab.golden.errors import InputError
from hashfab.rtl.common import choose, delay, ram, register
from hashfab.rtl.core import Core, Port

from ._hash import Index, hash_indices

_PROBE_CYCLES = 2


class BloomOperation(IntEnum):
    """What to do once it is known whether the key is present."""

    QUERY = 0
    ADD = 1
    CLEAR = 2


class BloomUnit(Core):
    """Takes a `key` and an `operation` on `i`, and tells on `o` whether the key was present.

    Answers come in order, `latency` cycles after their requests when `o` is ready, and each request
    sees all earlier ones. After a clear, `i` is not ready for `clear_clocks`.

    Reset empties the filter, unless it is given `contents`. Then it holds them at power-up, and
    only a clear empties it.

    Parameters
    ----------
    parameters : BloomParameters
        The filter's size, number of hashes and key width.
    contents : BloomContents or None
        A saved filter, made with the same parameters.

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
        self.latency = self._opening_cycles + parameters.hashes + _PROBE_CYCLES + 1
        self.clear_clocks = self._opening_cycles + parameters.bank_size + 2
        request = data.StructLayout({"key": parameters.key_width, "operation": 2})
        super().__init__({"i": In(stream.Signature(request)), "o": Out(stream.Signature(1))})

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
            "Algorithm": f"Bloom filter, format version {FORMAT_VERSION}",
            "Size": str(shape),
            "Error rate": f"{shape.error_rate:.3g} with {keys}",
            "Clearing": f"{self.clear_clocks} cycles",
            "Reset": "empties the filter",
        }
        if self.contents is not None:
            facts["Reset"] = "keeps the contents"
            facts["Preloaded"] = f"contents with an error rate of {self.contents.error_rate:.3g}"
        return facts

    def elaborate(self, platform: Any) -> Module:
        m, pipeline = Module(), Module()
        # iCE40 flip-flops start at 0. To start at 1 would put an inverter before every enable.
        moving = Signal(reset_less=True)
        m.submodules.pipeline = EnableInserter(moving)(pipeline)
        will_accept = Signal()
        accepting = _passed_on(m, moving, will_accept, 1, "accepting")
        m.d.comb += self.i.ready.eq(accepting & moving)
        taken = self.i.valid & accepting
        add, clear = (taken & bit for bit in self.i.payload.operation)
        busy, wipe, count = self._wiper(pipeline, accepting, add, clear)
        m.d.comb += will_accept.eq(Mux(accepting, ~clear, ~busy))

        # Entry n of these is in step with bank n's read, and entry n + 1 with its write.
        shape, opening = self.parameters, self._opening_cycles
        wiping = _history(pipeline, wipe, shape.hashes, "wiping")
        write = delay(pipeline, add, opening, "adding") | wipe
        writing = _history(pipeline, write, shape.hashes, "writing")
        indices = hash_indices(pipeline, shape, self.i.payload.key, count, wiping[:-1])

        # Starting from `valid` keeps the answer at 0, and never unknown, between requests.
        present = valid = _passed_on(m, moving, taken, opening + _PROBE_CYCLES, "hashed")
        for number, index in enumerate(indices):
            name = f"bank_{number}"
            m.submodules[name] = bank = ram(1, shape.bank_size)
            bank.init = [] if self.contents is None else self.contents.bank(number)
            write, bit = writing[number + 1], ~wiping[number + 1]
            found = _probe(pipeline, bank, index, moving, write, bit, name)
            present = register(pipeline, present & found, f"{name}_present")
            valid = _passed_on(m, moving, valid, 1, f"{name}_valid")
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
        skid, skid_full = Signal(reset_less=True), Signal()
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
    for clock in range(cycles):
        held = Signal(name=f"{name}_{clock}")
        m.d.sync += held.eq(choose(moving, flag, held))
        flag = held
    return flag


def _history(m: Module, flag: Value, cycles: int, name: str) -> list[Value]:
    """`flag` as it is, as it was a cycle ago, and so on."""
    history = [flag]
    for clock in range(cycles):
        history.append(register(m, history[-1], f"{name}_{clock}"))
    return history


def _probe(
    m: Module, bank: Memory, index: Index, moving: Value, write: Value, bit: Value, name: str
) -> Value:
    """The bit at `index.read`, `_PROBE_CYCLES` later. `write` and `bit` go with `index.write`.

    Block RAM does not say what it reads from a place that is being written. That write can only be
    the add of the cycle before, since idle cycles follow a wipe, so the bit is known to be set.
    Repeating a write does no harm, and so it need not wait for `moving`.
    """
    writer, reader = bank.write_port(), bank.read_port()
    m.d.comb += [writer.addr.eq(index.write), writer.data.eq(bit), writer.en.eq(write)]
    m.d.comb += [reader.addr.eq(index.read), reader.en.eq(moving)]
    # The comparison takes one LUT on each cycle that the read takes.
    pairs = [slice(at, at + 2) for at in range(0, len(index.read), 2)]
    alike = Cat(write, *(index.read[pair] == index.write[pair] for pair in pairs))
    alike = register(m, alike, f"{name}_alike")
    fours = Cat(alike[at : at + 4].all() for at in range(0, len(alike), 4))
    return register(m, reader.data, f"{name}_read") | register(m, fours, f"{name}_same").all()
