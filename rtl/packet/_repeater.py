# amaranth: UnusedElaboratable=no
"""What `append` and `check` share: each beat waits for what the checksum has to say of it.

`small` keeps it in a delay line, which freezes with the rest. `fast` keeps it in the output queue.
"""

from typing import Any, NamedTuple

from amaranth import Const, Module, Signal, Value

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import delay_flag, delay_in_ram, named, register, running, stage

from ._commit_queue import CommitQueue
from ._datapath import Datapath, PacketOptions


class Beats(NamedTuple):
    """The beats that a role sends, each in two parts."""

    ready: Value  # a valid input is taken
    spend: Value  # a beat is on its way
    valid: Value  # its early part is here
    early: Value
    late: Value


def short_cut_crc(options: PacketOptions) -> CrcAlgorithm | None:
    """The algorithm, if it is a CRC that starts afresh and is sent in its natural order."""
    crc = options.algorithm
    swapped = options.swap_trailer and options.trailer_bytes > 1
    return crc if isinstance(crc, CrcAlgorithm) and not (swapped or options.resumable) else None


class Repeater(Datapath):
    """A role that gives out the packets that it takes in."""

    _lead = 0  # cycles from a beat's spend to its early part
    _overrun = 0  # spends that can come after the input has been refused

    def _set_timing(self, *, early: int, late: int) -> None:
        """Give the cycles from a packet's last beat to the two parts of the beat that it causes."""
        self._lag = late - early
        self.latency = late + (CommitQueue.latency if self.options.fast else 1)

    def _beats(self, m: Module, platform: Any, has_credit: Value) -> Beats:
        """Build the role. It may take a beat or spend only if `has_credit`."""
        raise NotImplementedError

    def _join(self, m: Module, early: Value, late: Value) -> Value:
        """The output's payload."""
        raise NotImplementedError

    def elaborate(self, platform: Any) -> Module:
        return self._queued(platform) if self.options.fast else self._delayed(platform)

    def _delayed(self, platform: Any) -> Module:
        m = Module()
        beats = self._beats(m, platform, Const(1))
        stage(m, "Let each beat wait for its checksum, and register the output.")
        early = delay_in_ram(m, named(m, beats.early, "early"), self._lag, "beats")
        payload = register(m, self._join(m, early, beats.late), "sending")
        valid = delay_flag(m, beats.valid, self._lag + 1, "valid")
        return self._small(platform, m, beats.ready, valid, payload)

    def _queued(self, platform: Any) -> Module:
        m, pipeline = Module(), Module()
        m.submodules.pipeline = running(pipeline)
        has_credit = Signal()
        beats = self._beats(pipeline, platform, has_credit)
        early, late = len(beats.early), len(beats.late)
        m.submodules.queue = queue = CommitQueue(
            early, late, lag=self._lag, lead=self._lead, overrun=self._overrun
        )
        stage(m, "Put the two parts of a beat together.")
        m.d.comb += [
            has_credit.eq(queue.has_credit),
            self.i.ready.eq(beats.ready),
            queue.spend.eq(beats.spend),
            queue.write.eq(beats.valid),
            queue.early.eq(beats.early),
            queue.late.eq(beats.late),
            queue.o.ready.eq(self.o.ready),
            self.o.valid.eq(queue.o.valid),
            self.o.payload.eq(self._join(m, queue.o.payload[:early], queue.o.payload[early:])),
        ]
        return m
