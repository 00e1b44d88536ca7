"""A wide word's unused lanes are counted in blocks, and the count must meet the engine's value."""

from random import Random

import pytest

from hashfab.golden import checksum
from hashfab.rtl import ChecksumStream
from hashfab.sim import simulate_packets

# A parity word has the shortest engine there is, and so leaves the count the least time.
PARITY = "width=128 poly=1 init=0 refin=false refout=false xorout=0"


@pytest.mark.parametrize(
    ("crc", "lanes", "lut_size"),
    [
        ("crc-5/usb", 41, 4),
        pytest.param("crc-8/smbus", 33, 6, marks=pytest.mark.sweep),
        pytest.param("crc-8/smbus", 256, 4, marks=pytest.mark.sweep),
        pytest.param(PARITY, 41, 4, marks=pytest.mark.sweep),
    ],
)
def test_last_beats_of_many_lengths_back_to_back(crc, lanes, lut_size):
    random = Random(lanes)
    sizes = [0, 1, lanes - 1, lanes, lanes + 1, *random.sample(range(2 * lanes), 20)]
    packets = [random.randbytes(size) for size in sizes]
    core = ChecksumStream(crc, data_width=8 * lanes, arch="fast", lut_size=lut_size)
    values = [result.value for result in simulate_packets(core, packets)]
    assert values == [checksum(crc, packet) for packet in packets]
