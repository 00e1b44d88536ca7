"""Simulate, check and measure cores."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .benches import run_bench as run_bench
    from .board import SimulatedPort as SimulatedPort
    from .board import build_bitstream as build_bitstream
    from .board import build_bitstreams as build_bitstreams
    from .checks import EngineScoreboard as EngineScoreboard
    from .checks import Measurement as Measurement
    from .checks import PacketResult as PacketResult
    from .checks import PacketScoreboard as PacketScoreboard
    from .checks import check_core as check_core
    from .checks import check_step as check_step
    from .checks import engine_stimulus as engine_stimulus
    from .checks import measure as measure
    from .checks import packet_stimulus as packet_stimulus
    from .checks import simulate_bloom as simulate_bloom
    from .checks import step_stimulus as step_stimulus
    from .drivers import simulate as simulate
    from .drivers import simulate_packets as simulate_packets
    from .formal import Proof as Proof
    from .formal import prove as prove
    from .spec import CoreSpec as CoreSpec
    from .user_hdl import Mismatch as Mismatch
    from .user_hdl import Verification as Verification
    from .user_hdl import VerificationError as VerificationError
    from .user_hdl import verify as verify

# pytest loads the plugin in this package on every run, so nothing is imported until it is used.
_HOMES = {
    "CoreSpec": "spec",
    "EngineScoreboard": "checks",
    "Measurement": "checks",
    "Mismatch": "user_hdl",
    "PacketResult": "checks",
    "PacketScoreboard": "checks",
    "Proof": "formal",
    "SimulatedPort": "board",
    "Verification": "user_hdl",
    "VerificationError": "user_hdl",
    "build_bitstream": "board",
    "build_bitstreams": "board",
    "check_core": "checks",
    "check_step": "checks",
    "engine_stimulus": "checks",
    "measure": "checks",
    "packet_stimulus": "checks",
    "prove": "formal",
    "run_bench": "benches",
    "simulate": "drivers",
    "simulate_bloom": "checks",
    "simulate_packets": "drivers",
    "step_stimulus": "checks",
    "verify": "user_hdl",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
