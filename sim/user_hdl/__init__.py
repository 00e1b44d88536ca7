"""Test someone's own Verilog, VHDL or Amaranth design against the golden model."""

from ._report import Mismatch, Verification, VerificationError
from ._verify import DEFAULT_TIMEOUT, RESET_LEVELS, STARTS, verify

__all__ = [
    "DEFAULT_TIMEOUT",
    "RESET_LEVELS",
    "STARTS",
    "Mismatch",
    "Verification",
    "VerificationError",
    "verify",
]
