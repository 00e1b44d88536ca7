"""The golden model on expressions, and where a circuit's outputs differ from it.

Nothing here knows how a CRC is computed. One shift of the golden model is an XOR of its inputs, so
trying each input bit alone shows which.
"""

from collections.abc import Mapping, Sequence

from hashfab.golden.crc import Crc, crc_of_bits, reflect, residue, shift_bit
from hashfab.sim.spec import CoreSpec, word_bits

from ._affine import Equations, Wire, assuming, gate, reduced, where_high

_NOT, _XOR = 0b01, 0b0110


def _bits(number: int, width: int) -> list[int]:
    return [number >> place & 1 for place in range(width)]


def _shift(spec: CoreSpec, state: int, bit: int) -> int:
    """One message bit. A step's state is the LFSR, and an engine's is the CRC so far."""
    crc = spec.algorithm
    if spec.role == "engine":
        model = Crc(crc, resume=state)
        model.update_bits([bit])
        return model.value
    if crc.refin:
        return reflect(shift_bit(crc, reflect(state, crc.width), bit), crc.width)
    return shift_bit(crc, state, bit)


class Reference:
    def __init__(self, spec: CoreSpec) -> None:
        crc, self._spec = spec.algorithm, spec
        self.empty = _bits(crc_of_bits(crc, []), crc.width)
        self._codeword = _bits(residue(crc) ^ crc.xorout, crc.width)
        self._wire_order = sorted(
            range(spec.data_width), key=lambda place: word_bits(spec, 1 << place).index(1)
        )
        constant = _shift(spec, 0, 0)
        alone = [_shift(spec, 1 << place, 0) for place in range(crc.width)] + [_shift(spec, 0, 1)]
        self._constant = _bits(constant, crc.width)
        self._terms = [
            (source, target)
            for source, result in enumerate(alone)
            for target, flips in enumerate(_bits(result ^ constant, crc.width))
            if flips
        ]

    def absorb(self, state: Sequence[int], word: Sequence[int]) -> list[int]:
        after = list(state)
        for place in self._wire_order:
            before, after = [*after, word[place]], self._constant.copy()
            for source, target in self._terms:
                after[target] ^= before[source]
        return after

    def clock(self, value: Sequence[int], inputs: Mapping[str, Sequence[int]]) -> list[int]:
        """An engine's CRC so far, after one cycle. Its control inputs must be constants."""
        if inputs["rst"][0]:
            return self.empty
        if inputs["start"][0]:
            value = inputs["resume_from"] if self._spec.resumable else self.empty
        return self.absorb(value, inputs["data"]) if inputs["valid"][0] else list(value)

    def difference(
        self, port: str, wires: Sequence[Wire], expected: Sequence[int]
    ) -> Equations | None:
        """A case in which an output is wrong, if the CRC is `expected`. None if there is none."""
        if port == "match":
            return self._wrong_match(wires[0], expected)
        wrong = (gate(_XOR, pair) for pair in zip(wires, expected, strict=True))
        return next((case for wire in wrong for case in where_high(wire)), None)

    def _wrong_match(self, match: Wire, expected: Sequence[int]) -> Equations | None:
        errors = [bit ^ wanted for bit, wanted in zip(expected, self._codeword, strict=True)]
        if (is_codeword := assuming(errors)) is not None:
            for missed in where_high(gate(_NOT, [match]), is_codeword):
                return missed
        for flagged in where_high(match):
            for error in errors:
                if reduced(error, flagged):
                    return assuming([error ^ 1], flagged)
        return None
