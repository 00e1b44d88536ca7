"""Find out whether a packet core skips a header or pads, when it was not said to."""

from bisect import bisect_left

from hashfab.sim.checks import PacketResult
from hashfab.sim.spec import lanes

from ._bench import Bench
from ._messages import random_messages
from ._probe import BRIEF
from ._scripts import try_messages

_LONGEST_HEADER = 64
_LONGEST_PAD = 256


def _long_message(bench: Bench) -> bytes:
    [message] = random_messages(bench, [-(-_LONGEST_PAD // lanes(bench.unit))])
    return bench.to_bytes(message)


def _answers(bench: Bench, packets: list[bytes]) -> list[PacketResult]:
    return try_messages(bench, [bench.from_bytes(packet) for packet in packets], BRIEF).answers


def _accepts(bench: Bench, data: bytes) -> bool:
    return [answer.bad for answer in _answers(bench, [bench.frame(data)])] == [False]


def header_sizes(bench: Bench) -> list[int]:
    """The sizes of header that would account for a long packet's checksum."""
    bench = bench.but(pad=0, mask=())
    data = _long_message(bench)
    guesses = [bench.but(skip=size) for size in range(_LONGEST_HEADER + 1)]
    if bench.spec.role != "check":
        answers = _answers(bench, [data])
        return [g.spec.skip for g in guesses if answers == [g.expected(bench.from_bytes(data))]]
    # A checker only says yes or no, so each guess takes a packet. Short ones are quicker.
    short = data[: -(-(_LONGEST_HEADER + 8) // lanes(bench.unit)) * lanes(bench.unit)]
    answers = _answers(guesses[0], [guess.frame(short) for guess in guesses])
    return [size for size, answer in enumerate(answers) if not answer.bad]


def padded_size(bench: Bench) -> int | None:
    """The size that an appender fills a packet to, or the least that a checker accepts."""
    bench, unit = bench.but(pad=0), lanes(bench.unit)
    data, least = _long_message(bench), bench.spec.skip // unit * unit + unit
    if bench.spec.role == "append":
        answers = _answers(bench, [data[:least]])
        size = len(answers[0].data) - len(bench.trailer(0)) if answers else 0
        padded = size > least and answers[0].data[:size] == data[:least].ljust(size, b"\0")
        return size if padded else 0 if size == least else None
    if not _accepts(bench, data):
        return None
    sizes = range(least, len(data) + 1, unit)
    at = bisect_left(sizes, True, key=lambda size: _accepts(bench, data[:size]))
    return sizes[at] if at else 0
