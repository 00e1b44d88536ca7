"""The ways in which a right core may differ from hashfab's, each with its option, in one table."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from hashfab.golden.errors import InputError
from hashfab.golden.parameters import CrcAlgorithm
from hashfab.sim.spec import lanes

from ._options import CHOICES, Options, flag
from ._plan import Failure, Plan
from .devices import Changes
from .driving import DROP_SIZES, PACKET_ROLES, header_sizes, padded_size, passes

_CLOCKED = ("engine", *PACKET_ROLES)
_ANY = ("step", *_CLOCKED)
_FRAMING = ("append", "check")
_GAPS = (1, 2, 3, 4, 6, 8, 12, 16, 32, 64)


class Convention(NamedTuple):
    """An option of `verify`, and the `roles` that it suits.

    `tries` gives the values that may put a failure right. `means` is how a report says that it is
    in force, and `cause` how a failure says that it should be. Each may hold the value, as {}.
    """

    option: str
    roles: tuple[str, ...]
    tries: Callable[[Failure], Iterable[object]]
    means: str = ""
    cause: str = ""


def _either(
    when: Callable[[Failure], object], *values: object
) -> Callable[[Failure], Iterable[object]]:
    """Values to try on a core that gets even a few easy messages wrong, `when` they may apply."""
    return lambda failure: values if not failure.plan.is_promising and when(failure) else ()


def _is_crc(failure: Failure) -> bool:
    return isinstance(failure.bench.spec.algorithm, CrcAlgorithm)


def _has_lanes(failure: Failure) -> bool:
    return failure.bench.spec.data_width % 8 == 0 and lanes(failure.bench.spec) > 1


def _has_pieces(failure: Failure) -> bool:
    return failure.bench.spec.algorithm.width > 8 or failure.bench.pieces > 1


def _seems_held(failure: Failure) -> bool:
    return failure.bench.has("rst") and not failure.plan.responds


def _passes_on_all(failure: Failure) -> bool:
    pairs = zip(failure.messages, failure.trial.answers, strict=False)
    return any(answer.data == failure.bench.to_bytes(message) for message, answer in pairs)


def _headers(failure: Failure) -> list[int]:
    return [] if failure.plan.is_promising or failure.is_silent else header_sizes(failure.bench)


def _pads(failure: Failure) -> Iterator[int]:
    bench = failure.bench
    if failure.stage == 0 and not failure.is_silent:
        # A checker shows its least length only to packets that are otherwise good.
        skips = _headers(failure) if bench.spec.role == "check" else []
        sizes = (
            padded_size(bench.but(skip=skip, mask=()) if skips else bench) for skip in skips or [0]
        )
        yield from (size for size in sizes if size is not None)


def _buffers(failure: Failure) -> list[int]:
    """Any size, for a checker that falls silent; smaller, for one that loses a long packet."""
    if not failure.bench.spec.drop:
        may_drop = failure.is_silent and not failure.stage and failure.bench.has("m_axis_tlast")
        return [DROP_SIZES[0]] if may_drop else []
    length = len(failure.bench.to_bytes(failure.messages[failure.place]))
    return [size for size in DROP_SIZES if size < min(length, failure.bench.spec.drop)]


def _latencies(failure: Failure) -> list[int]:
    timing, is_given = failure.plan.timing, failure.plan.options.latency is not None
    return [timing.latency] if timing and timing.confirmed and is_given else []


def _starts(failure: Failure) -> list[str]:
    timing, is_given = failure.plan.timing, failure.plan.options.start is not None
    return [timing.beginnings[0]] if timing and timing.confirmed and is_given else []


def _gaps(failure: Failure) -> Iterator[int]:
    """The least rest that helps. Never for a stall, whose fault a long rest would only hide."""

    def helps(gap: int) -> bool:
        run = failure.messages[max(0, failure.place - 4) : failure.place + 2]
        return passes(replace(failure.bench, gap=gap), run, failure.pacing)

    pacing = failure.pacing
    hazards = pacing.stall or pacing.idle or pacing.waits or pacing.interrupted
    if (
        not hazards
        and (pacing.eager or failure.place)
        and helps(_GAPS[-1])
        and not helps(failure.bench.gap)
    ):
        yield next(gap for gap in _GAPS if helps(gap))


def _never_idle(failure: Failure) -> Iterator[dict[str, int]]:
    wiring = failure.bench.wiring
    if failure.pacing.idle and "valid" in wiring.pins:
        yield {wiring.pins["valid"].name: int("valid" not in wiring.active_low)}


CONVENTIONS = (
    Convention(
        "reset_active",
        _CLOCKED,
        _either(_seems_held, *CHOICES["reset_active"]),
        cause="the reset active {}",
    ),
    Convention(
        "byte_order",
        _ANY,
        _either(_has_lanes, *CHOICES["byte_order"]),
        means="a word's first byte is in its highest lane",
        cause="the bytes of each word in the other order",
    ),
    Convention(
        "swap_trailer",
        _CLOCKED,
        _either(_has_pieces, False, True),
        means="the checksum's bytes, or its serial pieces, are in the other order",
        cause="the checksum's bytes in the other order",
    ),
    Convention(
        "raw_register",
        ("step", "engine", "stream"),
        _either(_is_crc, None, *CHOICES["raw_register"]),
        means="it shows the raw register, which shifts {}: the checksum must still be made from it",
    ),
    Convention(
        "serial_result",
        ("engine",),
        lambda _: (),  # The port's width shows it, before anything is simulated.
        means="the result is shifted out after the last word",
    ),
    Convention(
        "trailer_word",
        _FRAMING,
        _either(_has_lanes, None, *CHOICES["trailer_word"]),
        means="the checksum is in the {} lanes of words of its own, padded with zeros",
        cause="the checksum in the {} lanes of a word of its own",
    ),
    Convention(
        "keep_trailer",
        ("check",),
        _either(_passes_on_all, True),
        means="the checksum stays on the packet",
        cause="the checksum left on the packet",
    ),
    Convention(
        "skip",
        PACKET_ROLES,
        _headers,
        means="the first {} bytes are not covered",
        cause="the first {} bytes skipped",
    ),
    Convention(
        "pad",
        _FRAMING,
        _pads,
        means="a message is padded to {} bytes",
        cause="short packets padded to {} bytes",
    ),
    Convention("mask", PACKET_ROLES, lambda _: (), means="the masked bits are read as ones"),
    # A core that has never answered has shown no role, so any packet role may turn out to drop.
    Convention(
        "drop",
        PACKET_ROLES,
        _buffers,
        means="bad packets are dropped, and none sent was over {} bytes",
        cause="bad packets dropped",
    ),
    Convention("latency", _ANY, _latencies),
    Convention("start", _ANY, _starts),
    Convention("gap", _ANY, _gaps, means="idle cycles between messages: {}"),
    Convention("tie", _ANY, _never_idle),
)


def require_roles(options: Options, role: str) -> None:
    given = options.differences(Options())
    for option, roles, *_ in CONVENTIONS:
        if option in given and role not in roles:
            raise InputError(f"{flag(option)} is for {', '.join(roles)}, not for role {role}")


def in_force(plan: Plan) -> list[str]:
    """What a verdict takes the core to mean."""
    given = replace(plan.options, trailer_word=plan.bench.trailer_word).differences(Options())
    return [c.means.format(given[c.option]) for c in CONVENTIONS if c.means and c.option in given]


def candidates(failure: Failure) -> list[list[Changes]]:
    """For each convention that may bear on a failure, the changes to try."""
    options, role = failure.plan.options, failure.bench.spec.role
    tried: Iterator[list[Changes]] = (
        [{option: value} for value in tries(failure) if value != getattr(options, option)]
        for option, roles, tries, *_ in CONVENTIONS
        if role in roles
    )
    return [changes for changes in tried if changes]


def named_cause(before: Options, after: Options) -> list[str]:
    """That the core matches with the options `after`, if each change to them has its words."""
    causes, phrases = {each.option: each.cause for each in CONVENTIONS}, []
    for option, value in after.differences(before).items():
        if not causes.get(option):
            return []
        given = flag(option) + f" {value}" * (value is not True)
        phrase = causes[option].format(value)
        phrases.append(f"{phrase} ({given})" if value else f"no {flag(option)}")
    return [f"matches with {' and '.join(phrases)}"] if phrases else []
