"""The messages that a core is sent, shortest first, and the timings that they are sent with."""

from collections.abc import Iterable, Iterator
from math import gcd
from random import Random

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.sim.spec import lanes

from ._bench import PACKET_ROLES, Bench, Message, Pacing

# Long enough to reach nearly every entry of a look-up table.
_LONGEST_WORDS = 1024
# Enough bytes of ones to wrap Adler-32's first sum.
_CARRYING_BYTES = 320
_SHORT_PACKET_WORDS = 16


def random_messages(bench: Bench, lengths: Iterable[int]) -> list[Message]:
    random, width = Random(bench.seed), bench.unit.data_width
    return [[random.getrandbits(width) for _ in range(length)] for length in lengths]


def header_units(bench: Bench) -> int:
    return bench.spec.skip * 8 // bench.unit.data_width


def _is_stretched(bench: Bench) -> bool:
    """Whether a header or padding makes even the shortest packet long, so that fewer must do."""
    return max(bench.spec.pad, bench.spec.skip) > _SHORT_PACKET_WORDS * lanes(bench.spec)


def _corrupted(bench: Bench, frame: bytes, random: Random) -> bytes:
    """One bit wrong, but none of the padding round the checksum."""
    ones = bench.trailer((1 << bench.spec.algorithm.width) - 1).rjust(len(frame), b"\xff")
    place = random.choice([at for at in range(8 * len(frame)) if ones[at // 8] >> at % 8 & 1])
    return (int.from_bytes(frame, "little") ^ 1 << place).to_bytes(len(frame), "little")


def framed(bench: Bench, messages: Iterable[Message]) -> list[Message]:
    """The messages, each after a header if one is skipped.

    For a checker, each is padded and has its checksum, and comes once more but corrupted.
    """
    random, spec = Random(bench.seed), bench.spec
    header = [random.getrandbits(bench.unit.data_width) for _ in range(header_units(bench))]
    messages = [[*header, *message] for message in messages]
    if spec.role != "check":
        return list(messages)
    frames, unit = [], lanes(bench.unit)
    for number, message in enumerate(messages):
        data = bench.to_bytes(message)
        if spec.drop:
            data = data[: max(1, spec.drop // unit) * unit]
        padded = data.ljust(-(-spec.pad // unit) * unit, b"\0")
        frames.append(frame := bench.frame(padded))
        runt = padded != data and number % 2
        frames.append(bench.frame(data) if runt else _corrupted(bench, frame, random))
    return [bench.from_bytes(frame) for frame in frames]


def _link_lengths(bench: Bench) -> list[int]:
    """The lengths, less the header, at which the padding and each mask come to an end."""
    spec = bench.spec
    ends = [spec.pad, *(offset + len(bits) for offset, bits in spec.link.mask)]
    return [-(-end // lanes(bench.unit)) - header_units(bench) for end in ends if end]


def _carrying(bench: Bench) -> Iterator[Message]:
    """Sums of all ones, and of just more, whose end-around carry carries again."""
    word = max(2, lanes(bench.spec))
    for words in 1, 2, 3:
        for tail in b"\0\0", b"\0\1", b"\1\0":
            yield bench.from_bytes(b"\xff" * word * words + tail.ljust(word, b"\0"))


def _single_words(bench: Bench) -> Iterator[Message]:
    """Every word of up to 8 bits. Of a wider one, each bit alone, which shows its XOR terms."""
    width = bench.spec.data_width
    is_narrow = width <= 8 and not _is_stretched(bench)
    words = range(1 << width) if is_narrow else [0, *(1 << bit for bit in range(width))]
    for word in words:
        yield list(word.to_bytes(width // 8, "little")) if bench.units_a_word > 1 else [word]


def thorough_messages(bench: Bench, *, empty: bool) -> list[Message]:
    word, ones = bench.units_a_word, (1 << bench.unit.data_width) - 1
    # A last word of each size often has equations of its own.
    tails = range(1, word + 1)
    lengths = [tail + word * whole for tail in tails for whole in (0, 1, 1, 2)] * 4
    lengths += [word * whole for whole in (4, 8, 16, 32, 64, _LONGEST_WORDS)]
    around = range(-word - 1, word + 2)
    lengths += [
        end + more for end in _link_lengths(bench) for more in [*around] * 2 if end + more > 0
    ]
    messages: list[Message] = [[]] if empty else []
    if not isinstance(bench.spec.algorithm, CrcAlgorithm):
        messages += _carrying(bench)
    messages += [[0] * tail for tail in tails[:-1]]
    messages += _single_words(bench)
    messages += [[ones] * tail for tail in tails]
    messages += random_messages(bench, lengths)
    messages.append([ones] * -(-_CARRYING_BYTES * 8 // max(8, bench.unit.data_width)))
    return framed(bench, sorted(messages, key=len))


def timing_messages(bench: Bench, *, empty: bool) -> list[Message]:
    """Runs of short messages, which crowd a pipeline most, and then longer ones."""
    random, word = Random(bench.seed), bench.units_a_word
    ones, rounds = (3, 1) if _is_stretched(bench) else (6, 8)
    lengths = [1] * ones + [0, 0, 1, 0] * empty
    lengths += sorted(random.randint(1, words * word) for words in (2, 3, 5, 12) * rounds)
    lengths += [max(1, end + random.randint(-word, word)) for end in _link_lengths(bench) * 4]
    return framed(bench, random_messages(bench, lengths))


def telling_messages(bench: Bench) -> list[Message]:
    """Whole words that are also whole bytes, and enough to tell one 3-bit CRC from another."""
    grain = bench.units_a_word * 8 // gcd(8, bench.spec.data_width)
    return framed(bench, random_messages(bench, [grain * count for count in (2, 1, 3, 5) * 4]))


def quick_messages(bench: Bench) -> list[Message]:
    """A few that tell one convention from another: of whole words and not, short and long."""
    word = bench.units_a_word
    lengths = [3 * word, word + 1, 2 * word, 1] * (1 + 8 // bench.spec.algorithm.width)
    lengths += [max(1, end + word) for end in _link_lengths(bench)]
    return framed(bench, random_messages(bench, lengths))


def pacings(bench: Bench) -> Iterator[Pacing]:
    """Each thing that can go wrong with timing, alone, so that a failure names it. Then all."""
    if bench.spec.role == "step":
        return
    # A serial result with no `shift` of its own moves whenever `valid` is low.
    pauses = bench.has("valid") and (bench.pieces == 1 or bench.has("shift"))
    idle = 0.4 * (pauses or bench.has("s_axis_tvalid"))
    stall = 0.6 * bench.has("m_axis_tready")
    if idle:
        yield Pacing("with idle cycles between words", idle=idle)
    yield Pacing("when messages follow each other closely (see --gap)", eager=True)
    if stall:
        yield Pacing("when the output is stalled", stall=stall)
        eager = bench.has("s_axis_tready")
        yield Pacing(
            "with a sink that is ready only once it sees an offer", waits=True, eager=eager
        )
    if stall and bench.has("s_axis_tready"):
        yield Pacing("when stalls back up to the input", stall=0.9, eager=True)
    if bench.spec.role in PACKET_ROLES and bench.has("rst"):
        yield Pacing("after a reset in the middle of a packet", interrupted=True)
    if idle:
        stall *= bench.has("s_axis_tready")
        yield Pacing("with a mix of gaps and close messages", idle=idle, stall=stall, eager=True)
