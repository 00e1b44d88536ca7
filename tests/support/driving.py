"""Ways to run a core in Amaranth's simulator."""

from amaranth.sim import Simulator

from hashfab.rtl import build_core
from hashfab.sim import CoreSpec, EngineScoreboard, simulate_packets
from hashfab.sim.backends._bursts import Burst
from hashfab.sim.backends._players import core_player


def run_testbench(design, testbench):
    simulator = Simulator(design)
    simulator.add_clock(1e-6)
    simulator.add_testbench(testbench)
    simulator.run()


def check_cycles(engine, stimulus):
    """Hold `engine` to the golden model from power-up, and count the values compared."""
    scoreboard = EngineScoreboard(CoreSpec.of(engine))
    for inputs, outputs in zip(stimulus, core_player(engine)(map(Burst, stimulus)), strict=True):
        scoreboard.observe(inputs, outputs)
    return scoreboard.checked


def stream_values(algorithm, messages, **options):
    core = build_core(algorithm, role="stream", **options)
    return [result.value for result in simulate_packets(core, messages)]
