"""What a testbench sends, and what the golden model says must come back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import NamedTuple

from hashfab.rtl import BloomOperation, BloomUnit
from hashfab.rtl.core import Core, HashCore
from hashfab.rtl.export import Exported, ExportedPort
from hashfab.sim.checks import (
    EngineModel,
    PacketResult,
    Sideband,
    beat,
    drain,
    engine_stimulus,
    expected_result,
    expected_step,
    mixed_requests,
    model_answers,
    packet_stimulus,
    power_up_model,
    sideband_inputs,
    sideband_stimulus,
    step_stimulus,
)
from hashfab.sim.spec import CoreSpec, is_codeword, lanes

# Enough beats to meet every pattern of stalls, and few enough for any simulator to compile.
_FEWEST_BEATS, _MOST_BEATS = 300, 4000
_LONGEST_CLEAR = 20_000
# The bench itself drives or watches these.
_CONTROLS = ("clk", "s_axis_tvalid", "s_axis_tready", "m_axis_tvalid", "m_axis_tready", "dropped")


class Row(NamedTuple):
    """Values by port name. A port that is not named is zero."""

    values: Mapping[str, int]
    remark: str = ""


class Table(NamedTuple):
    columns: Sequence[ExportedPort]
    rows: list[Row]


class Timed(NamedTuple):
    """A row for each cycle. Its outputs count only if its column `known` is high."""

    cycles: Table


@dataclass
class Handshaken:
    """Beats that go in and beats that come out, each in order but at no set time."""

    sent: Table
    received: Table
    drain_cycles: int
    busy_cycles: int = 0  # in which the core takes nothing
    drops: int | None = None

    @property
    def timeout_cycles(self) -> int:
        beats = len(self.sent.rows) + len(self.received.rows)
        return 1000 + 16 * beats + 2 * (self.busy_cycles + self.drain_cycles)


KNOWN = ExportedPort("known", "input", 1, "whether the outputs are to be compared")


def _cycles(spec: CoreSpec, exported: Exported) -> Iterator[Row]:
    if spec.role == "step":
        for inputs in step_stimulus(spec):
            yield Row(inputs | {"known": 1, "crcOut": expected_step(spec, inputs)})
        return
    model, reset = EngineModel(spec), exported.reset
    for inputs in engine_stimulus(spec, messages=48):
        row = inputs | {reset.port: inputs["rst"] ^ reset.active_low}
        if (value := model.advance(inputs)) is not None:
            row |= {"known": 1, "value": value}
            row["match"] = spec.match and is_codeword(spec.algorithm, value)
        yield Row(row)


def _parts(spec: CoreSpec, data: bytes, random: Random | None = None) -> Iterator[dict[str, int]]:
    """`data` as input beats. Unused lanes are zero, unless there is a `random` to fill them."""
    width = lanes(spec)
    for at in range(0, max(1, len(data)), width):
        filling = random.randbytes(width) if random else b""
        yield beat(spec, data[at : at + width], last=at + width >= len(data), dont_care=filling)


def _output_beats(spec: CoreSpec, result: PacketResult) -> Iterator[dict[str, int]]:
    beats = _parts(spec, result.data) if result.value is None else [{"s_axis_tdata": result.value}]
    for number, inputs in enumerate(beats):
        side = result.sidebands[number] if result.sidebands else Sideband()
        outputs = {f"m{name[1:]}": value for name, value in inputs.items()}
        outputs |= {f"m_axis_t{name}": value for name, value in side._asdict().items()}
        outputs["m_axis_tuser"] |= result.bad and outputs["m_axis_tlast"]
        yield outputs


def _packets(spec: CoreSpec, sent: Table, received: Table) -> Handshaken:
    random, drops = Random(0), 0
    stimulus = ((seed, each) for seed in count() for each in packet_stimulus(spec, seed=seed))
    for number, (seed, (packet, resume_from)) in enumerate(stimulus, 1):
        beats = max(len(sent.rows), len(received.rows))
        if number > 2 and beats >= (_FEWEST_BEATS if seed else _MOST_BEATS):
            break
        sides = sideband_stimulus(spec, packet, random)
        result = expected_result(spec, packet, resume_from, sides)
        remark = f"packet {number}" + ", bad" * result.bad
        for at, inputs in enumerate(_parts(spec, packet, random)):
            inputs |= sideband_inputs(spec, sides[at] if sides else Sideband(), resume_from)
            sent.rows.append(Row(inputs, "" if at else remark))
        if spec.drop and result.bad:
            drops += 1
            continue
        for at, outputs in enumerate(_output_beats(spec, result)):
            received.rows.append(Row(outputs, "" if at else remark))
    return Handshaken(sent, received, drain(spec).cycles, drops=drops if spec.drop else None)


def _requests(unit: BloomUnit, sent: Table, received: Table) -> Handshaken:
    random, keys = Random(0), list[int]()
    # False positives show the hash, and come only once the filter is well filled.
    filling = min(max(unit.parameters.bank_size, _FEWEST_BEATS), _MOST_BEATS)
    requests = mixed_requests(unit, random, keys, filling)
    clears = unit.clear_clocks <= _LONGEST_CLEAR
    requests += [(BloomOperation.CLEAR, keys[0])] * clears + mixed_requests(unit, random, keys, 100)
    answers = model_answers(power_up_model(unit), requests)
    for (operation, key), answer in zip(requests, answers, strict=True):
        sent.rows.append(Row({"s_axis_tdata": key, "s_axis_tuser": operation.value}))
        received.rows.append(Row({"m_axis_tdata": answer}))
    return Handshaken(sent, received, unit.latency + 2, busy_cycles=unit.clear_clocks * clears)


def vectors(core: Core, exported: Exported) -> Timed | Handshaken:
    inputs, outputs = (
        [port for port in exported.ports if port.direction == way and port.name not in _CONTROLS]
        for way in ("input", "output")
    )
    sent = Table([port for port in inputs if port.name != exported.reset.port], [])
    if isinstance(core, BloomUnit):
        return _requests(core, sent, Table(outputs, []))
    assert isinstance(core, HashCore)
    spec = CoreSpec.of(core)
    if spec.role in ("step", "engine"):
        return Timed(Table([*inputs, KNOWN, *outputs], list(_cycles(spec, exported))))
    return _packets(spec, sent, Table(outputs, []))
