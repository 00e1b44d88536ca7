"""The model of DP16KD, judged by memories whose behaviour is known from their Verilog source."""

import json
from random import Random

from installed import require

from hashfab.rtl.export import Design
from hashfab.sim.backends._bursts import Burst
from hashfab.sim.backends._cells import netlist_design
from hashfab.sim.backends._players import design_player
from hashfab.toolchain._synthesis import DEVICES, synthesise

APART = "if (read) {out} <= {name}[from]; if (write) {name}[to] <= data;"
# Name: width, and what a cycle does. `lanes` writes the halves of a word separately.
MEMORIES = {
    **{f"w{width}": (width, APART) for width in (1, 2, 4, 9, 18, 36)},
    "lanes": (
        18,
        "{out} <= {name}[from]; if (write) {name}[to][8:0] <= data;"
        "if (read) {name}[to][17:9] <= data[17:9];",
    ),
    "old": (9, "{out} <= {name}[to]; if (write) {name}[to] <= data;"),
    "new": (9, "{out} <= write ? data : {name}[to]; if (write) {name}[to] <= data;"),
    "held": (9, "if (write) {name}[to] <= data; else {out} <= {name}[to];"),
    "zeroed": (9, "{out} <= rst ? 0 : {name}[from]; if (write) {name}[to] <= data;"),
}
INPUTS = {"rst": 1, "read": 1, "write": 1, "from": 7, "to": 7, "data": 36}


def memories(random):
    ports = [f"input [{width - 1}:0] {name}" for name, width in INPUTS.items()]
    outputs, body = {}, []
    for name, (width, clocked) in MEMORIES.items():
        outputs[f"{name}_out"] = width
        ports.append(f"output reg [{width - 1}:0] {name}_out = 0")
        words = (f"{name}[{at}] = {width}'d{random.getrandbits(width)};" for at in range(128))
        body += [
            f'(* ram_style = "block", no_rw_check *) reg [{width - 1}:0] {name} [0:127];',
            f"initial begin {' '.join(words)} end",
            f"always @(posedge clk) begin {clocked.format(name=name, out=f'{name}_out')} end",
        ]
    verilog = "\n".join([f"module memories(input clk, {', '.join(ports)});", *body, "endmodule"])
    return Design(verilog, "memories", INPUTS, outputs)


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
    bursts += [Burst({"read": 1, "write": 1}), Burst({})]
    *wanted, _ = design_player(source, "icarus")(bursts)
    *got, collided = design_player(netlist_design(source, netlist), "icarus")(bursts)
    assert got == wanted
    assert collided["w1_out"] is None
    assert collided["w36_out"] is None
