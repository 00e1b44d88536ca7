"""Play bursts on Verilog: a testbench reads them from standard input and prints the samples."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE, STDOUT

from hashfab.rtl.export import Design
from hashfab.toolchain import failure, started

from ._bursts import TIMEOUT_CYCLES, Burst, Sample, data_port, stuck

TOP = "hashfab_testbench"
VCD = "waves.vcd"
_CLOCK_BITS = 32


def _header_bytes(design: Design) -> int:
    """A burst's header holds, from the top: the inputs, two flags, and the number of cycles."""
    return -(-(sum(design.inputs.values()) + 2 + _CLOCK_BITS) // 8)


def testbench(design: Design) -> str:
    inputs, outputs, data = design.inputs, design.outputs, data_port(design.inputs)
    ports = ["clk"] * design.clocked + [*inputs, *outputs]
    nets = [f"reg [{width - 1}:0] {name} = 0;" for name, width in inputs.items()]
    nets += [f"wire [{width - 1}:0] {name};" for name, width in outputs.items()]
    refused, recorded, unblock = "0", "1", ""
    if "s_axis_tready" in outputs:
        refused = "s_axis_tvalid && s_axis_tready !== 1"
        recorded = "m_axis_tready && m_axis_tvalid !== 0"
        unblock = "m_axis_tready <= 1;"
    return f"""
module {TOP}(input clk);
  localparam STDIN = 32'h8000_0000;
  {" ".join(nets)}
  {design.top} core({", ".join(f".{port}({port})" for port in ports)});

  reg [{8 * _header_bytes(design) - 1}:0] header = 0;
  reg [{-(-inputs[data] // 8) * 8 - 1}:0] word;
  reg [{_CLOCK_BITS - 1}:0] left = 0, waited = 0;
  integer got;

  initial if ($test$plusargs("vcd")) begin
    $dumpfile("{VCD}");
    $dumpvars(0, core);
  end

  always @(posedge clk) begin
    if (header[{_CLOCK_BITS}] && {recorded})
      $display("={" %h" * len(outputs)}", {", ".join(outputs)});
    if ({refused}) begin
      {unblock}
      waited = waited + 1;
      if (waited == {TIMEOUT_CYCLES}) begin
        $display("stuck");
        $finish;
      end
    end else begin
      waited = 0;
      if (left == 0) begin
        got = $fread(header, STDIN);
        left = header[{_CLOCK_BITS - 1}:0];
        if (left == 0 || got == 0) begin
          $display("%0s", got == 0 ? "cut off" : "finished");
          $finish;
        end
      end
      left = left - 1;
      {{{", ".join(inputs)}}} <= header >> {_CLOCK_BITS + 2};
      if (header[{_CLOCK_BITS + 1}]) begin
        got = $fread(word, STDIN);
        {data} <= word;
      end
    end
  end
endmodule
"""


def _encode(design: Design, bursts: Iterable[Burst]) -> Iterator[bytes]:
    size = _header_bytes(design)
    for burst in bursts:
        if burst.cycles:
            header = 0
            for name, width in design.inputs.items():
                header = header << width | burst.inputs.get(name, 0)
            header = (header << 2 | bool(burst.words) << 1 | burst.sample) << _CLOCK_BITS
            yield (header | burst.cycles).to_bytes(size, "big") + burst.words
    yield bytes(size)  # a burst of no cycles ends the run


def _number(digits: str) -> int | None:
    try:
        return int(digits, 16) if "x" not in digits.lower() else None
    except ValueError:
        return None


def play_compiled(
    command: Sequence[str | Path], design: Design, bursts: Iterable[Burst], folder: Path
) -> Iterator[Sample]:
    """Run a compiled `testbench(design)` in `folder`."""
    # The samples go to a file: a second pipe could fill while this process is busy writing.
    with open(folder / "samples", "w+", errors="replace") as printed:
        with started(command, cwd=folder, stdin=PIPE, stdout=printed, stderr=STDOUT) as process:
            assert process.stdin
            with suppress(BrokenPipeError):
                process.stdin.writelines(_encode(design, bursts))
                process.stdin.close()
            process.wait()
        # A simulator that died has not shown a mismatch, so its samples count for nothing.
        printed.seek(0)
        remarks = [line.strip() for line in printed if not line.startswith("=")]
        if process.returncode or not {"finished", "stuck"} & set(remarks):
            raise failure(command[0], "\n".join(remarks), process.returncode)
        printed.seek(0)
        for line in printed:
            if line.startswith("="):
                yield dict(zip(design.outputs, map(_number, line.split()[1:]), strict=True))
    if "stuck" in remarks:
        raise stuck()
