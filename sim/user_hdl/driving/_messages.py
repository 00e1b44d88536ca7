"""The messages that a core is sent, shortest first, and the timings that they are sent with."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import gcd
from random import Random

from hashfab.sim.checks import expected_result

from ._bench import PACKET_ROLES, Bench, Message, Pacing

# Long enough to reach nearly every entry of a look-up table.
_LONGEST_WORDS = 1024
# Enough bytes of ones to wrap Adler-32's first sum.
_CARRYING_BYTES = 320


def random_messages(bench: Bench, lengths: Iterable[int]) -> list[Message]:
    random, width = Random(bench.seed), bench.unit.data_width
    return [[random.getrandbits(width) for _ in range(length)] for length in lengths]


def framed(bench: Bench, messages: Iterable[Message]) -> list[Message]:
    """The messages; or for a checker, each with its checksum, and then once more but corrupted."""
    if bench.spec.role != "check":
        return list(messages)
    random, sender, frames = Random(bench.seed), replace(bench.spec, role="append"), []
    for message in messages:
        frame = bytearray(expected_result(sender, bench.to_bytes(message)).data)
        frames.append(bench.from_bytes(bytes(frame)))
        frame[random.randrange(len(frame))] ^= 1 << random.randrange(8)
        frames.append(bench.from_bytes(bytes(frame)))
    return frames


def _single_words(bench: Bench) -> Iterator[Message]:
    """Every word of up to 8 bits. Of a wider one, each bit alone, which shows its XOR terms."""
    width = bench.spec.data_width
    words = range(1 << width) if width <= 8 else [0, *(1 << bit for bit in range(width))]
    for word in words:
        yield list(word.to_bytes(width // 8, "little")) if bench.units_a_word > 1 else [word]


def thorough_messages(bench: Bench, *, empty: bool) -> list[Message]:
    word, ones = bench.units_a_word, (1 << bench.unit.data_width) - 1
    # A last word of each size often has equations of its own.
    tails = range(1, word + 1)
    lengths = [tail + word * whole for tail in tails for whole in (0, 1, 1, 2)] * 4
    lengths += [word * whole for whole in (4, 8, 16, 32, 64, _LONGEST_WORDS)]
    messages: list[Message] = [[]] if empty else []
    messages += [[0] * tail for tail in tails[:-1]]
    messages += _single_words(bench)
    messages += [[ones] * tail for tail in tails]
    messages += random_messages(bench, lengths)
    messages.append([ones] * -(-_CARRYING_BYTES * 8 // max(8, bench.unit.data_width)))
    return framed(bench, sorted(messages, key=len))


def timing_messages(bench: Bench, *, empty: bool) -> list[Message]:
    """Runs of short messages, which crowd a pipeline most, and then longer ones."""
    random, word = Random(bench.seed), bench.units_a_word
    lengths = [1] * 6 + [0, 0, 1, 0] * empty
    lengths += sorted(random.randint(1, words * word) for words in (2, 3, 5, 12) * 8)
    return framed(bench, random_messages(bench, lengths))


def telling_messages(bench: Bench) -> list[Message]:
    """Whole words that are also whole bytes, and enough to tell one 3-bit CRC from another."""
    grain = bench.units_a_word * 8 // gcd(8, bench.spec.data_width)
    return framed(bench, random_messages(bench, [grain * count for count in (2, 1, 3, 5) * 4]))


def pacings(bench: Bench) -> Iterator[Pacing]:
    """Each thing that can go wrong with timing, alone, so that a failure names it. Then all."""
    if bench.spec.role == "step":
        return
    idle = 0.4 * (bench.has("valid") or bench.has("s_axis_tvalid"))
    stall = 0.6 * bench.has("m_axis_tready")
    if idle:
        yield Pacing("with idle cycles between words", idle=idle)
    yield Pacing("when messages follow each other closely (see --gap)", eager=True)
    if stall:
        yield Pacing("when the output is stalled", stall=stall)
    if stall and bench.has("s_axis_tready"):
        yield Pacing("when stalls back up to the input", stall=0.9, eager=True)
    if bench.spec.role in PACKET_ROLES and bench.has("rst"):
        yield Pacing("after a reset in the middle of a packet", interrupted=True)
    if idle:
        stall *= bench.has("s_axis_tready")
        yield Pacing("with a mix of gaps and close messages", idle=idle, stall=stall, eager=True)
