import subprocess
import sys
import warnings
from dataclasses import replace
from random import Random

import pytest
from real_data import read_json

from hashfab.golden import checksum
from hashfab.golden.catalogue import ALGORITHMS, CRCS, lookup, lookup_crc, search
from hashfab.golden.crc import residue
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import CrcAlgorithm

pytestmark = pytest.mark.filterwarnings("error")


def test_every_algorithm_gives_its_check_value():
    assert len(set(CRCS)) == 113
    assert len(ALGORITHMS) == 113 + 28
    for algorithm in ALGORITHMS:
        assert checksum(algorithm.name, b"123456789") == algorithm.check, algorithm.name


def test_no_two_names_collide_without_case_and_punctuation():
    warnings.filterwarnings("ignore", ".* is ambiguous")
    for algorithm in ALGORITHMS:
        for name in (algorithm.name, *getattr(algorithm, "aliases", ())):
            assert lookup(name.swapcase().replace("-", "_").replace("/", " ")) is algorithm


def test_the_catalogue_is_the_published_one(vectors):
    published = read_json(vectors, "crc_catalogue.json")["algorithms"]
    assert [entry["name"] for entry in published] == [crc.name for crc in CRCS]
    for entry, crc in zip(published, CRCS, strict=True):
        keys = ("width", "poly", "init", "refin", "refout", "xorout", "check", "residue")
        line = " ".join(f"{key}={entry[key]}" for key in keys)
        assert lookup(f'{line} name="{entry["name"]}"') is crc
        assert residue(crc) == int(entry["residue"], 16)
        assert set(entry["aliases"]) <= set(crc.aliases)


@pytest.mark.parametrize(
    ("alias", "name", "poly", "check"),
    [
        ("crc-16-ansi", "CRC-16/ARC", 0x8005, 0xBB3D),
        ("crc-32-ieee", "CRC-32/ISO-HDLC", 0x04C11DB7, 0xCBF43926),
    ],
)
def test_the_two_named_crcs(alias, name, poly, check):
    assert (lookup(alias).name, lookup(alias).poly) == (name, poly)
    assert checksum(alias, b"123456789") == check


@pytest.mark.parametrize("name", ["CCITT", "crc-ccitt", "CRC-16-CCITT"])
def test_ccitt_says_which_was_taken_and_names_the_others(name):
    with pytest.warns(UserWarning, match="took CRC-16/KERMIT.*IBM-3740.*XMODEM.*IBM-SDLC"):
        assert lookup(name).name == "CRC-16/KERMIT"


def test_cksum_points_to_the_command_of_that_name():
    with pytest.warns(UserWarning, match="posix-cksum"):
        assert lookup("cksum").name == "CRC-32/CKSUM"


@pytest.mark.parametrize(
    ("typed", "suggested"),
    [("crc-16/modbsu", "CRC-16/MODBUS"), ("adler", "adler-32"), ("castagnoli", "CASTAGNOLI")],
)
def test_unknown_names_suggest_near_ones(typed, suggested):
    with pytest.raises(InputError, match=f"unknown algorithm.*did you mean [^,]*{suggested}"):
        lookup(typed)


def test_lookup_refuses_what_it_cannot_use():
    with pytest.raises(InputError, match="md5 is not a catalogue-style CRC"):
        lookup_crc("md5")
    with pytest.raises(InputError, match="expected an algorithm or its name"):
        lookup(32)


def test_search_takes_parts_and_patterns():
    assert [found.name for found in search("Modbus")] == ["CRC-16/MODBUS"]
    assert [found.name for found in search("fnv*-64")] == ["fnv1-64", "fnv1a-64"]


def test_a_custom_crc_is_named_by_a_line_that_reads_back():
    crc = CrcAlgorithm(width=11, poly=0x307, init=5, refin=True)
    assert crc.name == "width=11 poly=0x307 init=0x005 refin=true refout=false xorout=0x000"
    assert lookup(crc.name) == crc
    assert len({crc, lookup(crc.line)}) == 1


def test_a_changed_copy_loses_its_name_and_check():
    for original in lookup("crc-32"), lookup("width=8 poly=0x07 init=1 check=0x8d"):
        changed = lookup(replace(original, init=2))
        assert (changed.name, changed.check, changed.init) == (changed.line, None, 2)


def test_a_line_may_be_loose():
    assert lookup("poly = 0x18005, WIDTH=16, refin=True").name == "CRC-16/ARC"


def test_a_reversed_polynomial_that_cannot_be_meant_is_turned_round():
    with pytest.warns(UserWarning, match="0x04c11db7 written reversed; using 0x04c11db7"):
        assert lookup("width=32 poly=0xEDB88320").poly == 0x04C11DB7


def test_a_reversed_polynomial_that_may_be_meant_stands():
    with pytest.warns(UserWarning, match="0x8005 written reversed; using 0xa001"):
        assert lookup("width=16 poly=0xA001").poly == 0xA001


def test_hex_without_its_prefix_draws_a_warning():
    with pytest.warns(UserWarning, match="read as decimal; write 0x1021"):
        assert lookup("width=16 poly=1021").poly == 1021


def test_an_augmented_init_is_converted_and_says_to_what():
    with pytest.warns(UserWarning, match="init=0xffff in the augmented form is init=0x1d0f"):
        assert (
            lookup("width=16 poly=0x1021 init=0xffff augmented=true").name == "CRC-16/SPI-FUJITSU"
        )
    assert lookup("width=16 poly=0x1021 init=0xffff augmented=false").name == "CRC-16/IBM-3740"
    assert lookup("width=16 poly=0x1021 augmented=true").name == "CRC-16/XMODEM"


@pytest.mark.parametrize("width", [1, 4, 7, 16, 33])
@pytest.mark.parametrize("reflected", [False, True])
def test_an_augmented_crc_is_the_division_with_zeros_appended(width, reflected):
    random, order = Random(width), -1 if reflected else 1
    poly, init, data = random.getrandbits(width) | 1, random.getrandbits(width), random.randbytes(5)
    register = init
    for bit in "".join(f"{byte:08b}"[::order] for byte in data) + "0" * width:
        register = register << 1 | int(bit)
        register ^= (1 << width | poly) * (register >> width)
    flags = {"refin": reflected, "refout": reflected, "augmented": True}
    crc = CrcAlgorithm(width=width, poly=poly, init=init, **flags)
    assert checksum(crc, data) == int(f"{register:0{width}b}"[::order], 2)
    assert replace(crc) == crc  # a copy is not converted again


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("width=0 poly=1", "width must be 1 to 128"),
        ("width=129 poly=1", "width must be 1 to 128"),
        ("width=99999999999999 poly=1", "width must be 1 to 128"),
        ("width=8 poly=0x1021", "poly 0x1021 is too wide"),
        ("width=8 poly=0x06", "lacks its constant term"),
        ("width=8 poly=0x100", "lacks its constant term"),
        ("width=8 poly=7 init=0x100", "init 0x100 is too wide"),
        ("width=8 poly=7 xorout=-1", "xorout must not be negative"),
        ("width=8 poly=1d", "poly must be a number, with 0x"),
        ("width=8 poly=7 refin=maybe", "refin must be true or false"),
        ("width=8 poly=7 augmented=yes", "augmented must be true or false"),
        ("width=8 poly=7 seed=1", "unknown CRC parameter 'seed'"),
        ("width=8 poly=7 poly=7", "poly is given twice"),
        ("width=8", "needs poly="),
        ("width=8 poly=7 refin", "cannot read 'refin'"),
        ("width=8 poly=7 check=0xf5", "CRC-8/SMBUS, whose check is 0xf4"),
        ("width=8 poly=7 init=1 check=0", "these parameters give check=0x8d"),
    ],
)
def test_bad_lines_name_the_cause(line, message):
    with pytest.raises(InputError, match=message):
        checksum(line, b"")


@pytest.mark.parametrize("wrong", [{"width": 8.0}, {"poly": "7"}, {"init": True}, {"refin": "no"}])
def test_parameters_of_the_wrong_type_are_refused(wrong):
    with pytest.raises(InputError, match=f"{next(iter(wrong))} must be"):
        CrcAlgorithm(**{"width": 8, "poly": 7, **wrong})


def test_the_models_need_only_the_standard_library():
    script = """
import importlib, pkgutil, sys
before = set(sys.modules)
import hashfab.golden as golden
for module in pkgutil.iter_modules(golden.__path__, "hashfab.golden."):
    importlib.import_module(module.name)
print(*{name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.split() == ["hashfab"]
