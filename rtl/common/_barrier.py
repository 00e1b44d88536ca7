"""A wire that synthesis cannot see through.

Left alone, Yosys takes planned gates apart and merges copied registers, and the result is larger
and slower. It leaves a `keep_hierarchy` module be, and one that holds only a wire costs nothing.
(`keep` on a wire is no substitute: Yosys 0.71 miscompiles kept wires that alias each other.)
"""

from typing import Any

from amaranth import Instance, Module, Signal, Value

BARRIER_MODULE = "hashfab_barrier"
_VERILOG = f"""\
(* keep_hierarchy = "yes" *)
module {BARRIER_MODULE}(i, o);
  parameter WIDTH = 1;
  input [WIDTH - 1:0] i;
  output [WIDTH - 1:0] o;
  assign o = i;
endmodule
"""


def barrier(m: Module, platform: Any, value: Value, name: str) -> Value:
    """`value`, hidden from optimisation if there is a platform to build it for."""
    if not hasattr(platform, "add_file"):
        return value
    platform.add_file(f"{BARRIER_MODULE}.v", _VERILOG)
    kept = Signal(len(value), name=name)
    m.submodules[f"{name}_barrier"] = Instance(
        BARRIER_MODULE, p_WIDTH=len(value), i_i=value, o_o=kept
    )
    return kept
