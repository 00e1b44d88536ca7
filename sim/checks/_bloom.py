"""Run requests through a simulated Bloom filter unit, and check it against its model."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import Any

from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl import BloomOperation, BloomUnit
from hashfab.sim.backends import RESET, TIMEOUT_CYCLES, Burst, PathLike, Player, core_player, known
from hashfab.toolchain import Device

Request = tuple[BloomOperation, int]
_READY = {"m_axis_tready": 1}


def power_up_model(unit: BloomUnit) -> BloomModel:
    if unit.contents is None:
        return BloomModel(unit.parameters)
    return BloomModel.from_contents(unit.contents)


def model_answers(model: BloomModel, requests: Iterable[Request]) -> Iterator[bool]:
    for operation, key in requests:
        yield model.add(key) if operation == BloomOperation.ADD else key in model
        if operation == BloomOperation.CLEAR:
            model.clear()


def require_answers(
    requests: Sequence[Request], answers: Sequence[bool], expected: Iterable[bool]
) -> None:
    if len(answers) != len(requests):
        raise MismatchError(f"{len(requests)} requests went in and {len(answers)} answers came out")
    for number, (got, wanted) in enumerate(zip(answers, expected, strict=True)):
        if got != wanted:
            operation, key = requests[number]
            raise MismatchError(
                f"request {number + 1}, {operation.name.lower()} {key:#x}, found the key "
                f"{'present' if got else 'absent'}, and the golden model does not"
            )


def mixed_requests(unit: BloomUnit, random: Random, keys: list[int], count: int) -> list[Request]:
    """Adds and queries, half of them adds of a new key. New keys are appended to `keys`.

    Many keys come again at once, as those that meet an unfinished write do.
    """
    requests = []
    for _ in range(count):
        kind = random.random()
        if kind < 0.3 and keys:
            key = random.choice(keys[-2:] if kind < 0.15 else keys)
            requests.append((BloomOperation(random.random() < 0.3), key))
        else:
            keys.append(random.getrandbits(unit.data_width))
            requests.append((BloomOperation(random.random() < 0.7), keys[-1]))
    return requests


def _wait_for_wipe(unit: BloomUnit) -> Burst:
    """Nothing, unless a wipe takes so long that the unit would count as stuck."""
    return Burst(_READY, max(0, unit.clear_clocks - TIMEOUT_CYCLES // 2))


def _offer(unit: BloomUnit, request: Request, *, ready: bool = True) -> Iterator[Burst]:
    operation, key = request
    inputs = {"s_axis_tvalid": 1, "s_axis_tuser": int(operation), "s_axis_tdata": key}
    yield Burst(inputs | {"m_axis_tready": ready})
    if operation == BloomOperation.CLEAR:
        yield _wait_for_wipe(unit)


def _drain(unit: BloomUnit) -> Burst:
    return Burst(_READY, unit.latency + 2)


def _answers(play: Player, bursts: Iterable[Burst]) -> list[bool]:
    samples = play(bursts)
    return [bool(known(s, "m_axis_tvalid") & known(s, "m_axis_tdata")) for s in samples]


def simulate_bloom(
    unit: BloomUnit,
    requests: Iterable[Request],
    *,
    simulator: str = "amaranth",
    vcd: PathLike | None = None,
) -> list[bool]:
    """Whether the simulated `unit` found the key, for each `(operation, key)` sent back to back.

    `requests` holds the pairs. `simulator` is "amaranth", "icarus" or "verilator", and `vcd` names
    a file for the waveform. A key that is too wide raises `InputError`.
    """
    if not isinstance(unit, BloomUnit):
        raise InputError(f"simulate_bloom takes a BloomUnit, not a {type(unit).__name__}")

    def bursts() -> Iterator[Burst]:
        yield RESET
        for operation, key in requests:
            if operation not in tuple(BloomOperation):
                raise InputError(f"an operation must be a BloomOperation, not {operation!r}")
            unit.parameters.require_key(key)
            yield from _offer(unit, (operation, key))
        yield _drain(unit)

    return _answers(core_player(unit, simulator, vcd), bursts())


def simulate_and_compare(
    unit: BloomUnit, requests: Sequence[Request], advance: Callable[[float], None], **options: Any
) -> list[bool]:
    """As `simulate_bloom`, but raises `MismatchError` if the golden model answers otherwise."""

    def counted() -> Iterator[Request]:
        for request in requests:
            yield request
            advance(1)

    answers = simulate_bloom(unit, counted(), **options)
    require_answers(requests, answers, model_answers(power_up_model(unit), requests))
    return answers


def require_block_rams(unit: BloomUnit, device: Device) -> None:
    """Refuse a filter that cannot fit, without waiting for synthesis to find that out."""
    shape = unit.parameters
    stored = unit._copies(device.family)
    needed = stored * shape.hashes * -(-shape.bank_size // device.block_ram_bits)
    if needed > device.block_rams:
        limit = device.block_rams * device.block_ram_bits // stored
        raise InputError(
            f"a filter of {shape} needs {needed} block RAMs; the {device.title} has "
            f"{device.block_rams}, of {device.block_ram_bits} bits each: the limit is {limit} bits"
            + (", since each is stored twice" if stored > 1 else "")
        )


def check_bloom(unit: BloomUnit, play: Player, seed: int) -> None:
    """Fill at full rate, clear, fill with gaps and stalls, reset, and look for what is left."""
    random, keys, model = Random(seed), list[int](), power_up_model(unit)
    # Enough to bring false positives, without which any hash would give the same answers.
    count = min(max(unit.parameters.bank_size * 3 // 4, 40), 8192)
    steady = mixed_requests(unit, random, keys, count)
    halting = [(BloomOperation.CLEAR, keys[-1]), *mixed_requests(unit, random, keys, count)]
    last = [(BloomOperation.QUERY, key) for key in keys[-200:]]

    def bursts() -> Iterator[Burst]:
        yield RESET
        for request in steady:
            yield from _offer(unit, request)
        for request in halting:
            if random.random() < 0.1:
                ignored = {"s_axis_tuser": random.randrange(4), "s_axis_tdata": random.choice(keys)}
                yield Burst(ignored | {"m_axis_tready": random.random() < 0.5})
            yield from _offer(unit, request, ready=random.random() < 0.7)
        yield _drain(unit)
        # Reset must drop these answers, which are in the pipeline and the output registers.
        for request in last[: unit.latency + 1]:
            yield from _offer(unit, request, ready=False)
        yield from (RESET, _wait_for_wipe(unit))
        for request in last:
            yield from _offer(unit, request)
        yield _drain(unit)

    expected = list(model_answers(model, steady + halting))
    if unit.contents is None:
        model.clear()
    expected += model_answers(model, last)
    require_answers(steady + halting + last, _answers(play, bursts()), expected)
