"""CRCs that no catalogue has. crccheck makes the frames, and says what unseen ones hold."""

import zlib
from random import Random

import pytest
from crccheck.crc import Crc, Crc16Xmodem
from devices import Device

from hashfab.analysis import Framing, identify
from hashfab.golden import checksum, lookup
from hashfab.golden.errors import InputError


def swept(*values):
    return pytest.param(*values, marks=pytest.mark.sweep)


def predicts(match, frames):
    """As a user would: from the printed line, `covers` and `field`."""
    values = (int.from_bytes(frame[match.field], match.framing.trailer) for frame in frames)
    return [checksum(match.algorithm.name, frame[match.covers]) for frame in frames] == [*values]


def best(frames, **options):
    found = identify(frames, **options)
    assert found.conclusive
    return found.matches[0]


@pytest.mark.parametrize("width", [w if w in (3, 13, 32, 64) else swept(w) for w in range(3, 65)])
def test_eight_frames_are_enough_at_every_width(width):
    device = Device(width)
    found = identify(device.frames())
    # By a 1 in 128 accident, these frames of 23 bits and a zero fit a 24-bit CRC just as well.
    assert found.conclusive == (width != 23)
    match = found.matches[width == 23]
    assert (match.algorithm.width, match.algorithm.poly) == (width, device.poly)
    assert predicts(match, device.frames(20))


@pytest.mark.parametrize("width", [16, swept(8), swept(21), swept(48)])
@pytest.mark.parametrize("layout", ["fm", "mf~", "mf?", "m~f", *map(swept, ["mf~~", "f?m", "fm?"])])
def test_the_field_is_found_wherever_it_is(width, layout):
    device = Device(width, layout=layout, header=1)
    match = best(device.frames())
    assert (match.algorithm.poly, match.framing.leading) == (device.poly, layout[0] == "f")
    assert match.framing.closing == len(layout) - len(layout.rstrip("~?"))
    assert predicts(match, device.frames(20))


@pytest.mark.parametrize("width", [24, swept(8), swept(12)])
def test_input_and_output_reflected_differently(width):
    device = Device(width, crossed=True)
    assert predicts(best(device.frames()), device.frames(20))


def test_no_two_frames_of_one_length():
    device = Device(32, header=2)
    frames = []
    for size in 5, 8, 13, 14, 21, 30, 37:
        device.lengths = [size]
        frames.append(device.frame())
    device.lengths = range(50)
    assert predicts(best(frames), device.frames(20))


def serial_frame(random, poly, width, bits, spare, reflected):
    """`bits` random bits, their remainder by long division, and `spare` zeros."""
    message = random.getrandbits(bits)
    left = (message ^ 5 << bits - 3) << width  # 5 is the top of init
    for place in reversed(range(bits)):
        left ^= (poly << place) * (left >> place + width & 1)
    wire = f"{message:0{bits}b}{left:0{width}b}" + "0" * spare
    step = -1 if reflected else 1
    return bytes(int(wire[at : at + 8][::step], 2) for at in range(0, len(wire), 8))


@pytest.mark.parametrize(
    ("poly", "bits", "spare", "reflected"),
    [
        (0x3A9B, 43, 0, False),
        (0x3A9B, 43, 0, True),
        (0x1A7, 36, 4, False),
        swept(0x6D, 23, 3, True),
    ],
)
def test_a_crc_that_shares_a_byte_with_its_message(poly, bits, spare, reflected):
    random, width = Random(poly), poly.bit_length() - 1
    frames = [
        random.randbytes(1) + serial_frame(random, poly, width, bits, spare, reflected)
        for _ in range(12)
    ]
    match = best(frames)
    assert match.algorithm.poly | 1 << match.algorithm.width == poly
    trailer = "little" if reflected else "big"
    assert match.framing == Framing(trailer=trailer, skip=1, packed=True, spare_bits=spare)
    assert match.covers is match.field is None


@pytest.mark.parametrize(
    ("count", "damaged"), [swept(5, (1,)), (8, (0,)), swept(8, (7,)), (100, (0, 5, 41, 98))]
)
def test_damaged_frames_are_named(count, damaged):
    device = Device(32, count, header=1)
    frames = device.frames(count)
    for place in damaged:
        frames[place] = frames[place][:2] + bytes([frames[place][2] ^ 0x10]) + frames[place][3:]
    found = identify(frames)
    assert (found.matches, found.nearest.misfits) == ((), damaged)
    assert predicts(found.nearest, device.frames(20))


def test_damage_that_a_factor_of_the_generator_misses_is_still_damage():
    random = Random(0)
    # (x^3 + x + 1)(x^13 + x^4 + x^3 + x + 1), and an error that is its first factor.
    peer = Crc(16, (0x201B ^ 0x201B << 1 ^ 0x201B << 3) & 0xFFFF, 0x1234)
    frames = [m + peer.calcbytes(m) for m in (random.randbytes(9) for _ in range(20))]
    frames[6] = bytes([frames[6][0] ^ 0b1011]) + frames[6][1:]
    nearest = identify(frames).nearest
    assert (nearest.algorithm.width, nearest.misfits) == (16, (6,))


def test_a_frame_cut_short_is_not_explained_by_an_odd_xorout():
    random, peer = Random(0), Crc(16, 0x2F15, 0xFFFF)
    frames = [m + peer.calcbytes(m) for m in (random.randbytes(9) for _ in range(8))]
    frames[2] = frames[2][:7]
    nearest = identify(frames).nearest
    assert (nearest.algorithm, nearest.misfits) == (
        lookup("width=16 poly=0x2f15 init=0xffff"),
        (2,),
    )


def test_frames_with_no_payload():
    device = Device(16, header=1, lengths=[0, 0, 3, 8])
    frames = device.frames(12)
    assert 3 in map(len, frames)
    assert predicts(best(frames), device.frames(20))


def test_one_rare_frame_among_many_decides_the_header():
    random, peer = Random(0), Crc(16, 0x2F15, 0x1234)
    frames = [b"\xaa" + m + peer.calcbytes(m) for m in (random.randbytes(6) for _ in range(200))]
    frames[100] = b"\x55" + frames[100][1:]
    assert best(frames).framing == Framing(skip=1)


@pytest.mark.parametrize(
    ("line", "field"),
    [
        ("sum-8 xorout=0x55", lambda m: [sum(m) % 256 ^ 0x55]),
        ("sum-8 addout=0x21", lambda m: [(sum(m) + 0x21) % 256]),
        ("sum-8 xorout=0xff", lambda m: [~sum(m) % 256]),
        ("lrc-8", lambda m: [-sum(m) % 256]),
        ("xor-8 xorout=0x3c", lambda m: [m[0] ^ m[1] ^ m[2] ^ m[3] ^ m[4] ^ m[5] ^ 0x3C]),
        ("internet", lambda m: (0xFFFF - int.from_bytes(m) % 0xFFFF).to_bytes(2)),
        ("ubx", lambda m: [sum(m) % 256, sum(b * (6 - at) for at, b in enumerate(m)) % 256]),
    ],
)
def test_sums(line, field):
    random = Random(line)
    messages = [random.randbytes(6) for _ in range(10)]
    match = best([random.randbytes(1) + m + bytes(field(m)) for m in messages])
    assert (match.algorithm.name, match.covers.start, match.field.stop) == (line, 1, None)


def test_a_sum_that_fits_at_either_end_is_put_at_the_end():
    messages = [Random(seed).randbytes(5) for seed in range(40)]
    frames = [m + bytes([-sum(m) % 256]) for m in messages if sum(m) % 2][:8]
    match = best(frames)
    assert (match.algorithm.name, match.framing) == ("lrc-8", Framing())
    assert [other.framing.leading for other in match.equivalents] == [True]


def test_one_length_leaves_the_constants_open_and_the_named_frame_settles_them():
    random, peer = Random(0), Crc(16, 0x2F13, 0x1234, False, False, 0x4321)
    frames = [m + peer.calcbytes(m) for m in (random.randbytes(6) for _ in range(8))]
    match = best(frames)
    assert (match.algorithm.xorout, match.settled_by) == (0, "a frame of 9 bytes")
    assert match.equivalents
    assert all(predicts(other, frames) for other in match.equivalents)
    settled = best([*frames, b"7 bytes" + peer.calcbytes(b"7 bytes")])
    assert (settled.algorithm.init, settled.algorithm.xorout) == (0x1234, 0x4321)
    assert (settled.equivalents, settled.settled_by) == ((), None)


def test_two_forms_that_no_frame_can_tell_apart():
    random, peer = Random(0), Crc(16, 0x1021, 0x1234)
    match = best([m + peer.calcbytes(m) for m in map(random.randbytes, range(3, 11))])
    (other,) = match.equivalents
    assert (match.algorithm.init, match.algorithm.xorout, match.settled_by) == (0x1234, 0, None)
    assert other.algorithm != match.algorithm
    assert checksum(other.algorithm, b"any other message") == peer.calc(b"any other message")


def test_frames_that_differ_only_in_their_header_count_once():
    frames = [bytes([header]) + b"abc" + Crc16Xmodem.calcbytes(b"abc") for header in b"h3@dErs!"]
    found = identify(frames)
    assert "CRC-16/XMODEM" in [match.algorithm.name for match in found.matches]
    assert not any(match.significant or match.export_arguments for match in found.matches)


@pytest.mark.sweep
def test_long_frames_meet_the_catalogue_and_are_then_refused():
    messages = [Random(seed).randbytes(5000) for seed in range(4)]
    frames = [m + zlib.crc32(m).to_bytes(4, "little") for m in messages]
    assert best(frames).algorithm.name == "CRC-32/ISO-HDLC"
    with pytest.raises(InputError, match="frames of at most 4096 bytes"):
        identify(messages)


def test_huge_frames_are_refused():
    with pytest.raises(InputError, match="the limit is 1048576"):
        identify([bytes(2**20 + 1)])
