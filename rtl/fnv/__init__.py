"""FNV-1 and FNV-1a: a multiplication by a constant for each byte, in one cycle or pipelined."""

from ._cores import FnvEngine, FnvKernel

__all__ = ["FnvEngine", "FnvKernel"]
