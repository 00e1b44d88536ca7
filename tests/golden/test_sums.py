"""The Internet checksum, the byte sums, UBX and HDF5's Fletcher, against other people's values."""

from random import Random

import pytest
from internet_packets import EDGES, captured_checksums, reported_values, scapy_checksums
from scapy.utils import checksum as scapy_checksum

from hashfab.golden import checksum, new
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import SumAlgorithm
from hashfab.golden.sums import Sum, incremental_update


def lopsided(random, length):
    """Mostly zeros and ones, so that sums often land on a multiple of 0xFFFF."""
    return bytes(
        random.choices([0, 0xFF, 1, 0xFE, random.randrange(256)], [4, 8, 1, 1, 1], k=length)
    )


@pytest.mark.filterwarnings("ignore:.*augmented form")
def test_reported_values(vectors):
    for algorithm, message, value in reported_values(vectors):
        assert checksum(algorithm, message) == value, algorithm


@pytest.mark.parametrize(
    ("name", "message", "value"),
    [
        ("ip", "4500 0073 0000 4000 4011 0000 c0a8 0001 c0a8 00c7", 0xB861),  # an IPv4 header
        ("rfc1071", "0001 f203 f4f5 f6f7", 0x220D),
        ("lrc-8", "11 03 006b 0003", 0x7E),  # the Modbus ASCII request :1103006B00037E
        ("sum-8", "11 03 006b 0003", 0x82),
        ("xor-8", b"GPGLL,4916.45,N,12311.12,W,225444,A".hex(), 0x31),
        ("ubx", "0a 04 0000", 0x340E),  # the poll for MON-VER, which ends 0e 34
    ],
)
def test_published_values(name, message, value):
    assert checksum(name, bytes.fromhex(message)) == value


def test_edges_of_ones_complement():
    for message, value in {**EDGES, b"\xff" * 65536: 0, b"\xff" * 65535: 0x00FF}.items():
        assert checksum("internet", message) == value == scapy_checksum(message), message[:9].hex()


def check_internet(fields):
    for field in fields:
        seed = checksum("internet", field.pseudo_header)
        assert new("internet", field.zeroed, resume=seed).value == field.value, field.protocol
        assert checksum("internet", field.pseudo_header + field.sent) == 0, field.protocol


def test_captured_packets(vectors):
    check_internet(captured_checksums(vectors))


def test_scapy_agrees():
    fields = scapy_checksums(120)
    assert {field.protocol for field in fields} == {"IPv4", "ICMP", "ICMPv6", "TCP", "UDP"}
    check_internet(fields)


@pytest.mark.parametrize("name", ["internet", "sum-8", "lrc-8", "xor-8", "ubx", "fletcher-32-hdf5"])
def test_resuming_is_the_same_as_going_on(name):
    random = Random(3)
    for _ in range(300):
        head, tail = (
            lopsided(random, 2 * random.randrange(4)),
            lopsided(random, random.randrange(6)),
        )
        assert new(name, tail, resume=checksum(name, head)).value == checksum(name, head + tail)


def test_the_update_that_rfc_1141_got_wrong():
    """RFC 1624, section 4: the older equation gives 0xFFFF."""
    assert incremental_update(0xDD2F, 0x5555, 0x3285) == 0x0000


def test_an_update_is_the_same_as_summing_afresh():
    random = Random(1624)
    for _ in range(2000):
        before = lopsided(random, random.randint(1, 9))
        start, end = sorted(random.choices(range(len(before) + 1), k=2))
        field = lopsided(random, end - start)
        after = before[:start] + field + before[end:]
        updated = incremental_update(scapy_checksum(before), before[start:end], field, offset=start)
        if any(after):
            assert updated == scapy_checksum(after)
        else:
            assert updated in (0, 0xFFFF)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: incremental_update(0, b"ab", b"abc"), "as long, not 2 and 3 bytes"),
        (lambda: incremental_update(0x10000, 1, 2), "checksum must be"),
        (lambda: incremental_update(0, 1, 0x10000), "new must be"),
        (lambda: incremental_update(0, 1, 2, offset=-1), "offset must be"),
        (lambda: new("sum-8", resume=0x100), "sum-8"),
        (lambda: new("md5", resume=0), "md5 cannot go on from a value"),
        (lambda: Sum("ubx"), "ubx is not a plain sum"),
        (lambda: SumAlgorithm(name="x", width=16, operation="add", check=0), "not add of 16"),
    ],
)
def test_bad_arguments_name_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_numcodecs_agrees_with_hdf5s_fletcher():
    from numcodecs.fletcher32 import Fletcher32

    random = Random(5)
    messages = [lopsided(random, random.randint(1, 8)) for _ in range(500)]
    # HDF5 folds its sums every 360 words.
    for length in (719, 720, 721, 722, 1441, 70_001):
        messages += [b"\xff" * length, bytes(length), random.randbytes(length)]
    values = [int.from_bytes(Fletcher32().encode(message)[-4:], "little") for message in messages]
    assert [checksum("fletcher-32-hdf5", message) for message in messages] == values
    assert {0, 0xFFFFFFFF} <= set(values)
