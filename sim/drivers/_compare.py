"""Run a message through simulated hardware and the golden model together."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hashfab.golden import format_value, new
from hashfab.golden.crc import crc_of_bits
from hashfab.golden.errors import MismatchError
from hashfab.rtl.core import HashCore

from ._messages import simulate


def role_for(engine: HashCore, size: float | None) -> str:
    """The engine, unless a message of `size` bytes may not fill its last word and a stream can."""
    lanes, odd_bits = divmod(engine.data_width, 8)
    if odd_bits or lanes == 1:
        return "engine"
    return "stream" if size is None or (size % lanes and size % 1 == 0) else "engine"


def simulate_and_compare(
    core: HashCore, chunks: Iterable[bytes], *, bits: Sequence[int] | None, **options: Any
) -> int:
    """As `simulate`, but raises `MismatchError` if the golden model gives another value."""
    model = new(core.algorithm)

    def shared() -> Iterator[bytes]:
        for chunk in chunks:
            model.update(chunk)
            yield chunk

    value = simulate(core, shared() if bits is None else b"", bits=bits, **options)
    expected = model.value if bits is None else crc_of_bits(core.algorithm, bits)
    if value != expected:
        got, wanted = (format_value(core.algorithm, number) for number in (value, expected))
        raise MismatchError(f"the hardware gave {got}, but the golden model gives {wanted}")
    return value
