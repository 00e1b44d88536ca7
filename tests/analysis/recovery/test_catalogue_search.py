import zlib
from random import Random

import pytest
from crccheck.crc import ALLCRCCLASSES, Crc8GsmA, Crc16Lj1200, Crc16Xmodem, Crc32Mpeg2
from real_data import ethernet_frames, modbus_frames, png_chunks, png_zlib_streams

from hashfab.analysis import Framing, identify
from hashfab.golden import CrcAlgorithm
from hashfab.golden.catalogue import CRCS
from hashfab.golden.errors import InputError

MESSAGES = [Random(size).randbytes(size) for size in (8, 16, 24, 32, 40)]


def verdict(frames, **options):
    found = identify(frames, **options)
    assert found.conclusive
    return found.matches[0].algorithm.name, found.matches[0].framing


def reversed_words(data, size):
    return b"".join(data[at : at + size][::-1] for at in range(0, len(data), size))


@pytest.mark.parametrize(
    ("samples", "name", "trailer"),
    [
        (modbus_frames, "CRC-16/MODBUS", "little"),
        (ethernet_frames, "CRC-32/ISO-HDLC", "little"),
        (png_chunks, "CRC-32/ISO-HDLC", "big"),
        (png_zlib_streams, "adler-32", "big"),
    ],
)
def test_real_frames(vectors, samples, name, trailer):
    frames = [sample.frame for sample in samples(vectors) if sample.good]
    assert verdict(frames) == (name, Framing(trailer=trailer))


def test_damaged_frames_are_pointed_out(vectors):
    chunks = png_chunks(vectors)
    found = identify(chunk.frame for chunk in chunks)
    assert not found.matches
    assert found.nearest.algorithm.name == "CRC-32/ISO-HDLC"
    assert list(found.nearest.misfits) == [at for at, chunk in enumerate(chunks) if not chunk.good]


def _catalogue_cases():
    for number, peer in enumerate(ALLCRCCLASSES):
        marks = [pytest.mark.sweep] if number % 16 else []
        yield pytest.param(peer, id=peer.__name__, marks=marks)


@pytest.mark.parametrize("peer", list(_catalogue_cases()))
def test_frames_made_by_crccheck(peer):
    made = CrcAlgorithm(
        width=peer.width(),
        poly=peer.poly(),
        init=peer.initvalue(),
        refin=peer.reflect_input(),
        refout=peer.reflect_output(),
        xorout=peer.xor_output(),
    )
    frames = [message + peer.calcbytes(message, byteorder="big") for message in MESSAGES]
    fitting = [match.algorithm for match in identify(frames).matches]
    assert fitting == [made]


@pytest.mark.parametrize(
    ("order", "trailer"),
    [
        ((0, 1, 2, 3), "big"),
        ((3, 2, 1, 0), "little"),
        ((2, 3, 0, 1), "big-halves"),
        ((1, 0, 3, 2), "little-halves"),
    ],
)
def test_trailer_orders(order, trailer):
    frames = [m + bytes(zlib.crc32(m).to_bytes(4, "big")[at] for at in order) for m in MESSAGES]
    assert verdict(frames) == ("CRC-32/ISO-HDLC", Framing(trailer=trailer))


@pytest.mark.parametrize("size", [2, 4, 8])
def test_swapped_words(size):
    frames = [reversed_words(m, size) + Crc32Mpeg2.calcbytes(m) for m in MESSAGES]
    assert verdict(frames) == ("CRC-32/MPEG-2", Framing(word_bytes=size))


def test_skipped_bytes():
    frames = [b"\x55" * 7 + b"\xd5" + m + zlib.crc32(m).to_bytes(4, "little") for m in MESSAGES]
    assert identify(frames).matches[0].algorithm not in CRCS
    assert verdict(frames, max_skip=8) == ("CRC-32/ISO-HDLC", Framing(trailer="little", skip=8))


def test_leading_zeros_that_make_no_difference_are_not_called_skipped():
    frames = [b"\0\0" + m + Crc16Xmodem.calcbytes(m) for m in MESSAGES]
    assert verdict(frames) == ("CRC-16/XMODEM", Framing())


def test_a_factor_of_the_polynomial_is_no_rival():
    frames = [m + Crc16Lj1200.calcbytes(m) for m in MESSAGES]
    assert all(Crc8GsmA.calc(frame[:-1]) == frame[-1] for frame in frames)
    assert verdict(frames) == ("CRC-16/LJ1200", Framing())


def test_sd_card_commands():
    # CMD0, CMD8, CMD9 and CMD55: seven bits of CRC, then a stop bit.
    frames = map(bytes.fromhex, ["400000000095", "48000001aa87", "4900000000af", "770000000065"])
    assert verdict(frames) == ("CRC-7/MMC", Framing(left_aligned=True))


def test_repeats_and_zeros_are_no_evidence():
    frame = bytes.fromhex("01037d6800025dbb")
    assert identify([frame] * 20) == identify([frame])
    zeros = identify([bytes(size) for size in range(8, 20)])
    assert zeros.matches
    assert not any(match.significant for match in zeros.matches)


def test_a_trailer_that_reads_the_same_both_ways_does_not_settle_its_order():
    messages = (number.to_bytes(3, "big") for number in range(1, 1 << 16))
    framed = (message + Crc16Xmodem.calcbytes(message) for message in messages)
    mirrored = (frame for frame in framed if frame[-1] == frame[-2])
    found = identify([next(mirrored) for _ in range(3)])
    assert not found.conclusive
    fitting = {m.framing.trailer for m in found.matches if m.algorithm.name == "CRC-16/XMODEM"}
    assert fitting == {"big", "little"}


@pytest.mark.parametrize("frames", [b"\x01\x02\x03", "010203", ["010203"], [], [b"ab", b"a"]])
def test_bad_frames(frames):
    with pytest.raises(InputError):
        identify(frames)
