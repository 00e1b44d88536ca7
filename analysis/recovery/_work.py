"""The search's budget. It is counted in steps and not in seconds, so that an answer does not
depend on the machine. A step is about one shift and XOR of a short integer."""

from dataclasses import dataclass

from hashfab.golden.parameters import Algorithm, CrcAlgorithm


@dataclass
class Work:
    """The steps that are `left`, and the least width of CRC that is still worth any of them."""

    left: float
    least_width: int = 0

    @property
    def spent(self) -> bool:
        return self.left <= 0

    def charge(self, steps: float) -> None:
        self.left -= steps

    def charge_division(self, bits: int, times: int = 1) -> None:
        """A GCD or a remainder takes a step for each bit, and long integers make steps slow."""
        self.left -= times * bits * (1 + bits / 4000)

    def charge_checksum(self, algorithm: Algorithm, size: int) -> None:
        """The golden CRC folds a long message, and the other models take it byte by byte."""
        folded = isinstance(algorithm, CrcAlgorithm)
        self.left -= 60 + (min(size, 500 + size / 25) if folded else size)
