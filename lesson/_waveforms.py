"""Waveforms recorded from the simulated cores, one value a clock."""

from collections.abc import Sequence
from typing import Any

from hashfab.rtl import CrcEngine
from hashfab.sim.backends import RESET, Burst, core_player, known

from ._circuits import CRCS

_OPENING_BITS = "1101011"
_TWO_WORDS = (b"hard", b"ware")


def _clocks(words: Sequence[int], idle: int) -> list[dict[str, int]]:
    """`start` comes with the first word."""
    busy = [{"start": int(at == 0), "valid": 1, "data": word} for at, word in enumerate(words)]
    return busy + [{"start": 0, "valid": 0, "data": 0}] * idle


def _inputs(clocks: Sequence[dict[str, int]], data_width: int) -> list[dict[str, Any]]:
    return [
        {"name": port, "width": width, "values": [clock[port] for clock in clocks]}
        for port, width in {"start": 1, "valid": 1, "data": data_width}.items()
    ]


def _output(name: str, engine: CrcEngine, clocks: Sequence[dict[str, int]]) -> dict[str, Any]:
    settle = [RESET, Burst({}, engine.latency, sample=False)]
    samples = core_player(engine)([*settle, *map(Burst, clocks)])
    values = [known(sample, "value") for sample in samples]
    return {"name": name, "width": engine.algorithm.width, "values": values}


def _serial() -> dict[str, Any]:
    engine = CrcEngine(next(iter(CRCS.values())), data_width=1)
    clocks = _clocks([int(bit) for bit in _OPENING_BITS], idle=2)
    signals = [*_inputs(clocks, 1), _output("value", engine, clocks)]
    return {"message": _OPENING_BITS, "signals": signals}


def _parallel() -> dict[str, Any]:
    engines = {arch: CrcEngine("crc-32", data_width=32, arch=arch) for arch in ("small", "fast")}
    words = [int.from_bytes(word, "little") for word in _TWO_WORDS]
    clocks = _clocks(words, idle=engines["fast"].latency)
    outputs = [_output(arch, engine, clocks) for arch, engine in engines.items()]
    return {
        "message": b"".join(_TWO_WORDS).decode(),
        "latency": engines["fast"].latency,
        "signals": _inputs(clocks, 32) + outputs,
    }


def waveforms() -> dict[str, Any]:
    return {"serial": _serial(), "parallel": _parallel()}
