import hashlib
import struct
import subprocess
import zlib
from array import array
from itertools import pairwise
from random import Random

import pytest
from real_data import read_json

from hashfab.golden import checksum, format_value, new
from hashfab.golden.catalogue import ALGORITHMS, CRCS, lookup
from hashfab.golden.errors import InputError
from hashfab.golden.fletcher import Fletcher
from hashfab.golden.fnv import Fnv
from hashfab.golden.tiger import s_boxes

ONE_OF_EACH = ["crc-12/umts", "crc-32", *(other.name for other in ALGORITHMS[len(CRCS) :])]


def in_random_pieces(name, data, random):
    cuts = sorted(random.randint(0, len(data)) for _ in range(4))
    model = new(name)
    for start, end in pairwise([0, *cuts, len(data)]):
        model.update(data[start:end])
        model.digest()
    return model.value


def from_hashlib(name):
    return lambda data: int(hashlib.new(name, data).hexdigest(), 16)


def from_cksum(data):
    return int(subprocess.check_output(["cksum"], input=data).split()[0])


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        *((name, from_hashlib(name)) for name in ("md5", "sha1", "sha256")),
        ("crc-32", zlib.crc32),
        ("adler-32", zlib.adler32),
        ("posix-cksum", from_cksum),
    ],
)
def test_other_implementations_agree_on_input_cut_at_random(name, peer):
    random = Random(1)
    edges = [0, 1, 55, 56, 63, 64, 65, 119, 120, 128, 255, 256, 66_000]
    for length in edges + random.sample(range(1000), 15):
        data = random.randbytes(length)
        assert in_random_pieces(name, data, random) == peer(data), length


@pytest.mark.parametrize(
    ("name", "data", "value"),
    [
        ("fletcher-16", b"abcde", 0xC8F0),
        ("fletcher-32", b"abcde", 0xF04FC729),
        ("fletcher-64", b"abcde", 0xC8C6C527646362C6),
        ("fletcher-32-bytes", b"abcde", 0x05C301EF),
        ("adler-32", b"Wikipedia", 0x11E60398),
        ("posix-cksum", b"123456789", 930766865),
        ("fnv1-32", b"a", 0x050C5D7E),
        ("fnv1a-32", b"a", 0xE40C292C),
        ("fnv1-64", b"a", 0xAF63BD4C8601B7BE),
        ("fnv1a-64", b"a", 0xAF63DC4C8601EC8C),
        ("tiger", b"", 0x3293AC630C13F0245F92BBB1766E16167A4E58492DDE73F3),
        ("tiger", b"abc", 0x2AAB1484E8C158F2BFB8C5FF41B57A525129131C957B5F93),
    ],
)
def test_published_values(name, data, value):
    assert checksum(name, data) == value


def test_adler_with_both_sums_started_at_one_is_not_the_standard():
    # A second sum that starts at 1 stays 1 too high.
    assert Fletcher("adler-32", b"Wikipedia", resume=0x00010001).value == 0x11E70398
    assert checksum("adler-32", b"") == 0x00000001


def test_tigers_generated_boxes_are_the_published_ones():
    packed = b"".join(struct.pack("<256Q", *box) for box in s_boxes())
    assert s_boxes()[0][0] == 0x02AAB17CF7E90C5E
    assert hashlib.sha256(packed).hexdigest() == (
        "364d73427379144b709fb0565ba1536c2c32ef9b02ab6201b1aefc30857372ea"
    )


def test_fnv_vectors(vectors):
    entries = read_json(vectors, "fnv.json")["vectors"]
    assert len(entries) == 203
    for entry in entries:
        for name in ("fnv1_32", "fnv1a_32", "fnv1_64", "fnv1a_64"):
            assert checksum(name, bytes.fromhex(entry["hex"])) == int(entry[name], 16)


def test_fnv_128_vectors(vectors):
    entries = read_json(vectors, "fnv.json")["vectors_128"]
    cases = [(name, e) for e in entries for name in ("fnv1_128", "fnv1a_128") if name in e]
    assert len(cases) > 7
    for name, entry in cases:
        assert checksum(name, bytes.fromhex(entry["hex"])) == int(entry[name], 16)


@pytest.mark.parametrize("width", [32, 64, 128, 256, 512, 1024])
def test_fnvs_constants_follow_from_their_definitions(width):
    """The prime's top bit is placed by rule, and the basis is the FNV-0 of Noll's signature."""
    fnv1, fnv1a = lookup(f"fnv1-{width}"), lookup(f"fnv1a-{width}")
    assert (fnv1a.prime, fnv1a.basis) == (fnv1.prime, fnv1.basis)
    assert fnv1.prime >> 8 << 8 == 256 ** ((5 + width) // 12) + 256
    assert pow(2, fnv1.prime - 1, fnv1.prime) == 1
    assert Fnv(fnv1, b"chongo <Landon Curt Noll> /\\../\\", resume=0).value == fnv1.basis


@pytest.mark.parametrize("name", ["fletcher16", "fletcher32", "fletcher64", "adler32"])
def test_fletcher_and_adler_vectors(vectors, name):
    entries = read_json(vectors, "fletcher_adler.json")[name]
    assert entries
    for entry in entries:
        resume = int(entry["init"], 16) if "init" in entry else None
        model = Fletcher(name, bytes.fromhex(entry["hex"]), resume=resume)
        assert model.value == int(entry["value"], 16)


def test_tiger_vectors(vectors):
    listed = read_json(vectors, "tiger.json")
    cases = [(bytes.fromhex(e["hex"]) * e.get("repeat", 1), e["digest"]) for e in listed["tiger"]]
    cases += [((1 << 511 - i).to_bytes(64), d) for i, d in enumerate(listed["nessie_one_bit"])]
    cases += [(bytes(range(n)), digest) for n, digest in enumerate(listed["counting_tiger"])]
    assert len(cases) == 16 + 512 + 129
    for data, digest in cases:
        assert new("tiger", data).hexdigest() == digest


@pytest.mark.parametrize("name", ONE_OF_EACH)
class TestInterface:
    def test_cuts_do_not_matter(self, name):
        random = Random(2)
        for length in range(0, 150, 7):
            data = random.randbytes(length)
            assert in_random_pieces(name, data, random) == checksum(name, data)

    def test_a_copy_is_independent(self, name):
        model = new(name, b"123")
        twin = model.copy()
        twin.update(b"456789")
        assert (model.value, twin.value) == (checksum(name, b"123"), model.algorithm.check)

    def test_the_forms_of_the_result_agree(self, name):
        model = new(name, b"123456789")
        assert len(model.digest()) == model.digest_size
        assert model.hexdigest() == model.digest().hex()
        assert int(model.hexdigest(), 16) == model.value

    def test_any_buffer_is_taken_as_its_bytes(self, name):
        words = array("H", range(9))
        for buffer in (words, memoryview(words), bytearray(words)):
            assert checksum(name, buffer) == checksum(name, words.tobytes())

    @pytest.mark.parametrize("wrong", ["text", "", 5, None])
    def test_other_types_are_refused_and_change_nothing(self, name, wrong):
        model = new(name, b"123456789")
        with pytest.raises(TypeError, match=f"must be bytes, not {type(wrong).__name__}"):
            model.update(wrong)
        assert model.value == model.algorithm.check


def test_fnv_resumes():
    assert Fnv("fnv1a-32", b"bar", resume=checksum("fnv1a-32", b"foo")).value == 0xBF9CF968


@pytest.mark.parametrize("model", [Fnv, Fletcher])
def test_a_model_refuses_another_kind_of_algorithm(model):
    with pytest.raises(InputError, match="md5 is not a"):
        model("md5")


def test_values_are_padded_to_the_width():
    assert [format_value(name, 10) for name in ("crc-5/usb", "crc-12/umts")] == ["0a", "00a"]
