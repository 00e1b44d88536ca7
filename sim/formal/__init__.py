"""Prove that a CRC step or engine equals the golden model. docs/proofs.md has the method."""

from ._prove import Proof, prove

__all__ = ["Proof", "prove"]
