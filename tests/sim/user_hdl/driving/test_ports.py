import pytest

from hashfab.golden.errors import InputError
from hashfab.sim.user_hdl.devices import Pin
from hashfab.sim.user_hdl.driving import guess_wiring


def guess(declared):
    """`declared` is inputs, `->`, outputs; each NAME, or NAME:WIDTH."""
    pins = [
        Pin(name, int(width or 1), side == 0)
        for side, half in enumerate(declared.split("->"))
        for name, _, width in (port.partition(":") for port in half.split())
    ]
    return guess_wiring("top", pins, value_width=32, role=None, ports={}, tie={}, reset_active=None)


@pytest.mark.parametrize(
    ("declared", "role", "expected"),
    [
        ("c:32 d:8 -> newcrc:32", "step", "crcIn=c data=d crcOut=newcrc"),
        (
            "data_in:32 state_in:32 -> data_out:32 state_out:32",
            "step",
            "crcIn=state_in data=data_in crcOut=state_out",
        ),
        (
            "data_in:8 crc_en rst clk -> crc_out:32",
            "engine",
            "clk=clk rst=rst data=data_in valid=crc_en value=crc_out",
        ),
        (
            "clk_i rst_ni set_clear_i data_valid_i data_i:32 -> crc_out_o:32 crc_error_o",
            "engine",
            "clk=clk_i !rst=rst_ni start=set_clear_i data=data_i valid=data_valid_i"
            " value=crc_out_o",
        ),
        (
            "sysClock nReset clkEn serialBit -> y:32",
            "engine",
            "clk=sysClock !rst=nReset data=serialBit valid=clkEn value=y",
        ),
        (
            "SYSCLK SYSRESETN DEN DIN:8 Initialize -> CRC32:32",
            "engine",
            "clk=SYSCLK !rst=SYSRESETN start=Initialize data=DIN valid=DEN value=CRC32",
        ),
        (
            "PCLK PRESETn wren wdata:8 -> rdata:32 status:32",
            "engine",
            "clk=PCLK !rst=PRESETn data=wdata valid=wren value=rdata",
        ),
        (
            "clk preset rst data:8 -> crc:32",
            "engine",
            "clk=clk rst=rst start=preset data=data value=crc",
        ),
        ("CLK INIT_N X:16 -> Q:32", "engine", "clk=CLK !start=INIT_N data=X value=Q"),
        (
            "clk din:32 byte_en:4 wr eop -> fcs:32 fcs_valid",
            "stream",
            "clk=clk s_axis_tdata=din s_axis_tvalid=wr s_axis_tlast=eop s_axis_tkeep=byte_en"
            " m_axis_tvalid=fcs_valid m_axis_tdata=fcs",
        ),
        (
            "clk s_tdata:8 s_tvalid s_tlast s_tid:4 -> m_tdata:8 m_tvalid m_tlast m_tuser"
            " error_bad_fcs crc:32",
            "stream",
            "clk=clk s_axis_tdata=s_tdata s_axis_tvalid=s_tvalid s_axis_tlast=s_tlast"
            " m_axis_tvalid=m_tvalid m_axis_tlast=m_tlast m_axis_tuser=m_tuser"
            " m_axis_tdata=m_tdata",
        ),
    ],
)
def test_common_names(declared, role, expected):
    wiring = guess(declared)
    found = [
        f"{'!' * (function in wiring.active_low)}{function}={p.name}"
        for function, p in wiring.pins.items()
    ]
    assert (wiring.role, found) == (role, expected.split())


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ("->", "top has no ports: name the core with --top"),
        ("a:32 b:32 -> y:32", "crcIn or data of this step"),
        ("clk data:8 valid -> crc:32", "start of this engine"),
        ("clk rst data:8 -> crc_a:32 crc_b:32", "value of this engine"),
        ("ck rst data:8 -> crc:32", "clk of this engine"),
        ("clk rst en we data:8 -> crc:32", "what to do with en, we"),
    ],
)
def test_a_doubt_is_never_settled_silently(declared, cause):
    with pytest.raises(InputError, match=cause):
        guess(declared)
