"""Name the cause of a mismatch, by searching for what the core does compute."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from hashfab.analysis import (
    Framing,
    differences,
    near_crcs,
    search,
    solved_crcs,
    trailer_size,
    trailers,
)
from hashfab.golden.catalogue import ALGORITHMS, CRCS, lookup
from hashfab.golden.parameters import Algorithm, CrcAlgorithm, SoftwareAlgorithm
from hashfab.rtl.xor import ones
from hashfab.sim.checks import PacketResult
from hashfab.sim.spec import bits_bytes, covered, lanes, show, trailer_value, word_bits

from .driving import Bench, Message, Pacing, passes, telling_messages, try_messages

_MOST_TERMS = 4
_MOST_DIFFERENCES = 2


def _listed(phrases: Sequence[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def _value(bench: Bench, message: Message, answer: PacketResult) -> int | None:
    """The checksum in an answer, if it shows one."""
    if bench.spec.role != "append":
        return answer.value
    data, spec = bench.to_bytes(message).ljust(bench.spec.pad, b"\0"), bench.spec
    trailer, size = answer.data.removeprefix(data), trailer_size(spec.algorithm)
    if trailer == answer.data or len(trailer) != len(bench.trailer(0)):
        return None
    value = trailer_value(spec, trailer[-size:] if bench.trailer_word == "last" else trailer[:size])
    return None if value >> spec.algorithm.width else value


def _as_bytes(bench: Bench, message: Message, algorithm: Algorithm) -> bytes:
    if bench.spec.data_width % 8 == 0 or not isinstance(algorithm, CrcAlgorithm):
        return covered(bench.spec, bench.to_bytes(message).ljust(bench.spec.pad, b"\0"))
    spec = replace(bench.spec, algorithm=algorithm)
    return bits_bytes(algorithm, [bit for word in message for bit in word_bits(spec, word)])


def _candidates(bench: Bench, message: Message, value: int) -> Sequence[Algorithm]:
    wanted = bench.spec.algorithm
    kinds = CRCS if bench.spec.data_width % 8 else ALGORITHMS
    known = [a for a in kinds if a.width == wanted.width and not isinstance(a, SoftwareAlgorithm)]
    if not isinstance(wanted, CrcAlgorithm):
        return known
    solved = solved_crcs(wanted, _as_bytes(bench, message, wanted), value)
    return list(dict.fromkeys([*known, *near_crcs(wanted), *solved]))


def _phrases(wanted: Algorithm, found: Algorithm, framing: Framing) -> list[str]:
    phrases = []
    if isinstance(wanted, CrcAlgorithm) and isinstance(found, CrcAlgorithm):
        phrases += differences(wanted, found)
    if framing.word_bytes > 1:
        phrases.append("with the bytes of each word in the other order")
    if framing.trailer != "big":
        phrases.append("with the bytes of the result in another order")
    return phrases


def _what_it_computes(
    bench: Bench, messages: Sequence[Message], values: Sequence[int]
) -> tuple[Algorithm, Framing] | None:
    """The search of `hashfab identify`, on frames made of each message and the core's answer."""
    wanted, fits = bench.spec.algorithm, list[tuple[Algorithm, Framing]]()
    swaps = {1, lanes(bench.spec)} if bench.spec.data_width % 8 == 0 else {1}
    framings = [Framing(trailer=t, word_bytes=w) for t, w in product(trailers(wanted), swaps)]
    candidates = _candidates(bench, messages[0], values[0])
    # Words that are not whole bytes make different bytes, depending on which bit is first.
    for refin in False, True:
        if group := [a for a in candidates if getattr(a, "refin", False) == refin]:
            frames = [
                _as_bytes(bench, message, group[0]) + value.to_bytes(trailer_size(wanted), "big")
                for message, value in zip(messages, values, strict=True)
            ]
            fits += search(frames, group, lambda _: framings)
    return min(fits, key=lambda fit: len(_phrases(wanted, *fit)), default=None)


def _another_algorithm(wanted: Algorithm, found: Algorithm, framing: Framing) -> Iterator[str]:
    phrases = _phrases(wanted, found, framing)
    rearranged = _phrases(found, found, framing)
    if found in ALGORITHMS and len(phrases) - len(rearranged) > _MOST_DIFFERENCES:
        phrases = rearranged
    if phrases == ["without the final XOR"]:
        yield "the final XOR is missing"
    elif phrases:
        yield f"matches {_listed(phrases)}"
    if found != wanted:
        yield f"this is {found.name}"


def _another_step(wanted: CrcAlgorithm, found: CrcAlgorithm, framing: Framing) -> Iterator[str]:
    """`found` is what the step computes from a zero `crcIn`, with `crcOut` taken as it is."""
    plain = replace(wanted, init=0, xorout=0, refout=wanted.refin)
    phrases = _phrases(plain, replace(found, init=0, xorout=0, refout=plain.refout), framing)
    if found.refout != plain.refout:
        phrases.append("with the bits of crcIn and crcOut reflected")
    if found.init or found.xorout:
        phrases.append("with crcIn and crcOut inverted, where a step has no final XOR")
    if phrases:
        yield f"matches {_listed(phrases)}"
    step = found.width, found.poly, found.refin
    users = [crc for crc in CRCS if (crc.width, crc.poly, crc.refin) == step]
    if users and found.refin == found.refout and step != (wanted.width, wanted.poly, wanted.refin):
        nearest = min(users, key=lambda crc: len(differences(wanted, crc)))
        yield f"this is the step of {nearest.name}"


def _wrong_terms(bench: Bench) -> Iterator[str]:
    """Set each input of a step alone, and see which outputs follow it."""
    crc, names = bench.spec.algorithm, {port: pin.name for port, pin in bench.wiring.pins.items()}
    probes = [("crcIn", bit) for bit in range(crc.width)]
    probes += [("data", bit) for bit in range(bench.spec.data_width)]
    rows = [{}, *({port: 1 << bit} for port, bit in probes)]
    seen = bench.record(rows, "crcOut")
    if seen[0] is None or None in seen:
        return
    place = bench.reading.places
    faults = [f"{names['crcOut']}[{place[at]}] is inverted" for at in ones(seen[0])]
    for (port, bit), row, got in zip(probes, rows[1:], seen[1:], strict=True):
        expected = bench.next_state(row.get("crcIn", 0), row.get("data", 0))
        for at in ones(expected ^ (got or 0) ^ seen[0]):
            verb = "lacks" if expected >> at & 1 else "should not have"
            term = f"{names[port]}[{place[bit] if port == 'crcIn' else bit}]"
            faults.append(f"{names['crcOut']}[{place[at]}] {verb} the term {term}")
    if len(faults) <= _MOST_TERMS:
        yield from faults


def _searched(bench: Bench) -> Iterator[str]:
    wanted, is_step = bench.spec.algorithm, bench.spec.role == "step"
    if is_step:
        bench = bench.but(algorithm=lookup(replace(wanted, init=0, xorout=0, refout=wanted.refin)))
    messages = telling_messages(bench)
    answers = try_messages(bench, messages, Pacing()).answers
    seen = (_value(bench, *pair) for pair in zip(messages, answers, strict=False))
    values = [value for value in seen if value is not None]
    if len(values) < len(messages):
        return
    if len(set(values)) == 1:
        hint = ": is it held in reset? See --reset-active" * bench.has("rst")
        yield f"the result is {show(bench.spec, values[0])} for every message{hint}"
    elif fit := _what_it_computes(bench, messages, values):
        found, framing = fit
        if not is_step:
            yield from _another_algorithm(wanted, found, framing)
        elif isinstance(found, CrcAlgorithm):
            yield from _another_step(wanted, found, framing)


def _symptoms(bench: Bench, message: Message, answer: PacketResult | None) -> Iterator[str]:
    if len(message) % bench.units_a_word and passes(bench, telling_messages(bench), Pacing()):
        yield "whole words are right: look at the last word when it is partly filled"
    got = _value(bench, message, answer) if answer else None
    expected = _value(bench, message, bench.expected(message))
    if got is None or expected is None or bench.spec.algorithm.width < 8:
        return
    if got ^ expected == (1 << bench.spec.algorithm.width) - 1:
        yield "every bit of the result is inverted"
    if len(wrong := list(ones(got ^ expected))) == 1:
        yield f"only bit {wrong[0]} of the result is wrong: look at the terms that make it"


def causes(bench: Bench, message: Message, answer: PacketResult | None) -> list[str]:
    """The simplest account of a core that gives `answer` to `message` at an easy pace."""
    accounts = [_searched(bench)]
    if bench.spec.role == "step":
        accounts.append(_wrong_terms(bench))
    accounts.append(_symptoms(bench, message, answer))
    return next(filter(None, map(list, accounts)), [])
