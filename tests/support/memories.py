"""Memories in every mode that Yosys infers, to judge a model of a block RAM by."""

from hashfab.rtl.export import Design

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


def memories(random, kinds=MEMORIES, inputs=INPUTS, **depths):
    """`depths` gives the address bits of those with more than 7. The first 128 words are set."""
    ports = [f"input [{width - 1}:0] {name}" for name, width in inputs.items()]
    outputs, body = {}, []
    for name, (width, clocked) in kinds.items():
        last = (1 << depths.get(name, 7)) - 1
        outputs[f"{name}_out"] = width
        ports.append(f"output reg [{width - 1}:0] {name}_out = 0")
        words = (f"{name}[{at}] = {width}'d{random.getrandbits(width)};" for at in range(128))
        body += [
            f'(* ram_style = "block", no_rw_check *) reg [{width - 1}:0] {name} [0:{last}];',
            f"initial begin {' '.join(words)} end",
            f"always @(posedge clk) begin {clocked.format(name=name, out=f'{name}_out')} end",
        ]
    verilog = "\n".join([f"module memories(input clk, {', '.join(ports)});", *body, "endmodule"])
    return Design(verilog, "memories", inputs, outputs)
