"""Bytes in, value out: run messages through a simulated core."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from hashfab.golden import new
from hashfab.golden.arguments import as_bytes, require_value
from hashfab.golden.crc import message_bits
from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl import CrcStep
from hashfab.rtl.core import HashCore, require_core
from hashfab.rtl.families import require_crc
from hashfab.sim.backends import RESET, Burst, PathLike, Sample, core_player, known
from hashfab.sim.checks import (
    PacketResult,
    Sideband,
    beat,
    drain,
    results,
    sample_bytes,
    sideband_inputs,
)
from hashfab.sim.spec import CoreSpec, bits_bytes, bits_word, lanes, trailer_value

from ._stepped import SteppedEngine

Message = bytes | bytearray | memoryview | Iterable[bytes]
_BURST_BYTES = 1 << 13


def _pieces(message: Message) -> Iterator[bytes]:
    whole = isinstance(message, bytes | bytearray | memoryview | str)
    for chunk in map(as_bytes, [message] if whole else message):  # type: ignore[arg-type]
        yield from (chunk[at : at + _BURST_BYTES] for at in range(0, len(chunk), _BURST_BYTES))


def _byte_words(spec: CoreSpec, inputs: dict[str, int], data: bytes) -> Burst:
    width, words = lanes(spec), bytearray(data)
    if spec.byte_order == "little":
        for lane in range(width):
            words[lane::width] = data[width - 1 - lane :: width]
    return Burst(inputs, len(data) // width, bytes(words), sample=spec.role != "engine")


def _require_full(spec: CoreSpec, bits_over: int) -> None:
    if bits_over:
        cure = "role stream" if spec.data_width % 8 == bits_over % 8 == 0 else "data width 1"
        raise InputError(
            f"the message does not fill the last word: {bits_over} bits are left for a word of "
            f"{spec.data_width}; choose a data width that divides its length, or {cure}"
        )


def _words_of_bytes(spec: CoreSpec, pieces: Iterable[bytes]) -> Iterator[Burst]:
    rest = b""
    for piece in pieces:
        rest += piece
        whole = len(rest) - len(rest) % lanes(spec)
        yield _byte_words(spec, {"valid": 1}, rest[:whole])
        rest = rest[whole:]
    _require_full(spec, 8 * len(rest))


def _words_of_bits(spec: CoreSpec, pieces: Iterable[Sequence[int]]) -> Iterator[Burst]:
    width, rest = spec.data_width, list[int]()
    for piece in pieces:
        rest += piece
        count = len(rest) // width
        words = (bits_word(spec, rest[at * width : (at + 1) * width]) for at in range(count))
        packed = b"".join(word.to_bytes(-(-width // 8), "big") for word in words)
        yield Burst({"valid": 1}, count, packed, sample=False)
        del rest[: count * width]
    _require_full(spec, len(rest))


def _packet(spec: CoreSpec, pieces: Iterable[bytes], resume_from: int) -> Iterator[Burst]:
    steady = {"m_axis_tready": 1} | sideband_inputs(spec, Sideband(), resume_from)
    full = beat(spec, bytes(lanes(spec)), last=False) | steady
    rest = b""
    for piece in pieces:
        rest += piece
        before_last = (len(rest) - 1) // lanes(spec) * lanes(spec)
        yield _byte_words(spec, full, rest[:before_last])
        rest = rest[before_last:]
    yield Burst(beat(spec, rest, last=True) | steady)


def _resume_value(spec: CoreSpec, resume_from: int | None) -> int:
    if resume_from is None:
        return new(spec.algorithm).value
    if not spec.resumable:
        raise InputError("to resume from a value, the core must be built resumable")
    return require_value(spec.algorithm, resume_from)


def _require_hash_core(core: HashCore) -> None:
    require_core(core)
    if core.role == "bloom":
        raise InputError("a Bloom unit takes keys, not a message: use simulate_bloom")


def simulate(
    core: HashCore,
    message: Message = b"",
    *,
    bits: Sequence[int] | None = None,
    resume_from: int | None = None,
    simulator: str = "amaranth",
    vcd: PathLike | None = None,
) -> int:
    """The checksum that the simulated `core` gives for `message`, which may come in chunks.

    A CRC also takes `bits` in wire order, in place of `message`. `simulator` is "amaranth",
    "icarus" or "verilator". `vcd` names a file for the waveform.

    `resume_from` is the checksum of earlier data, for a resumable core. Raises `InputError` for a
    message that the core cannot take, and `ToolError` if the simulator is missing.
    """
    outputs = final_outputs(
        core, message, bits=bits, resume_from=resume_from, simulator=simulator, vcd=vcd
    )
    return known(outputs, "value")


def final_outputs(
    core: HashCore,
    message: Message,
    *,
    bits: Sequence[int] | None = None,
    resume_from: int | None = None,
    simulator: str = "amaranth",
    vcd: PathLike | None = None,
) -> Sample:
    """As `simulate`, but gives the checksum as `value`, beside an engine's other outputs."""
    _require_hash_core(core)
    if core.role == "check":
        raise InputError("role check gives a verdict and no value: use simulate_packets")
    core = SteppedEngine(core) if isinstance(core, CrcStep) else core
    spec, play = CoreSpec.of(core), core_player(core, simulator, vcd)
    first = _resume_value(spec, resume_from)
    if bits is not None:
        require_crc(spec.algorithm, "a message of bits")
        if message or not set(bits) <= {0, 1}:
            raise InputError("bits must be a list of 0s and 1s, given in place of a message")
        if len(bits) % 8 == 0:
            message, bits = bits_bytes(spec.algorithm, list(bits)), None

    if spec.role == "engine":
        if bits is not None:
            words = _words_of_bits(spec, [bits])
        elif spec.data_width % 8:
            words = _words_of_bits(
                spec, (message_bits(spec.algorithm, p) for p in _pieces(message))
            )
        else:
            words = _words_of_bytes(spec, _pieces(message))
        start = Burst({"start": 1, "resume_from": first}, sample=False)
        wait = Burst({}, spec.latency - 1, sample=False)
        (sample,) = play(chain([RESET, start], words, [wait, Burst({})]))
        return sample

    if bits is not None:
        raise InputError(f"role {spec.role} takes whole bytes, not {len(bits)} bits: use an engine")
    samples = play(chain([RESET], _packet(spec, _pieces(message), first), [drain(spec)]))
    if spec.role == "stream":
        (sample,) = samples
        return {"value": known(sample, "m_axis_tdata")}
    trailer = b""
    for sample in samples:
        trailer = (trailer + sample_bytes(spec, sample))[-spec.algorithm.width // 8 :]
    return {"value": trailer_value(spec, trailer)}


def simulate_packets(
    core: HashCore,
    packets: Iterable[Message],
    *,
    resume_from: int | None = None,
    simulator: str = "amaranth",
    vcd: PathLike | None = None,
) -> list[PacketResult]:
    """What a `stream`, `append` or `check` core gives for `packets`, sent back to back.

    A packet that a core with `drop` discards has no entry. Sidebands are sent as zeros.

    `resume_from` is the checksum of earlier data, for a resumable core. `simulator` is "amaranth",
    "icarus" or "verilator", and `vcd` names a file for the waveform. Raises `InputError` for any
    other core, and `ToolError` if the simulator is missing.
    """
    _require_hash_core(core)
    if isinstance(packets, bytes | bytearray | memoryview):
        raise InputError("packets must be a list: put a lone packet in brackets")
    if core.role in ("step", "engine"):
        raise InputError(f"role {core.role} takes no packets: use simulate")
    spec, packets = CoreSpec.of(core), list(packets)
    first = _resume_value(spec, resume_from)
    beats = chain.from_iterable(_packet(spec, _pieces(packet), first) for packet in packets)
    samples = core_player(core, simulator, vcd)(chain([RESET], beats, [drain(spec)]))
    received = list(results(spec, samples))
    if len(received) > len(packets) or (len(received) < len(packets) and not spec.drop):
        raise MismatchError(f"{len(packets)} packets went in and {len(received)} came out")
    return received
