"""The model of DP16KD, judged by memories whose behaviour is known from their Verilog source."""

import json
from random import Random

from installed import require
from memories import INPUTS, MEMORIES, memories

from hashfab.sim.backends._bursts import Burst
from hashfab.sim.backends._cells import netlist_design
from hashfab.sim.backends._players import design_player
from hashfab.toolchain._synthesis import DEVICES, synthesise


def test_netlist_behaves_as_its_source_and_a_collision_is_unknown(tmp_path):
    require("iverilog")  # Verilator has no X
    random = Random(0)
    source = memories(random)
    netlist = synthesise(source, DEVICES["ecp5"], tmp_path)
    cells = json.loads((tmp_path / "netlist.json").read_text())["modules"]["memories"]["cells"]
    modes = [cell["parameters"] for cell in cells.values() if cell["type"] == "DP16KD"]
    assert len(modes) == len(MEMORIES)
    assert {int(mode["DATA_WIDTH_A"], 2) for mode in modes} == {1, 2, 4, 9, 18, 36}
    write_modes = {mode.get(f"WRITEMODE_{port}") for mode in modes for port in "AB"}
    assert write_modes >= {"NORMAL", "WRITETHROUGH", "READBEFOREWRITE"}

    stimulus = [{name: random.getrandbits(n) for name, n in INPUTS.items()} for _ in range(600)]
    bursts = [Burst(inputs) for inputs in stimulus if inputs["from"] != inputs["to"]]
    # Two ports on one address collide only once one writes.
    bursts += [Burst({"read": 1}), Burst({"read": 1, "write": 1}), Burst({})]
    *wanted, unwritten, _ = design_player(source, "icarus")(bursts)
    *got, idle, collided = design_player(netlist_design(source, netlist), "icarus")(bursts)
    assert got == wanted
    assert idle["w36_out"] == unwritten["w36_out"] is not None
    assert collided["w1_out"] is None
    assert collided["w36_out"] is None
