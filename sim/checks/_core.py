"""Compare a core, its Verilog or its netlist with the golden model, on seeded stimulus."""

from collections.abc import Iterator
from random import Random

from hashfab.golden.errors import InputError
from hashfab.rtl import BloomUnit
from hashfab.rtl.core import Core, HashCore
from hashfab.sim.backends import RESET, Burst, Player, core_player
from hashfab.sim.spec import CoreSpec, lanes

from ._bloom import check_bloom
from ._engines import EngineScoreboard, check_step, engine_stimulus, step_stimulus
from ._packet_stimulus import packet_stimulus, sideband_stimulus
from ._packets import PacketScoreboard, Sideband, beat, drain, results, sideband_inputs

_Packet = tuple[bytes, int, tuple[Sideband, ...]]


def _check_step(spec: CoreSpec, play: Player, seed: int) -> None:
    stimulus = list(step_stimulus(spec, seed=seed))
    for inputs, outputs in zip(stimulus, play(map(Burst, stimulus)), strict=True):
        check_step(spec, inputs, outputs["crcOut"])


def _check_engine(spec: CoreSpec, play: Player, seed: int) -> None:
    stimulus, scoreboard = list(engine_stimulus(spec, seed=seed)), EngineScoreboard(spec)
    for inputs, outputs in zip(stimulus, play(map(Burst, stimulus)), strict=True):
        scoreboard.observe(inputs, outputs)


def _packet_bursts(spec: CoreSpec, packets: list[_Packet], seed: int) -> Iterator[Burst]:
    """The packets three times over: at full rate, with random gaps and stalls, and blocked."""
    random, width = Random(seed), lanes(spec)

    def dont_care() -> dict[str, int]:
        used = random.randbytes(random.randrange(width + 1))
        inputs = beat(spec, used, last=random.random() < 0.5, dont_care=random.randbytes(width))
        for side in sideband_stimulus(spec, used, random):
            inputs |= sideband_inputs(spec, side)
        return inputs

    # Whatever is inside at a reset must be forgotten.
    yield from (Burst(dont_care(), sample=False) for _ in range(5))
    yield RESET
    for idling, readiness in (0, 1), (0.3, 0.5), (0, 0):
        for packet, resume_from, sides in packets:
            for at in range(0, max(1, len(packet)), width):
                while random.random() < idling:
                    ready = random.random() < readiness
                    yield Burst(dont_care() | {"s_axis_tvalid": 0, "m_axis_tready": ready})
                part, last = packet[at : at + width], at + width >= len(packet)
                inputs = beat(spec, part, last=last, dont_care=random.randbytes(width))
                side = sides[at // width] if sides else Sideband()
                inputs |= sideband_inputs(spec, side, resume_from if at == 0 else resume_from ^ 1)
                yield Burst(inputs | {"m_axis_tready": random.random() < readiness})
    yield drain(spec)


def _check_packets(spec: CoreSpec, play: Player, seed: int) -> None:
    random, scoreboard = Random(seed), PacketScoreboard(spec)
    packets = [
        (packet, resume_from, sideband_stimulus(spec, packet, random))
        for packet, resume_from in packet_stimulus(spec, seed=seed)
    ]
    for packet in packets * 3:
        scoreboard.sent(*packet)
    for result in results(spec, play(_packet_bursts(spec, packets, seed))):
        scoreboard.received(result)
    scoreboard.finish()


def check_spec(spec: CoreSpec, play: Player, seed: int = 0) -> None:
    check = {"step": _check_step, "engine": _check_engine}.get(spec.role, _check_packets)
    check(spec, play, seed)


def check_playing(core: Core, play: Player, seed: int = 0) -> None:
    """Check that whatever `play` drives behaves as `core` should."""
    if isinstance(core, BloomUnit):
        check_bloom(core, play, seed)
    elif isinstance(core, HashCore):
        check_spec(CoreSpec.of(core), play, seed)
    else:
        raise InputError(f"{type(core).__name__} is not one of hashfab's cores")


def check_core(core: Core, *, simulator: str = "amaranth", seed: int = 0) -> None:
    """Raise `MismatchError` unless `core` follows the golden model through seeded stimulus.

    `simulator` is "amaranth", "icarus" or "verilator". The same `seed` gives the same stimulus.
    """
    check_playing(core, core_player(core, simulator), seed)
