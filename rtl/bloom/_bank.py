# amaranth: UnusedElaboratable=no
"""One bank of the filter: a bit is read on each cycle, while the key before writes its own.

Block RAM does not say what it reads from a row that is being written, and an iCE40 keeps sixteen
bits in a row. So a bank is stored twice, and each copy has a different half of the index in its row
address. A copy abstains when its half is that of the write, and the other answers. If both abstain,
the bit asked for is being written, and that can only be an add, since idle cycles follow a wipe.

An ECP5 reads and writes single bits, so one copy does. Its RAM also has an output register, which
triples its clock rate but which Yosys does not infer, so there the RAM is instantiated.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from amaranth import Cat, ClockSignal, Const, Instance, Module, Signal, Value

from hashfab.rtl.common import ram, register

PROBE_CYCLES = 2
# The address lines of a one-bit memory that Yosys makes the row of an iCE40 block RAM.
_ROW_LINES = range(3, 11)
_ECP5_ADDRESS_WIDTH = 14


class Access(NamedTuple):
    """What a bank is asked on one cycle. Repeating a write does no harm, so it need not stall."""

    read_index: Value
    write_index: Value  # the read's, a cycle later
    write: Value
    bit: Value
    moving: Value


class _Copy(NamedTuple):
    lines: list[int | None]  # the bit of the index on each address line; None for a zero
    compared: slice  # bits of the index: a read is sound if they differ from the write's


def _layouts(index_width: int) -> list[_Copy]:
    bits: list[int | None] = list(range(index_width))
    if index_width <= len(_ROW_LINES):  # few enough for a row each
        return [_Copy([None] * _ROW_LINES.start + bits, slice(None))]
    if index_width > 2 * len(_ROW_LINES):  # more than any iCE40 holds twice
        return [_Copy(bits, slice(None))]
    layouts, middle = [], index_width // 2
    for half in slice(middle), slice(middle, None):
        others = [bit for bit in bits if bit not in bits[half]]
        at = min(index_width, _ROW_LINES.stop) - len(bits[half])
        layouts.append(_Copy(others[:at] + bits[half] + others[at:], half))
    return layouts


def copies(index_width: int) -> int:
    """How many times a bank is stored, unless the FPGA is known to be an ECP5."""
    return len(_layouts(index_width))


def probe(
    m: Module, pipeline: Module, platform: Any, access: Access, bits: Sequence[int], name: str
) -> Value:
    """The bit at `access.read_index`, `PROBE_CYCLES` moves later. It starts as `bits`, or zero."""
    if getattr(platform, "family", None) == "ecp5":
        found = _ecp5_read(m, pipeline, access, bits, name)
        return found | _collides(pipeline, access, slice(None), name)
    votes = []
    for letter, (layout, compared) in zip("ab", _layouts(len(access.read_index)), strict=False):
        copy = f"{name}_{letter}"
        m.submodules[copy] = memory = ram(1, 1 << len(layout))
        if any(bits):
            memory.init = _laid_out(bits, layout)
        writer, reader = memory.write_port(), memory.read_port()
        read, write = (_address(index, layout) for index in access[:2])
        m.d.comb += [writer.addr.eq(write), writer.data.eq(access.bit), writer.en.eq(access.write)]
        m.d.comb += [reader.addr.eq(read), reader.en.eq(access.moving)]
        abstains = _collides(pipeline, access, compared, copy)
        votes.append(register(pipeline, reader.data, f"{copy}_read") | abstains)
    return votes[0] if len(votes) == 1 else votes[0] & votes[1]


def _address(index: Value, layout: Sequence[int | None]) -> Value:
    return Cat(Const(0, 1) if bit is None else index[bit] for bit in layout)


def _laid_out(bits: Sequence[int], layout: Sequence[int | None]) -> list[int]:
    addresses = [0]
    for bit in range(len(bits).bit_length() - 1):
        line = 1 << layout.index(bit)
        addresses += [address | line for address in addresses]
    stored = [0] * (1 << len(layout))
    for address, value in zip(addresses, bits, strict=True):
        stored[address] = value
    return stored


def _collides(m: Module, access: Access, compared: slice, name: str) -> Value:
    """Whether a write shared these bits of the read's index: one LUT on each cycle of the read."""
    read, write = access.read_index[compared], access.write_index[compared]
    pairs = [slice(at, at + 2) for at in range(0, len(read), 2)]
    alike = Cat(access.write, *(read[pair] == write[pair] for pair in pairs))
    alike = register(m, alike, f"{name}_alike")
    fours = Cat(alike[at : at + 4].all() for at in range(0, len(alike), 4))
    return register(m, fours, f"{name}_same").all()


def _ecp5_read(
    m: Module, pipeline: Module, access: Access, bits: Sequence[int], name: str
) -> Value:
    """A DP16KD for each 16384 bits: port A writes, and port B reads through its output register."""
    low, high = slice(_ECP5_ADDRESS_WIDTH), slice(_ECP5_ADDRESS_WIDTH, None)
    found = Signal(1 << len(access.read_index[high]), name=f"{name}_read")
    for block in range(len(found)):
        write = access.write
        if len(found) > 1:
            write &= access.write_index[high] == block
        pins = {"CLKA": ClockSignal(), "CEA": 1, "OCEA": 0, "WEA": write, "RSTA": 0}
        pins |= {"CLKB": ClockSignal(), "CEB": access.moving, "OCEB": access.moving}
        pins |= {"WEB": 0, "RSTB": 0} | _bus("CSA", Cat(), 3) | _bus("CSB", Cat(), 3)
        pins |= _bus("ADA", access.write_index[low], _ECP5_ADDRESS_WIDTH)
        pins |= _bus("ADB", access.read_index[low], _ECP5_ADDRESS_WIDTH)
        pins |= _bus("DIA", access.bit, 18) | _bus("DIB", Cat(), 18)
        parameters = {"DATA_WIDTH_A": 1, "DATA_WIDTH_B": 1, "REGMODE_B": "OUTREG"}
        held = bits[block << _ECP5_ADDRESS_WIDTH : block + 1 << _ECP5_ADDRESS_WIDTH]
        m.submodules[f"{name}_ram_{block}"] = Instance(
            "DP16KD",
            *(("p", key, value) for key, value in (parameters | _initvals(held)).items()),
            *(("i", pin, Value.cast(value)) for pin, value in pins.items()),
            ("o", "DOB0", found[block]),
        )
    if len(found) == 1:
        return found
    return found.bit_select(register(pipeline, access.write_index[high], f"{name}_block"), 1)


def _bus(name: str, value: Value, width: int) -> dict[str, Any]:
    return {f"{name}{bit}": value[bit] if bit < len(value) else 0 for bit in range(width)}


def _initvals(bits: Sequence[int]) -> dict[str, Const]:
    """An INITVAL is sixteen words of 20 bits, each of them two bytes with a spare bit between."""
    rows = [0] * 64
    for index in (index for index, value in enumerate(bits) if value):
        row, word, byte, bit = index >> 8, index >> 4 & 15, index >> 3 & 1, index & 7
        rows[row] |= 1 << 20 * word + 9 * byte + bit
    return {f"INITVAL_{at:02X}": Const(row, 320) for at, row in enumerate(rows) if row}
