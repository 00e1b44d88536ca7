"""What `append` and `check` share: a checksum that trails its packet, starting in any lane.

Count a packet's bytes round a ring as long as the trailer. Each lane of a beat then meets only one
place on the ring, and one small rotation lines the trailer up, however wide the bus.
"""

from collections.abc import Iterable
from functools import reduce
from operator import or_

from amaranth import Cat, Const, Value

from hashfab.golden.errors import InputError
from hashfab.golden.parameters import trailer_order
from hashfab.rtl.core import Port, reverse_lanes
from hashfab.rtl.families import AlgorithmLike, as_algorithm

from ._base import PacketCore


def select(choices: Iterable[tuple[Value, Value]]) -> Value:
    """The value whose condition is high. At most one may be."""
    return reduce(or_, (value & chosen.replicate(len(value)) for chosen, value in choices))


def end_on_ring(keep: Value, size: int) -> Value:
    """The number of lanes in use, modulo `size`, as one bit among `size`."""
    ends = Cat(1, keep) & ~Cat(keep, Const(0, 1))
    return Cat(ends[place::size].any() for place in range(size))


class TrailerCore(PacketCore):
    """A CRC goes low byte first if `refout`, else high byte first; `swap_trailer` turns it."""

    def __init__(
        self,
        algorithm: AlgorithmLike,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
        resumable: bool = False,
        swap_trailer: bool = False,
    ) -> None:
        algorithm = as_algorithm(algorithm)
        if algorithm.width % 8:
            raise InputError(
                f"role {self.role} needs a checksum of whole bytes, and {algorithm.name} has "
                f"{algorithm.width} bits: use role stream"
            )
        self._swap_trailer = bool(swap_trailer)
        self._trailer_order = trailer_order(algorithm, swapped=bool(swap_trailer))
        self._trailer_bytes = algorithm.width // 8
        super().__init__(
            algorithm,
            data_width=data_width,
            arch=arch,
            byte_order=byte_order,
            lut_size=lut_size,
            resumable=resumable,
        )

    def _output_ports(self) -> dict[str, Port]:
        return self._beat_ports("m_axis", self.o.payload, False)

    def _switches(self) -> list[str]:
        return super()._switches() + ["--swap-trailer"] * self._swap_trailer

    def _facts(self) -> dict[str, str]:
        first = "low" if self._trailer_order == "little" else "high"
        return super()._facts() | {"Trailer": f"{first} byte first"}

    def _trailer(self) -> Value:
        """The kernel's value with the byte that is sent first lowest."""
        value = self._kernel.value
        return value if self._trailer_order == "little" else reverse_lanes(value)

    def _output(self, word: Value, keep: Value, *flags: Value) -> Value:
        return Cat(self._in_order(word), self._in_order(keep, 1), *flags)
