"""Internet checksums that others worked out: in real captures, by scapy, and by hand."""

from random import Random
from typing import NamedTuple

from real_data import ethernet_frames, read_json

# Where one's complement goes wrong: its two zeros, carries that carry again, and odd lengths.
EDGES = {
    bytes.fromhex(message): value
    for message, value in {
        "": 0xFFFF,
        "00": 0xFFFF,
        "00" * 40: 0xFFFF,
        "ff": 0x00FF,
        "ffff": 0x0000,
        "ff" * 40: 0x0000,
        "ff" * 41: 0x00FF,
        "1234 edcb": 0x0000,
        "00ff ff": 0x0000,
        "8000 8000": 0xFFFE,
        "ffff 0001": 0xFFFE,
        "ffff ffff 0001": 0xFFFE,
        "ffff ffff ffff 0001": 0xFFFE,
        "ffff ffff ffff 0100": 0xFEFF,
        "fffe 0001" + "0000" * 9: 0x0000,
        "0001 f203 f4f5 f6f7": 0x220D,  # RFC 1071, section 3
    }.items()
}

# IP protocol numbers: the name, and where the checksum is.
_TRANSPORTS = {1: ("ICMP", 2), 6: ("TCP", 16), 17: ("UDP", 6), 58: ("ICMPv6", 2)}


class Field(NamedTuple):
    """A header, with any payload, as it was `sent`. Its checksum is `at` that offset."""

    protocol: str
    sent: bytes
    at: int
    pseudo_header: bytes = b""

    @property
    def value(self):
        return int.from_bytes(self.sent[self.at : self.at + 2], "big")

    @property
    def zeroed(self):
        return self.sent[: self.at] + bytes(2) + self.sent[self.at + 2 :]


def _fields(packet):
    if packet[0] >> 4 == 4:
        size = 4 * (packet[0] & 15)
        yield Field("IPv4", packet[:size], 10)
        number, addresses = packet[9], packet[12:20]
        segment = packet[size : int.from_bytes(packet[2:4], "big")]
    else:
        number, addresses, segment = packet[6], packet[8:40], packet[40:]
    protocol, at = _TRANSPORTS[number]
    pseudo_header = addresses + bytes([0, number]) + len(segment).to_bytes(2, "big")
    yield Field(protocol, segment, at, b"" if protocol == "ICMP" else pseudo_header)


def captured_checksums(vectors):
    packets = [f.data[14:] for f in ethernet_frames(vectors) if f.data[12:14] == b"\x08\x00"]
    fields = [field for packet in packets for field in _fields(packet)]
    assert {field.protocol for field in fields} == {"IPv4", "ICMP"}
    return fields


def scapy_checksums(count):
    """Those of `count` seeded packets: TCP, UDP and ICMP, over IPv4 and IPv6. None is sent."""
    from scapy.layers.inet import ICMP, IP, TCP, UDP
    from scapy.layers.inet6 import ICMPv6EchoRequest, IPv6

    random, fields = Random(1071), []
    for number in range(count):
        ports = {"sport": random.getrandbits(16), "dport": random.getrandbits(16)}
        if number % 2:
            ends = (f"2001:db8::{random.getrandbits(16):x}" for _ in range(2))
            network, echo = IPv6(src=next(ends), dst=next(ends)), ICMPv6EchoRequest()
        else:
            ends = (f"192.0.2.{random.getrandbits(8)}" for _ in range(2))
            network, echo = IP(src=next(ends), dst=next(ends), id=random.getrandbits(16)), ICMP()
        transport = (TCP(**ports, seq=random.getrandbits(32)), UDP(**ports), echo)[number % 3]
        fields += _fields(bytes(network / transport / random.randbytes(random.randrange(60))))
    return fields


def reported_values(vectors):
    """Algorithm, message and value, from public questions."""
    values = read_json(vectors, "reported_frames.json")["values"]
    assert len(values) >= 5
    return [(v["algorithm"], bytes.fromhex(v["hex"]), int(v["expected"], 16)) for v in values]
