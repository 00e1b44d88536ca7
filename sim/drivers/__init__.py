"""Bytes in, value out: run messages and packets through a simulated core."""

from ._compare import role_for, simulate_and_compare
from ._messages import simulate, simulate_packets

__all__ = ["role_for", "simulate", "simulate_and_compare", "simulate_packets"]
