"""LiteEth's CRC inserter and checker, as its own package generates them, with their own ports."""

import zlib
from collections.abc import Iterator
from functools import partial
from random import Random

from hashfab.golden.errors import MismatchError
from hashfab.rtl.export import Design
from hashfab.sim.backends import RESET, Burst, Player, known

from ..case import Subject

Packet = tuple[bytes, bool]  # and whether it is flagged


def _traffic(role: str, lanes: int) -> Iterator[tuple[bytes, Packet]]:
    """What goes in and what must come out. LiteEth takes no very short packets."""
    random = Random(0)
    for length in range(8, 8 + 4 * lanes):
        message = random.randbytes(length)
        frame = message + zlib.crc32(message).to_bytes(4, "little")
        if role == "append":
            yield message, (frame, False)
        else:
            yield frame, (message, False)
            yield frame[:-1] + bytes([frame[-1] ^ 1]), (message, True)


def _bursts(packets: list[bytes], lanes: int) -> Iterator[Burst]:
    yield RESET
    for packet in packets:
        yield Burst({"m_axis_tready": 1})  # the checker loses a beat that comes with no gap
        for at in range(0, len(packet), lanes):
            part, last = packet[at : at + lanes], at + lanes >= len(packet)
            beat = {"s_axis_tdata": int.from_bytes(part, "little"), "s_axis_tlast": last}
            beat["s_axis_last_be"] = last << len(part) - 1
            yield Burst(beat | {"s_axis_tvalid": 1, "m_axis_tready": 1})
    yield Burst({"m_axis_tready": 1}, 16)


def _check(role: str, lanes: int, play: Player) -> None:
    sent, expected = zip(*_traffic(role, lanes), strict=True)
    received, data = list[Packet](), b""
    for sample in play(_bursts(list(sent), lanes)):
        word = known(sample, "m_axis_tdata").to_bytes(lanes, "little")
        if not known(sample, "m_axis_tlast"):
            data += word
            continue
        # At 8 bits the inserter leaves `last_be` low.
        data += word[: known(sample, "m_axis_last_be").bit_length() or lanes]
        received.append((data, role == "check" and bool(known(sample, "m_axis_error"))))
        data = b""
    if received != list(expected):
        raise MismatchError("its packets disagree with zlib")


def liteeth_role(role: str, width: int) -> Subject:
    """`last_be` marks the last byte's lane. The checker's `error` input is tied low."""
    from liteeth.common import eth_phy_description
    from liteeth.mac.crc import LiteEthMACCRC32Checker, LiteEthMACCRC32Inserter
    from migen import ClockDomain
    from migen.fhdl.verilog import convert

    make = LiteEthMACCRC32Inserter if role == "append" else LiteEthMACCRC32Checker
    core = make(eth_phy_description(width))
    core.clock_domains.cd_sys = domain = ClockDomain("sys")
    fields = {"tdata": "data", "last_be": "last_be", "tlast": "last", "tvalid": "valid"}
    inputs = {f"s_axis_{port}": getattr(core.sink, name) for port, name in fields.items()}
    inputs |= {"m_axis_tready": core.source.ready, "rst": domain.rst}
    outputs = {f"m_axis_{port}": getattr(core.source, name) for port, name in fields.items()}
    outputs["s_axis_tready"] = core.sink.ready
    if role == "check":
        outputs["m_axis_error"] = core.source.error
    pins = inputs | outputs | {"clk": domain.clk}
    for name, pin in pins.items():
        pin.name_override = name
    text = str(convert(core, set(pins.values()), name="peer"))
    taken, given = ({name: len(pin) for name, pin in side.items()} for side in (inputs, outputs))
    return Subject(Design(text, "peer", taken, given), partial(_check, role, width // 8), 0)
