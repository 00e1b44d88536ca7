"""The checksums that are one running total: the Internet checksum, byte sums and XOR."""

from ._cores import SumEngine, SumKernel

__all__ = ["SumEngine", "SumKernel"]
