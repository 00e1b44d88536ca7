"""The `check` role: each packet without its checksum, and a verdict on the last beat.

A byte belongs to the message once a trailer's length of bytes has followed it. So the newest beats
wait in a window, and only what leaves the window goes through the kernel. What is left at the end
is the trailer, which must equal the kernel's value. That serves every algorithm and byte order.
"""

from typing import NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value

from hashfab.rtl.common import delay, delay_flag, delay_in_ram, register

from ._datapath import Datapath, Flow, PacketOptions
from ._trailer import end_on_ring, select


class _Window(NamedTuple):
    """The newest beats of a packet, oldest lowest."""

    data: Value
    present: Value  # a bit for each byte
    resume: Value  # what the first beat had in `resume_from`
    sides: Value
    moved: Value  # a beat came in on the last cycle
    ended: Value  # and it was a last beat


class Checker(Datapath):
    _overrun = 2

    def __init__(self, options: PacketOptions) -> None:
        super().__init__(options, options.beat_fields | {"bad": 1}, 5)

    def _window(self, m: Module, taken: Value) -> _Window:
        lanes, (word, keep, last) = self.options.lanes, self._input()
        depth = -(-self.options.trailer_bytes // lanes)
        held = Signal(8 * lanes * (depth + 1), reset_less=True)
        older = Signal(depth, reset_less=True)
        newest = Signal(lanes, reset_less=True)
        resume = Signal(self.options.algorithm.width, reset_less=True)
        side = self.i.payload.side
        sides = Signal(len(side) * (depth + 1), reset_less=True)
        in_packet = Signal()
        with m.If(taken):
            m.d.sync += [
                held.eq(Cat(held[8 * lanes :], word)),
                older.eq(Mux(in_packet, Cat(older[1:], 1), 0)),
                sides.eq(Mux(in_packet, Cat(sides[len(side) :], side), side.replicate(depth + 1))),
                newest.eq(keep),
                in_packet.eq(~last),
            ]
        if self.options.resumable:
            with m.If(~in_packet):
                m.d.sync += resume.eq(self.i.payload.resume_from)
        present = Cat(*(beat.replicate(lanes) for beat in older), newest)
        moved, ended = delay_flag(m, Cat(taken, taken & last), 1, "arrived")
        return _Window(held, present, resume, sides, moved, ended)

    def _message(self, m: Module, window: _Window) -> tuple[Value, tuple[Value, Value, Value]]:
        """The beats that leave the window, and a flag that is high on the cycle before each."""
        lanes = self.options.lanes
        in_message = window.present & window.present >> self.options.trailer_bytes
        oldest, second = window.data[: 8 * lanes], window.data[8 * lanes : 16 * lanes]
        # A last beat can free two beats of message. So every final one leaves a cycle late, when
        # the window can hold only the first beat of the next packet, which frees nothing.
        two_beats = in_message[lanes]
        full = window.moved & window.present[0] & (~window.ended | two_beats)
        final = delay_flag(m, window.ended, 1, "final")
        final_keep = Mux(two_beats, in_message[lanes : 2 * lanes], in_message[:lanes])
        keep = Mux(final, register(m, final_keep, "final_keep"), (1 << lanes) - 1)

        width = self.options.side_width
        oldest, second = (
            Cat(oldest, window.sides[:width]),
            Cat(second, window.sides[width:][:width]),
        )
        word = Signal(len(oldest), reset_less=True)
        second = register(m, second, "second")
        with m.If(~final | register(m, two_beats | ~window.present[0], "two_beats")):
            m.d.sync += word.eq(Mux(final, second, oldest))
        return full | final, (word, register(m, keep, "keep"), register(m, final, "last"))

    def _received_trailer(self, m: Module, window: _Window) -> Value:
        """Two cycles after a last beat is in the window: the trailer, and a 1 if it is whole."""
        size, span = self.options.trailer_bytes, self.options.trailer_bytes + self.options.lanes
        tail, present = window.data[-8 * span :], window.present[-span:]
        in_trailer = present & ~(present >> size)
        ring = Cat(
            select((in_trailer[at], tail.word_select(at, 8)) for at in range(place, span, size))
            for place in range(size)
        )
        filled = Cat(in_trailer[place::size].any() for place in range(size))
        ring, filled = register(m, ring, "ring"), register(m, filled, "filled")
        turn = register(m, end_on_ring(present[size:], size), "turn")
        trailer = select((turn[by], ring.rotate_right(8 * by)) for by in range(size))
        return register(m, Cat(trailer, filled.all()), "trailer")

    def _pipeline(self, m: Module, has_credit: Value) -> Flow:
        cycles = self._kernel.latency
        window = self._window(m, self.i.valid & has_credit)
        freed, (word, keep, last) = self._message(m, window)
        word, side = word[: 8 * len(keep)], word[8 * len(keep) :]
        valid = delay_flag(m, freed, 1, "freed")
        self._feed_kernel(m, valid, (word, keep, last), delay(m, window.resume, 2, "resume"))

        received = delay_in_ram(m, self._received_trailer(m, window), cycles, "trailers")
        wrong = received ^ Cat(self._trailer(), 1)
        wrong = register(
            m, Cat(wrong[at : at + 8].any() for at in range(0, len(wrong), 8)), "wrong"
        )
        width = self.options.side_width
        wrong = Cat(wrong, delay(m, self.i.payload.flagged, cycles + 4, "flagged"))
        beat = delay_in_ram(m, Cat(word, keep, last, side), cycles + 1, "beats")
        payload = register(m, Cat(beat, beat[-1 - width] & wrong.any()), "checked")
        return Flow(has_credit, freed, delay_flag(m, valid, cycles + 2, "valid"), payload)
