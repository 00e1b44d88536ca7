"""Seeded stimulus for steps and engines, and what the golden model expects of them."""

from collections import deque
from collections.abc import Iterator, Mapping
from random import Random

from hashfab.golden import new
from hashfab.golden.crc import crc_bits, reflect, shift_bit
from hashfab.golden.errors import MismatchError
from hashfab.sim.spec import CoreSpec, absorb, begin, bits_word, is_codeword, show, word_bits


def _word(random: Random, width: int) -> int:
    """Mostly random, with enough zeros and ones to stretch every carry chain."""
    return random.choice([0, (1 << width) - 1, *[random.getrandbits(width)] * 6])


def step_stimulus(spec: CoreSpec, *, seed: int = 0, count: int = 100) -> Iterator[dict[str, int]]:
    """Values for `crcIn` and `data`. A wrong XOR term shows in about half of them.

    There are `count` of them, at the widths in `spec`. The same `seed` gives the same values.
    """
    random = Random(seed)
    for _ in range(count):
        yield {"crcIn": _word(random, spec.algorithm.width), "data": _word(random, spec.data_width)}


def expected_step(spec: CoreSpec, inputs: Mapping[str, int]) -> int:
    crc = spec.algorithm

    def turned(state: int) -> int:
        return reflect(state, crc.width) if crc.refin else state

    register = turned(inputs["crcIn"])
    for bit in word_bits(spec, inputs["data"]):
        register = shift_bit(crc, register, bit)
    return turned(register)


def check_step(spec: CoreSpec, inputs: Mapping[str, int], crc_out: int | None) -> None:
    """Raise `MismatchError` unless `crc_out` is what the serial LFSR makes of `inputs`.

    `spec` gives the CRC and the word's width and order. None for `crc_out` means unknown (X) bits.
    """
    if crc_out != (expected := expected_step(spec, inputs)):
        raise MismatchError(
            f"crcIn {show(spec, inputs['crcIn'])} and data {inputs['data']:x} gave "
            f"{show(spec, crc_out)}, but the golden model gives {show(spec, expected)}"
        )


def _codeword(spec: CoreSpec, random: Random, resume_from: int) -> list[int]:
    """Words that end in the CRC of the bits before it."""
    crc, width = spec.algorithm, spec.data_width
    bits = [random.getrandbits(1) for _ in range(-crc.width % width + width)]
    model = begin(spec, resume_from)
    model.update_bits(bits)  # type: ignore[attr-defined]
    bits += crc_bits(crc, model.value)
    return [bits_word(spec, bits[at : at + width]) for at in range(0, len(bits), width)]


def engine_stimulus(
    spec: CoreSpec, *, seed: int = 0, messages: int = 24
) -> Iterator[dict[str, int]]:
    """The inputs for each cycle, by port name, from a first reset until the last value is out.

    It has idle cycles, empty and back-to-back messages, resets in mid-message, and random data on
    any input that should be ignored.

    `spec` gives the engine's ports and latency. The same `seed` gives the same `messages`.
    """
    random = Random(seed)

    def clock(**given: int) -> dict[str, int]:
        inputs = {"rst": 0, "start": 0, "valid": 0, "data": random.getrandbits(spec.data_width)}
        if spec.resumable:
            inputs["resume_from"] = random.getrandbits(spec.algorithm.width)
        return inputs | given

    yield clock(rst=1)
    for number in range(messages):
        first = {"resume_from": random.getrandbits(spec.algorithm.width)} if spec.resumable else {}
        words = [_word(random, spec.data_width) for _ in range(random.choice([0, 1, 1, 2, 5, 12]))]
        if spec.match and number % 4 == 1:
            words = _codeword(spec, random, first.get("resume_from", 0))
        if number % 8 == 6:
            yield clock(rst=1, start=random.getrandbits(1), valid=random.getrandbits(1))
        elif words and spec.start_with_word and number % 3:
            yield clock(start=1, valid=1, data=words.pop(0), **first)
        else:
            yield clock(start=1, **first)
        idling = random.choice([0, 0, 0.4])
        for word in [*words, None]:
            while random.random() < idling:
                yield clock()
            if word is not None:
                yield clock(valid=1, data=word)
        # Let the pipeline drain before half of the resets, so that those messages are seen too.
        yield from (clock() for _ in range(spec.latency * (number % 16 == 5)))
    yield from (clock() for _ in range(spec.latency + 2))


class EngineModel:
    """The golden model behind an engine's ports and latency."""

    def __init__(self, spec: CoreSpec) -> None:
        self._spec = spec
        self._model = new(spec.algorithm)
        self._due: deque[int | None] = deque([None] * spec.latency)

    def advance(self, inputs: Mapping[str, int]) -> int | None:
        """Take one cycle's `inputs`, and give `value` in that cycle, or None if it may be any."""
        spec = self._spec
        if inputs.get("rst"):
            self._model = new(spec.algorithm)
            # What was on its way through may or may not come out.
            self._due = deque([None] * spec.latency)
        else:
            if inputs.get("start"):
                self._model = begin(spec, inputs.get("resume_from", 0))
            if inputs.get("valid"):
                absorb(spec, self._model, inputs["data"])
        self._due.append(self._model.value)
        return self._due.popleft()


class EngineScoreboard:
    """Follows an engine cycle by cycle, and raises `MismatchError` when it leaves the model.

    `spec` says what the engine must do. `checked` counts the values compared.
    """

    def __init__(self, spec: CoreSpec) -> None:
        self._spec = spec
        self._engine = EngineModel(spec)
        self._clock = 0
        self.checked = 0
        """How many values have been compared."""

    def observe(self, inputs: Mapping[str, int], outputs: Mapping[str, int | None]) -> None:
        """Take the ports as they stand just before one rising edge. None means unknown (X)."""
        if (expected := self._engine.advance(inputs)) is not None:
            self._compare(expected, outputs)
        self._clock += 1

    def _compare(self, expected: int, outputs: Mapping[str, int | None]) -> None:
        spec, crc = self._spec, self._spec.algorithm
        if outputs["value"] != expected:
            raise MismatchError(
                f"at cycle {self._clock}, value is {show(spec, outputs['value'])}, "
                f"but the golden model gives {show(spec, expected)}"
            )
        if spec.match and outputs["match"] != is_codeword(crc, expected):
            raise MismatchError(f"at cycle {self._clock}, match is wrongly {outputs['match']}")
        self.checked += 1
