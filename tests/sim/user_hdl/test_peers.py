"""`verify` on cores from other generators: as they come, and with one XOR term removed."""

import re
import zlib
from random import Random

import pytest
from amaranth.back import verilog
from amaranth.lib.crc import Algorithm, catalog
from user_cores import crcgen, edited, mismatch, save

from hashfab.sim import verify

sweep = pytest.mark.sweep


def without_a_term(text, seed):
    """crcgen's text less one term, and the words that should point to it."""
    random = Random(seed)
    equation = random.choice([line for line in text.splitlines() if re.search(r" (\^|xor) ", line)])
    term = random.choice(list(re.finditer(r" (?:\^|xor) (\w+).(\d+).", equation)))
    bit = re.search(r"\d+", equation)[0]
    shorter = equation[: term.start()] + equation[term.end() :]
    return edited(text, (equation, shorter)), f"crcOut[{bit}] lacks the term {term[1]}[{term[2]}]"


STEPS = [
    ("crc-32", "CRC-32", 8, {}),
    ("crc-16/xmodem", "CRC-16-CCITT", 16, {"byte_order": "big"}),
    ("crc-8/maxim-dow", "CRC-8-IBUTTON", 3, {}),
    pytest.param("crc-32", "CRC-32", 64, {}, marks=sweep),
    pytest.param("crc-64/ecma-182", "CRC-64-ECMA", 1, {}, marks=sweep),
    pytest.param("modbus", "CRC-16", 16, {}, marks=sweep),
]
# crcgen's own choice of direction for each name is not always the catalogue's.
LEFT = ("CRC-16-CCITT", "CRC-64-ECMA")


def step(language, name, width):
    polynomial = ["-P", "0x42f0e1eba9ea3693"] * (name == "CRC-64-ECMA")
    return crcgen(
        language, "-a", name, "-b", str(width), "-L" if name in LEFT else "-R", *polynomial
    )


@pytest.mark.parametrize("language", ["-m", "-V"], ids=["verilog", "vhdl"])
@pytest.mark.parametrize(("algorithm", "name", "width", "options"), STEPS)
def test_crcgen(tmp_path, language, algorithm, name, width, options):
    text = step(language, name, width)
    report = verify(algorithm, save(tmp_path, text), top="crc", **options)
    assert (report.role, report.data_width, report.mismatch) == ("step", width, None)

    faulty, cause = without_a_term(text, width)
    found = mismatch(algorithm, save(tmp_path, faulty), top="crc", **options)
    assert [text.lower() for text in found.causes] == [cause.lower()]


@sweep
@pytest.mark.parametrize("seed", range(20))
def test_crcgen_without_any_term(tmp_path, seed):
    faulty, cause = without_a_term(step("-m", "CRC-32", 16), seed)
    assert mismatch("crc-32", save(tmp_path, faulty)).causes == (cause,)


def test_a_step_that_shifts_the_other_way(tmp_path):
    found = mismatch("crc-32/bzip2", save(tmp_path, step("-m", "CRC-32", 8)))
    assert found.causes == (
        "matches with the input bits reflected and with the bits of crcIn and crcOut reflected",
        "this is the step of CRC-32/ISO-HDLC",
    )


def processor(algorithm, width, *, dropped=None):
    core = algorithm(data_width=width).create()
    if dropped:
        matrix = getattr(core, dropped)
        matrix[3][matrix[3].index(1)] = 0
    return core


def as_verilog(core):
    ports = [core.start, core.data, core.valid, core.crc, core.match_detected]
    return verilog.convert(core, ports=ports)


REFLECTED_INPUT = Algorithm(
    crc_width=8, polynomial=7, initial_crc=0, reflect_input=True, reflect_output=False, xor_output=0
)
PROCESSORS = [
    ("crc-32", catalog.CRC32_ISO_HDLC, 8, {}),
    ("crc-5/usb", catalog.CRC5_USB, 11, {}),
    pytest.param("crc-16/xmodem", catalog.CRC16_XMODEM, 16, {"byte_order": "big"}, marks=sweep),
    pytest.param("crc-12/umts", catalog.CRC12_UMTS, 4, {}, marks=sweep),
    pytest.param("crc-64/xz", catalog.CRC64_XZ, 32, {}, marks=sweep),
]


@pytest.mark.parametrize(("algorithm", "peer", "width", "options"), PROCESSORS)
def test_amaranth_lib_crc(algorithm, peer, width, options):
    report = verify(algorithm, processor(peer, width), empty=True, **options)
    assert (report.role, report.latency, report.start) == ("engine", 1, ("alone", "with-word"))
    assert report.ports["value"] == "crc"

    found = mismatch(algorithm, processor(peer, width, dropped="_matrix_g"), **options)
    assert found.bits == width


@pytest.mark.parametrize("dropped", [None, "_matrix_f", pytest.param("_matrix_g", marks=sweep)])
def test_amaranth_lib_crc_as_verilog(tmp_path, dropped):
    path = save(tmp_path, as_verilog(processor(catalog.CRC32_ISO_HDLC, 8, dropped=dropped)))
    if dropped is None:
        assert verify(catalog.CRC32_ISO_HDLC, path, start="both", latency=1).role == "engine"
        return
    found = mismatch("crc-32", path)
    assert found.bits == 8
    assert int(found.expected, 16) == zlib.crc32(bytes.fromhex(found.message))
    bit = (int(found.got, 16) ^ int(found.expected, 16)).bit_length() - 1
    assert found.causes == (
        f"only bit {bit} of the result is wrong: look at the terms that make it",
    )


@pytest.mark.parametrize(
    ("algorithm", "peer", "width", "causes"),
    [
        ("crc-32", catalog.CRC32_BZIP2, 8, ["this is CRC-32/BZIP2"]),
        ("crc-32", catalog.CRC32_JAMCRC, 8, ["the final XOR is missing"]),
        ("crc-8/smbus", REFLECTED_INPUT, 8, ["matches with the input bits reflected"]),
        ("crc-5/usb", catalog.CRC5_G_704, 3, ["this is CRC-5/G-704"]),
        ("crc-8/maxim-dow", catalog.CRC8_SMBUS, 5, ["this is CRC-8/SMBUS"]),
    ],
)
def test_another_of_amaranths_algorithms(tmp_path, algorithm, peer, width, causes):
    found = mismatch(algorithm, processor(peer, width), vcd=tmp_path / "waves.vcd")
    assert set(causes) <= set(found.causes)
    assert "crc_reg" in (tmp_path / "waves.vcd").read_text()


@pytest.mark.sweep
def test_verilator_takes_over_when_icarus_is_absent(tmp_path, monkeypatch):
    monkeypatch.setattr("hashfab.sim.backends._players.has_tool", lambda program: False)
    text = step("-m", "CRC-32", 8)
    assert verify("crc-32", save(tmp_path, text)).simulator == "verilator"

    faulty, cause = without_a_term(text, 0)
    found = mismatch("crc-32", save(tmp_path, faulty), vcd=tmp_path / "waves.vcd")
    assert found.causes == (cause,)
    assert "crcOut" in (tmp_path / "waves.vcd").read_text()
