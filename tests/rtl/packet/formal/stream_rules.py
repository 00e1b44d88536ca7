"""The stream rules, written once for every packet role and both architectures.

A monitor counts the outputs that the core owes, and follows one of them, which the solver picks, on
its way through. What holds for any one holds for all, so none is lost, repeated, changed or passed.
"""

from amaranth import Cat, ClockDomain, Const, Module, Mux, Signal, Value
from formal_tools import elaborated, first_clock, run_sby, state
from role_models import MODELS, View, count, is_run, unsent_trailer_beat

COVERS = {"followed_through_a_stall", "refused_then_taken", "reset_while_busy_then_delivered"}
# These take an induction as long as the pipeline. The rest take a few cycles, and are far quicker
# to prove in a task of their own.
_LONG = {"claims_arrive_on_time", "followed_arrives_intact", "nothing_is_lost"}
_SHORT_DEPTH = 4


class _Harness:
    """A core and its monitor, for the task "short", "long" or "cover"."""

    def __init__(self, core, task):
        self.core, self.task, self.m = core, task, Module()
        m, i, o = self.m, core.i, core.o
        m.domains.sync = domain = ClockDomain()
        self.rst, self.pick, which = domain.rst, Signal(), Signal(3)
        self.payload = Value.cast(o.payload)
        self.ports = [domain.clk, self.rst, self.pick, which]
        self.ports += [Value.cast(i.payload), i.valid, o.ready]

        self._elaborate_core()
        self.taken, self.given = i.valid & i.ready, o.valid & o.ready
        self.stalled = o.valid & ~o.ready & ~self.rst
        self.moving = Const(1) if core.arch == "fast" else ~o.valid | o.ready
        data, keep, last = core._input()
        in_packet = Signal()
        with m.If(self.taken):
            m.d.sync += in_packet.eq(~last)
        pipeline = self.inside / "pipeline"
        self.view = View(
            core, pipeline, self.taken, self.moving, in_packet, data, keep, last, which
        )
        self.debt = MODELS[core.role](m, self.view)

        first = first_clock(m)
        self.running = ~first
        state(m, "assume", "reset_comes_first", self.rst, when=first)
        state(m, "assume", "keep_is_legal", Mux(last, is_run(keep), keep.all()), when=i.valid)
        self._keep_accounts()
        if task == "cover":
            self._state_covers()
            return
        self._state_rules()
        self._state_facts()
        if core.arch == "small":
            self._cut_out_stalls()

    def _elaborate_core(self):
        build = self.core._pipeline

        def recording(*arguments):
            self.flow = build(*arguments)
            return self.flow

        self.core._pipeline = recording
        self.inside = elaborated(self.core)
        del self.core._pipeline
        self.m.submodules.core = self.inside.fragment

    def _before(self, value):
        earlier = Signal(len(value), reset_less=True)
        self.m.d.sync += earlier.eq(value)
        return earlier

    def _named(self, value):
        """Amaranth builds an expression again for each use, but a signal only once."""
        signal = Signal(len(value))
        self.m.d.comb += signal.eq(value)
        return signal

    def _require(self, name, condition, when=1):
        """Prove it in one task, and assume it in the other.

        That is not circular: "long" assumes only that the others held on earlier cycles.
        """
        when = self.running & when
        if self.task == ("long" if name in _LONG else "short"):
            state(self.m, "assert", name, condition, when)
        elif self.task == "short":
            state(self.m, "assume", name, condition, when)
        else:
            state(self.m, "assume", name, self._before(~when | condition), self.running)

    def _keep_accounts(self):
        m, debt, which = self.m, self.debt, self.view.which
        most = 2 * self.core.latency + 8
        self.owed, self.ahead = Signal(range(most)), Signal(range(most))
        self.following = Signal()
        self.expected, self.care = Signal.like(self.payload), Signal.like(self.payload)
        m.d.sync += self.owed.eq(self.owed + Mux(self.taken, debt.due, 0) - self.given)

        picked = self.pick & ~self.following & self.taken & (which < debt.due)
        with m.If(picked):
            m.d.sync += [self.following.eq(1), self.ahead.eq(self.owed + which - self.given)]
            m.d.sync += [self.expected.eq(debt.payload), self.care.eq(debt.care)]
        with m.Elif(self.following & self.given):
            m.d.sync += [self.following.eq(self.ahead != 0), self.ahead.eq(self.ahead - 1)]
        self.its_turn = self.following & (self.ahead == 0) & self.core.o.valid
        if self.core.role == "stream":
            self._expect_the_kernels_value(picked)

    def _expect_the_kernels_value(self, picked):
        m, kernel = self.m, self.core._kernel
        self.coming = coming = Signal(kernel.latency)
        with m.If(self.moving):
            m.d.sync += coming.eq(Cat(picked, coming))
        with m.If(coming[-1] & ~picked):
            m.d.sync += [self.expected.eq(kernel.value), self.care.eq(-1)]
        self.expected = Mux(coming[-1], kernel.value, self.expected)
        self.care = self.care | coming[-1].replicate(len(self.care))

    def _is_expected(self, payload):
        return ~((payload ^ self.expected) & self.care).any()

    def _state_rules(self):
        m, core, o = self.m, self.core, self.core.o
        unchanged = self.payload == self._before(self.payload)
        self._require("offer_holds", o.valid & unchanged, when=self._before(self.stalled))
        self._require("nothing_is_repeated", self.owed != 0, when=o.valid)
        self._require("in_order_and_intact", self._is_expected(self.payload), when=self.its_turn)
        silent = Signal(range(core.latency + 1))
        m.d.sync += silent.eq(Mux((self.owed != 0) & ~o.valid, silent + 1, 0))
        self._require("nothing_is_lost", silent < core.latency)
        # Reset also cancels all that was owed, so the rules above allow no output from before it.
        self._require("reset_empties", ~o.valid, when=self._before(self.rst))
        self._require("ready_when_empty", core.i.ready, when=self.owed == 0)

    def _state_covers(self):
        m, core = self.m, self.core
        refused, interrupted = Signal(), Signal(reset_less=True)
        # For `append`, a refusal while the output is free would only show a trailer going out.
        m.d.sync += refused.eq(refused | core.i.valid & ~core.i.ready & self.stalled)
        m.d.sync += interrupted.eq(self.running & (interrupted | self.rst & (self.owed != 0)))
        delivered = self.its_turn & self.given & self.care[0]
        for name, condition in {
            "followed_through_a_stall": delivered & self._before(self.stalled),
            "refused_then_taken": refused & self.taken,
            "reset_while_busy_then_delivered": interrupted & delivered,
        }.items():
            state(m, "cover", name, condition, when=self.running)

    def _state_facts(self):
        """Not rules, but true of the core's inside, and needed to make the rules inductive."""
        m, debt = self.m, self.debt
        flying = Signal(debt.pipeline_cycles)
        with m.If(self.moving):
            m.d.sync += flying.eq(Cat(self.flow.spend, flying))
        in_flight = self._named(count(flying))
        stored = self._buffer_facts(in_flight) if self.core.arch == "fast" else Const(0)
        self._position_facts(flying, stored)
        self._require("claims_arrive_on_time", self.flow.valid == flying[-1])
        self._require("all_owed_is_inside", self.owed == debt.unclaimed + in_flight + stored)
        self._require("followed_is_owed", self.ahead < self.owed, when=self.following)
        for name, fact in debt.facts.items():
            self._require(name, fact)
        if self.core.role == "append":
            behind = (self.owed - 1 - self.ahead).as_unsigned()
            payload, care = unsent_trailer_beat(self.view, behind)
            agrees = self._is_expected(payload) & (self.care == care)
            self._require("spill_agrees", agrees, when=self.following & (behind < debt.unclaimed))

    def _position_facts(self, flying, stored):
        """Mark the followed output's stage, to spare the solver counting across many cycles."""
        stages, before_it = [], stored
        for stage in reversed(flying):
            stages.insert(0, self.following & stage & (self.ahead == before_it))
            before_it = self._named((before_it + stage)[: len(self.ahead)])
        marked = Signal(len(flying) - 1)
        with self.m.If(self.moving):
            self.m.d.sync += marked.eq(Cat(stages[0], marked))
        self._require("followed_keeps_its_place", marked == Cat(stages[1:]))
        if self.core.role == "stream":
            self._require("its_value_is_coming", self.coming == Cat(stages))
        arrives = Cat(stages[0], marked)[-1]
        self._require("followed_arrives_intact", self._is_expected(self.flow.payload), when=arrives)

    def _buffer_facts(self, flying):
        buffer = self.inside / "buffer"
        filling, offering = buffer.register("filling"), buffer.register("offering")
        banks = [self._bank_facts(buffer / name, name) for name in ("even", "odd")]
        (even, in_even), (odd, in_odd) = banks
        stored = self._named(even + odd)
        in_turn = (even == (stored + ~offering) >> 1) & (filling == offering ^ stored[0])
        self._require("banks_take_turns", in_turn)

        spent, released = buffer.register("counted_0")
        counted = buffer.component._in_flight - buffer.register("places")
        self._require("places_agree", counted + spent == stored + flying + released)
        self._require("places_suffice", stored + flying <= buffer.component._places)

        word = Mux(offering ^ self.ahead[0], in_odd, in_even)
        in_queue = self.following & (self.ahead < stored)
        self._require("queue_holds_it", self._is_expected(word), when=in_queue)
        return stored

    def _bank_facts(self, bank, name):
        """Returns how many words the bank holds, and the one where the followed output would be."""
        o, counted = bank.component.o, -bank.register("waiting")
        written, loaded, empty = map(bank.register, ("written", "loaded", "empty"))
        write, read = (bank / "queue").addresses()
        waiting = self._named(counted + written - loaded)
        self._require(f"{name}_count_is_sound", (counted >= loaded) & (waiting < 1 << len(read)))
        self._require(f"{name}_addresses_agree", write == (read + counted)[: len(read)])
        self._require(f"{name}_load_made_an_offer", o.valid, when=loaded)
        self._require(f"{name}_write_ended_its_turn", ~bank.component.turn, when=written)
        self._require(f"{name}_reads_when_empty", empty != o.valid, when=o.valid | (counted != 0))
        place = self.ahead[1:] - o.valid
        in_memory = (bank / "queue").word_at((read + loaded + place)[: len(read)])
        return self._named(waiting + o.valid), Mux(place < 0, o.payload, in_memory)

    def _cut_out_stalls(self):
        """`small` can hide any state for ever behind a stall, and no induction gets past that.

        So prove that a stalled cycle changes nothing. Every state is then reached by a run with no
        stall, and it is enough to try runs that stall only in their last two cycles.
        """
        registers, was_stalled = self.inside.all_registers(), self._before(self.stalled)
        self._require("stall_freezes_all", registers == self._before(registers), when=was_stalled)
        self._require("stall_takes_nothing", ~self.taken, when=self.stalled)
        self._require("stall_writes_nothing", ~self.inside.writes_memory(), when=self.stalled)
        earlier = self._before(was_stalled & self.running)
        state(self.m, "assume", "stalls_come_last", ~earlier, when=self.running)


def run_task(core, task, folder):
    """The rules are proved once "short" and "long" both pass."""
    core, role = core._datapath, core.role
    core.role, core.arch, core.algorithm = role, core.options.arch, core.options.algorithm
    harness = _Harness(core, task)
    depth = {"short": _SHORT_DEPTH, "long": core.latency + 4, "cover": 2 * core.latency + 12}[task]
    mode = "cover" if task == "cover" else "prove"
    return run_sby(harness.m, harness.ports, folder, mode=mode, depth=depth)
