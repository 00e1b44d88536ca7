"""The AXI4-Stream roles: `stream`, `append` and `check`, round the kernel of any algorithm."""

from ._append import ChecksumAppend
from ._check import ChecksumCheck
from ._stream import ChecksumStream

__all__ = ["ChecksumAppend", "ChecksumCheck", "ChecksumStream"]
