"""Run a message through simulated hardware and the golden model together."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hashfab.golden import format_value, new
from hashfab.golden.crc import crc_of_bits
from hashfab.golden.errors import MismatchError
from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.core import HashCore
from hashfab.sim.backends import known
from hashfab.sim.spec import CoreSpec, bits_bytes, covered, is_codeword

from ._messages import final_outputs


def role_for(engine: HashCore, size: float | None) -> str:
    """The engine, unless a message of `size` bytes may not fill its last word and a stream can."""
    lanes, odd_bits = divmod(engine.data_width, 8)
    if odd_bits or lanes == 1:
        return "engine"
    return "stream" if size is None or (size % lanes and size % 1 == 0) else "engine"


def simulate_and_compare(
    core: HashCore, chunks: Iterable[bytes], *, bits: Sequence[int] | None, **options: Any
) -> int:
    """As `simulate`, but raises `MismatchError` if the golden model gives another result."""
    spec, model = CoreSpec.of(core), new(core.algorithm)
    if bits is not None and len(bits) % 8 == 0 and isinstance(core.algorithm, CrcAlgorithm):
        chunks, bits = [bits_bytes(core.algorithm, list(bits))], None

    def shared() -> Iterator[bytes]:
        length = 0
        for chunk in chunks:
            model.update(covered(spec, chunk, length))
            length += len(chunk)
            yield chunk
        model.update(covered(spec, bytes(max(0, spec.pad - length)), length))

    outputs = final_outputs(core, shared() if bits is None else b"", bits=bits, **options)
    value = known(outputs, "value")
    expected = model.value if bits is None else crc_of_bits(core.algorithm, bits)
    if value != expected:
        got, wanted = (format_value(core.algorithm, number) for number in (value, expected))
        raise MismatchError(f"the hardware gave {got}, but the golden model gives {wanted}")
    if spec.match and outputs["match"] != is_codeword(spec.algorithm, value):
        raise MismatchError(f"the hardware's match is wrongly {outputs['match']}")
    return value
