"""Fletcher's checksums and Adler-32: a sum of the words, and a sum of those sums."""

from ._cores import FletcherEngine, FletcherKernel

__all__ = ["FletcherEngine", "FletcherKernel"]
