"""The stream rules, written once for every packet role and both architectures.

A monitor counts the outputs that the core owes, and follows one of them, which the solver picks, on
its way through. What holds for any one holds for all, so none is lost, repeated, changed or passed.
"""

from typing import Any, NamedTuple

from amaranth import Cat, ClockDomain, Const, Module, Mux, Signal, Value
from formal_tools import elaborated, first_clock, run_sby, state
from queue_facts import buffer_facts, commit_queue_facts, committed_word
from role_models import MODELS, Promise, View, count, is_run, unsent_trailer_beat

COVERS = {"followed_through_a_stall", "refused_then_taken", "reset_while_busy_then_delivered"}
# These take an induction as long as the pipeline. The rest take a few cycles, and are far quicker
# to prove in a task of their own.
_LONG = {"claims_arrive_on_time", "followed_arrives_intact", "nothing_is_lost", "trailer_is_held"}
_SHORT_DEPTH = 4


class Flow(NamedTuple):
    """An output enters the pipeline with `spend`, and `cycles` later is `valid` at its end."""

    spend: Any
    cycles: int
    valid: Any
    payload: Any
    early: Any = None


def _recorded(owner, name):
    """A list that gathers what the method returns."""
    method, results = getattr(owner, name), []

    def recording(*arguments):
        results.append(method(*arguments))
        return results[-1]

    setattr(owner, name, recording)
    return results


def _first_lane_lowest(core, beat):
    """A beat's data, `keep` and `last`."""
    step = 1 if core.byte_order == "little" else -1
    lanes = [beat.data.word_select(lane, 8) for lane in range(len(beat.keep))]
    return Cat(lanes[::step]), beat.keep[::step], beat.last


class _Harness:
    """A core and its monitor, for the task "short", "long" or "cover"."""

    def __init__(self, core, task, family):
        self.core, self.task, self.m = core, task, Module()
        m, i, o = self.m, core.i, core.o
        m.domains.sync = domain = ClockDomain()
        self.rst, pick, which = domain.rst, Signal(), Signal(3)
        self.ports = [domain.clk, self.rst, pick, which, Value.cast(i.payload), i.valid, o.ready]
        self.payload = o.payload
        if core.role != "stream":
            verdict = [o.payload.bad] if core.role == "check" else []
            self.payload = Cat(_first_lane_lowest(core, o.payload), verdict)

        self._elaborate_core(family)
        self.taken, self.given = i.valid & i.ready, o.valid & o.ready
        self.stalled = o.valid & ~o.ready & ~self.rst
        self.moving = Const(1) if core.arch == "fast" else ~o.valid | o.ready
        data, keep, last = _first_lane_lowest(core, i.payload)
        in_packet, self.following, self.picked = Signal(), Signal(), Signal()
        with m.If(self.taken):
            m.d.sync += in_packet.eq(~last)
        self.promised = Promise(Signal(len(self.payload)), Signal(len(self.payload)))
        parts = core._datapath, self.datapath / "pipeline", self.flow
        beat = self.taken, self.picked, self.moving, in_packet, data, keep, last
        self.view = View(*parts, *beat, which, self.promised)
        self.debt = MODELS[core.role](m, self.view)
        m.d.comb += self.picked.eq(pick & ~self.following & self.taken & (which < self.debt.due))

        first = first_clock(m)
        self.running = ~first
        state(m, "assume", "reset_comes_first", self.rst, when=first)
        state(m, "assume", "keep_is_legal", Mux(last, is_run(keep), keep.all()), when=i.valid)
        self._keep_accounts()
        self._state_facts()
        if task == "cover":
            self._state_covers()
            return
        self._state_rules()
        if core.arch == "small":
            self._cut_out_stalls()

    def _elaborate_core(self, family):
        core, datapath = self.core, self.core._datapath
        built = _recorded(datapath, "_results" if core.role == "stream" else "_beats")
        self.inside = elaborated(core, family)
        self.m.submodules.core = self.inside.fragment
        self.datapath = self.inside / "datapath"
        if core.role == "stream":
            ended, done, result = built[0]
            self.flow = Flow(ended, datapath._kernel.latency, done, result)
            return
        cycles = datapath._lead + datapath._lag
        if core.arch == "small":
            ends = cycles + 1, core.o.valid, self.payload
        else:
            queue = self.datapath / "queue"
            commit = queue.register(f"commit_{datapath._lag - 1}")
            ends = cycles, commit, self.joined(committed_word(queue))
        self.flow = Flow(built[0].spend, *ends, built[0].early)

    def joined(self, word):
        """The output that a word of the commit queue will make."""
        word, early = self.named(word), len((self.datapath / "queue").component.early)
        return self.named(self.core._datapath._join(self.m, word[:early], word[early:]))

    def _before(self, value):
        earlier = Signal(len(value), reset_less=True)
        self.m.d.sync += earlier.eq(value)
        return earlier

    def named(self, value):
        """Amaranth builds an expression again for each use, but a signal only once."""
        signal = Signal(len(value))
        self.m.d.comb += signal.eq(value)
        return signal

    def require(self, name, condition, when=1):
        """Prove it in one task, and assume it in the other.

        That is not circular: "long" assumes only that the others held on earlier cycles.
        """
        when = self.running & when
        if self.task == ("long" if name in _LONG else "short"):
            state(self.m, "assert", name, condition, when)
        elif self.task == "short":
            state(self.m, "assume", name, condition, when)
        elif self.task == "long":
            state(self.m, "assume", name, self._before(~when | condition), self.running)

    def _keep_accounts(self):
        m, debt, which = self.m, self.debt, self.view.which
        most = 2 * self.core.latency + 8
        self.owed, self.ahead = Signal(range(most)), Signal(range(most))
        m.d.sync += self.owed.eq(self.owed + Mux(self.taken, debt.due, 0) - self.given)

        # The checksum's part of the promise is known once the output is at the pipeline's end.
        self.arrives, (payload, care) = Signal(), self.promised
        late = self.named(Mux(self.arrives, debt.late.care, 0) | Const(0, len(care)))
        self.expected = self.named(payload & ~late | debt.late.payload & late)[: len(care)]
        self.care = self.named(care | late)[: len(care)]
        with m.If(self.moving):
            m.d.sync += [payload.eq(self.expected), care.eq(self.care)]
        with m.If(self.picked):
            m.d.sync += [self.following.eq(1), self.ahead.eq(self.owed + which - self.given)]
            m.d.sync += [payload.eq(debt.promise.payload), care.eq(debt.promise.care)]
        with m.Elif(self.following & self.given):
            m.d.sync += [self.following.eq(self.ahead != 0), self.ahead.eq(self.ahead - 1)]
        self.its_turn = self.following & (self.ahead == 0) & self.core.o.valid

    def is_expected(self, payload):
        return ~((payload ^ self.expected) & self.care).any()

    def _state_rules(self):
        m, core, o = self.m, self.core, self.core.o
        unchanged = self.payload == self._before(self.payload)
        self.require("offer_holds", o.valid & unchanged, when=self._before(self.stalled))
        self.require("nothing_is_repeated", self.owed != 0, when=o.valid)
        self.require("in_order_and_intact", self.is_expected(self.payload), when=self.its_turn)
        silent = Signal(range(core.latency + 1))
        m.d.sync += silent.eq(Mux((self.owed != 0) & ~o.valid, silent + 1, 0))
        self.require("nothing_is_lost", silent < core.latency)
        # Reset also cancels all that was owed, so the rules above allow no output from before it.
        self.require("reset_empties", ~o.valid, when=self._before(self.rst))
        self.require("ready_when_empty", core.i.ready, when=self.owed == 0)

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
        flying = Signal(self.flow.cycles)
        with m.If(self.moving):
            m.d.sync += flying.eq(Cat(self.flow.spend, flying))
        in_flight = self.named(count(flying))
        stored = Const(0)
        if self.core.arch == "fast" and self.core.role == "stream":
            stored = buffer_facts(self, self.datapath / "buffer", in_flight)
        elif self.core.arch == "fast":
            stored = commit_queue_facts(self, self.datapath / "queue", flying)
        self._position_facts(flying, stored)
        self.require("claims_arrive_on_time", self.flow.valid == flying[-1])
        self.require("all_owed_is_inside", self.owed == debt.unclaimed + in_flight + stored)
        self.require("followed_is_owed", self.ahead < self.owed, when=self.following)
        for name, fact in debt.facts.items():
            self.require(name, fact)
        if self.core.role == "append":
            behind = (self.owed - 1 - self.ahead).as_unsigned()
            payload, care = unsent_trailer_beat(self.view, behind)
            agrees = self.is_expected(payload) & (self.care == care)
            self.require("spill_agrees", agrees, when=self.following & (behind < debt.unclaimed))

    def _position_facts(self, flying, stored):
        """Mark the followed output's stage, to spare the solver counting across many cycles."""
        stages, before_it = [], stored
        for stage in reversed(flying):
            stages.insert(0, self.following & stage & (self.ahead == before_it))
            before_it = self.named((before_it + stage)[: len(self.ahead)])
        marked = Signal(len(flying) - 1)
        with self.m.If(self.moving):
            self.m.d.sync += marked.eq(Cat(stages[0], marked))
        self.require("followed_keeps_its_place", marked == Cat(stages[1:]))
        self.m.d.comb += self.arrives.eq(Cat(stages[0], marked)[-1])
        intact = self.is_expected(self.flow.payload)
        self.require("followed_arrives_intact", intact, when=self.arrives)

    def _cut_out_stalls(self):
        """`small` can hide any state for ever behind a stall, and no induction gets past that.

        So prove that a stalled cycle changes nothing. Every state is then reached by a run with no
        stall, and it is enough to try runs that stall only in their last two cycles.
        """
        registers, was_stalled = self.inside.all_registers(), self._before(self.stalled)
        self.require("stall_freezes_all", registers == self._before(registers), when=was_stalled)
        self.require("stall_takes_nothing", ~self.taken, when=self.stalled)
        self.require("stall_writes_nothing", ~self.inside.writes_memory(), when=self.stalled)
        earlier = self._before(was_stalled & self.running)
        state(self.m, "assume", "stalls_come_last", ~earlier, when=self.running)


def run_task(core, task, folder, family=None):
    """The rules are proved once "short" and "long" both pass."""
    harness = _Harness(core, task, family)
    depth = {"short": _SHORT_DEPTH, "long": core.latency + 4, "cover": 2 * core.latency + 12}[task]
    mode = "cover" if task == "cover" else "prove"
    return run_sby(harness.m, harness.ports, folder, mode=mode, depth=depth)
