"""The cocotb benches, one for each kind of port, and the runner that starts them."""

from ._runner import run_bench

__all__ = ["run_bench"]
