"""Seeded stimulus and scoreboards that hold a core or its netlist to the golden model.

`measure` is here because it gives figures only for a netlist that has passed them.
"""

from ._bloom import (
    mixed_requests,
    model_answers,
    power_up_model,
    require_answers,
    simulate_and_compare,
    simulate_bloom,
)
from ._core import check_core, check_playing, check_spec
from ._engines import (
    EngineModel,
    EngineScoreboard,
    check_step,
    engine_stimulus,
    expected_step,
    step_stimulus,
)
from ._measure import Measurement, measure, measure_design
from ._packet_stimulus import packet_stimulus, sideband_stimulus
from ._packets import (
    PacketResult,
    PacketScoreboard,
    Sideband,
    beat,
    beat_bytes,
    describe_result,
    drain,
    expected_result,
    results,
    sample_bytes,
    sideband_inputs,
)

__all__ = [
    "EngineModel",
    "EngineScoreboard",
    "Measurement",
    "PacketResult",
    "PacketScoreboard",
    "Sideband",
    "beat",
    "beat_bytes",
    "check_core",
    "check_playing",
    "check_spec",
    "check_step",
    "describe_result",
    "drain",
    "engine_stimulus",
    "expected_result",
    "expected_step",
    "measure",
    "measure_design",
    "mixed_requests",
    "model_answers",
    "packet_stimulus",
    "power_up_model",
    "require_answers",
    "results",
    "sample_bytes",
    "sideband_inputs",
    "sideband_stimulus",
    "simulate_and_compare",
    "simulate_bloom",
    "step_stimulus",
]
