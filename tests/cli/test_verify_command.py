import json
from pathlib import Path

import pytest
from installed import require
from user_cores import ENGINE, STREAM, VHDL_ENGINE, edited, save

NO_FINAL_XOR = edited(ENGINE, ("= ~state", "= state"))
OBSCURE = edited(ENGINE, ("crc_en", "go"), ("clear", "anew"), ("input clk,", "input clk, mode,"))
BOTH_SIMULATORS = ["icarus", "verilator"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text):
    return save(Path(), text)


def test_a_pass_writes_nothing(hashfab):
    outcome = hashfab("verify", "crc-32", saved(ENGINE), "--top", "fcs")
    assert outcome.code == 0
    assert outcome.out.splitlines()[0] == "PASS: fcs computes CRC-32/ISO-HDLC"
    assert list(Path().iterdir()) == [Path("core.v")]


def test_a_mismatch(hashfab):
    outcome = hashfab("verify", "crc-32", saved(NO_FINAL_XOR), "--top", "fcs")
    assert outcome.code == 1
    assert outcome.out.splitlines() == [
        "FAIL: fcs does not match CRC-32/ISO-HDLC",
        "Shape:    engine, 8 bits a word, latency 1, start on a cycle of its own",
        "Ports:    clk, rst=rst_n (active low), start=clear, data=data_in, valid=crc_en,"
        " value=crc_out",
        "Message:  00 (1 byte)",
        "Got:      2dfd1072",
        "Expected: d202ef8d",
        "Cause:    the final XOR is missing",
        "Cause:    this is CRC-32/JAMCRC",
        "Waveform: fcs-mismatch.vcd",
        "Try: hashfab verify crc-32 core.v --top fcs --raw-register right",
    ]
    assert f"b{0x2DFD1072:b} " in Path("fcs-mismatch.vcd").read_text().replace("b00", "b")


def test_json(hashfab):
    outcome = hashfab("verify", "crc-32", saved(NO_FINAL_XOR), "--json", "--vcd", "out/w.vcd")
    report = json.loads(outcome.out)
    assert (outcome.code, report["passed"], report["role"]) == (1, False, "engine")
    assert report["mismatch"] == {
        "message": "00",
        "bits": 8,
        "got": "2dfd1072",
        "expected": "d202ef8d",
        "when": None,
        "causes": ["the final XOR is missing", "this is CRC-32/JAMCRC"],
        "waveform": "out/w.vcd",
    }


def test_the_verdict_outlives_a_waveform_that_cannot_be_written(hashfab):
    outcome = hashfab("verify", "crc-32", saved(NO_FINAL_XOR), "--vcd", "core.v/waves.vcd")
    assert (outcome.code, "Waveform" in outcome.out) == (1, False)
    assert "warning: no waveform: cannot write" in outcome.err


def test_ports_that_cannot_be_guessed_are_listed_and_can_be_named(hashfab, refused):
    message = refused("verify", "crc-32", saved(OBSCURE))
    assert "cannot tell what to do with mode, anew, go" in message
    # Each simulator lists the ports in an order of its own.
    assert {"  input     8 data_in", "  output   32 crc_out"} <= set(message.splitlines())
    flags = ["--port", "start=anew", "--port", "valid=go", "--tie", "mode=0", "--parameter", "W=16"]
    assert "16 bits a word" in hashfab("verify", "crc-32", "core.v", *flags).out


@pytest.mark.parametrize(
    ("text", "simulator"),
    [
        (ENGINE, "icarus"),
        (VHDL_ENGINE, "icarus"),
        pytest.param(ENGINE, "verilator", marks=pytest.mark.sweep),
    ],
    ids=["icarus", "ghdl", "verilator"],
)
def test_awkward_paths_and_includes(hashfab, text, simulator):
    if simulator == "icarus":
        require("iverilog")
    folder = Path("my cores; $(touch oops) \"é' $HOME")
    folder.mkdir()
    if text is ENGINE:
        (folder / "seed.vh").write_text("`define SEED 32'hffffffff\n")
        text = '`include "seed.vh"' + edited(text, ("32'hffffffff", "`SEED"))
    path = save(folder, text)
    path = path.rename(path.with_stem("-a `b` c"))
    options = ["--simulator", simulator, "--vcd", folder / "my waves.vcd"]
    assert "this is CRC-32/ISO-HDLC" in hashfab("verify", "crc-32c", path, *options).out
    assert (folder / "my waves.vcd").stat().st_size
    assert list(Path().iterdir()) == [folder]


@pytest.mark.parametrize(
    "changes",
    [
        [("octet", "byte")],
        [("always @(posedge", "always_ff @(posedge"), ("reg [31:0] state", "logic [31:0] state")],
        [("assign crc_ok", 'always @(posedge clk) $write("chatter"); assign crc_ok')],
    ],
    ids=["a later keyword as a name", "systemverilog in a .v file", "prints"],
)
def test_verilog_as_people_write_it(hashfab, changes):
    assert hashfab("verify", "crc-32", saved(edited(ENGINE, *changes))).code == 0


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("// 校验 €" + ENGINE, "utf-8-sig"), ("-- 校验 €" + VHDL_ENGINE, "utf-16")],
    ids=["verilog", "vhdl"],
)
def test_files_saved_on_windows(hashfab, text, encoding):
    path = saved(text)
    path.write_text(text, encoding=encoding, newline="\r\n")
    assert hashfab("verify", "crc-32", path).code == 0


def test_a_table_is_read_from_the_current_folder(hashfab):
    Path("seed.hex").write_text("ffffffff\n")
    table = 'reg [31:0] seed [0:0]; initial $readmemh("seed.hex", seed); integer lane;'
    text = edited(ENGINE, ("integer lane;", table), ("<= SEED", "<= seed[0]"))
    assert hashfab("verify", "crc-32", saved(text)).code == 0


@pytest.mark.parametrize("simulator", BOTH_SIMULATORS)
@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (edited(ENGINE, ("integer lane;", "integer 7;")), [], "core.v:17"),
        (edited(ENGINE, ("endmodule", "absent a(); endmodule")), [], "absent"),
        (ENGINE, ["--top", "crc"], "unknown top crc: the files have fcs"),
        (ENGINE, ["--parameter", "WIDTH=8"], "WIDTH"),
    ],
    ids=["syntax", "missing module", "unknown top", "unknown parameter"],
)
def test_verilog_that_does_not_compile(refused, simulator, text, flags, cause):
    if simulator == "icarus":
        require("iverilog")
    assert cause in refused("verify", "crc-32", saved(text), "--simulator", simulator, *flags)


@pytest.mark.parametrize(
    ("changes", "flags", "cause"),
    [
        ([("s := state;", "s := stat;")], [], 'core.vhd:24:12: no declaration for "stat"'),
        ([], ["--top", "crc"], "unknown top crc: the files have fcs"),
        ([], ["--parameter", "WIDTH=8"], "width"),
        (
            [("Crc : out word", "Crc : out word; n : out integer")],
            [],
            "n of fcs is of type integer",
        ),
        ([("state <= SEED;", "null;")], [], "Crc is unknown (X)"),
    ],
    ids=["syntax", "unknown top", "unknown generic", "integer port", "never reset"],
)
def test_bad_vhdl(refused, changes, flags, cause):
    assert cause in refused("verify", "crc-32", saved(edited(VHDL_ENGINE, *changes)), *flags)


def test_without_ghdl(refused, monkeypatch):
    monkeypatch.setattr("hashfab.toolchain._tools.which", lambda program: None)
    Path("core.vhd").write_text(VHDL_ENGINE)
    assert "install GHDL" in refused("verify", "crc-32", "core.vhd")


@pytest.mark.parametrize(
    ("text", "change", "cause"),
    [
        (ENGINE, ("assign crc_out = ~state;", ""), "crc_out is unknown (X)"),
        (ENGINE, ("<= SEED", "<= state"), "crc_out is unknown (X)"),
        (STREAM, ("if (!aresetn)", "if (0)"), "is unknown (X)"),
        (ENGINE, ("endmodule", "initial #500 $finish; endmodule"), "ended before the test did"),
    ],
    ids=["undriven", "never reset", "stream never reset", "finishes"],
)
def test_a_core_that_gives_no_answer(refused, text, change, cause):
    require("iverilog")
    assert cause in refused("verify", "crc-32", saved(edited(text, change)))


def test_a_simulation_that_hangs(refused):
    require("iverilog")
    text = edited(ENGINE, ("lane = lane + 1", "lane = lane"))
    assert "timed out" in refused("verify", "crc-32", saved(text), "--timeout", 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.v"], "absent.v: no such file"),
        (["."], "is a folder"),
        ([__file__], "must end in .v"),
        (["other.v"], "name the top module: the files have fcs, other"),
        (["other.vhd"], "cannot be simulated together"),
        (["--top", "fcs; !id"], "is not a module's name"),
        (["--parameter", "W=8)); initial begin"], "parameter W cannot be"),
        (["--parameter", "W=4'hff"], "parameter W cannot be"),
        (["--parameter", "W"], "needs a name and a value"),
        (["--port", "enable=crc_en"], "'enable' is not a port's function"),
        (["--port", "valid=en"], "there is no port 'en'"),
        (["--port", "valid=data_in"], "valid must be an input of one bit"),
        (["--port", "value=crc_ok"], "crc_ok has a width of 1,"),
        (["--port", "valid=clear", "--tie", "clear=0"], "given twice"),
        (["--tie", "clear=2"], "clear cannot be tied to 2"),
        (["--role", "step"], "cannot tell which port is crcIn"),
        (["--tie", "rst_n=1", "--reset-active", "low"], "cannot tell which port is rst"),
        (["--tie", "clear=0", "--start", "both"], "--start is for an engine with a start port"),
        (["--pad", 60], "--pad is for append, check, not for role engine"),
        (["--latency", -1], "latency must be"),
        (["--timeout", 0], "timeout must be"),
        (["--vcd", "core.v"], "is one of the sources"),
    ],
)
def test_bad_input(refused, arguments, cause):
    Path("other.v").write_text("// module commented\nmodule other(input a); endmodule")
    Path("other.vhd").touch()
    assert cause in refused("verify", "crc-32", saved(ENGINE), *arguments)


def test_an_empty_file(refused):
    assert "found no module in core.v" in refused("verify", "crc-32", saved(""))


def test_an_algorithm_of_another_width(refused):
    assert "crc_out has a width of 32" in refused("verify", "modbus", saved(ENGINE))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_included_files_saved_on_windows(hashfab, encoding):
    require("iverilog")
    Path("inc").mkdir()
    Path("outer.vh").write_text('`include "inc/inner.vh"\n')
    Path("inc/inner.vh").write_text("`define INVERTED ~state\r\n", encoding=encoding)
    text = '`include "outer.vh"\n' + edited(ENGINE, ("crc_out = ~state", "crc_out = `INVERTED"))
    assert hashfab("verify", "crc-32", saved(text)).out.startswith("PASS")
