"""The AXI4-Stream roles: `stream`, `append` and `check`, round the kernel of any algorithm."""

from ._cores import ChecksumAppend, ChecksumCheck, ChecksumStream

__all__ = ["ChecksumAppend", "ChecksumCheck", "ChecksumStream"]
