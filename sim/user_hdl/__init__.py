"""Test someone's own Verilog, VHDL or Amaranth design against the golden model."""

from ._options import CHOICES, DEFAULT_MEMORY, DEFAULT_TIMEOUT, Options
from ._report import Mismatch, Verification, VerificationError
from ._verify import verify, verify_with

__all__ = [
    "CHOICES",
    "DEFAULT_MEMORY",
    "DEFAULT_TIMEOUT",
    "Mismatch",
    "Options",
    "Verification",
    "VerificationError",
    "verify",
    "verify_with",
]
