"""The client through pyserial, on a pseudo-terminal that leads to the simulated design."""

import os
import zlib
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
import serial
import wire
from cable import plugged_in, terminal, through

from hashfab.boards import BoardClient
from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.errors import InputError, MismatchError, ToolError
from hashfab.sim.board._port import VerilogPort

# Damage costs a short wait, and a busy machine only costs more attempts.
PATIENT = {"timeout": 0.2, "attempts": 300}
CRC_32_ONLY = bytes([1, 0b100, 0, 0, 0, 0]) + b"mock\x01"


def drop(frame, at, random):
    return frame[:at] + frame[at + 1 :]


def flip(frame, at, random):
    return frame[:at] + bytes([frame[at] ^ 1 << random.randrange(8)]) + frame[at + 1 :]


def insert(frame, at, random):
    return frame[:at] + bytes([random.choice([0x7E, 0x7D, random.randrange(256)])]) + frame[at:]


class Noise:
    """Damages every other frame, at an end or anywhere."""

    def __init__(self, damage):
        self.damage, self.random, self.frames = damage, Random(0), 0

    def __call__(self, frame):
        self.frames += bool(frame)
        if not frame or self.frames % 2 == 0:
            return frame
        at = self.random.choice([0, len(frame) - 1, *self.random.choices(range(len(frame)), k=4)])
        return self.damage(frame, at, self.random)


def mock(description=CRC_32_ONLY, payload=b"", status=wire.OK):
    """A board that describes itself so, and gives one answer to all else. Tags must be small."""

    def answer(frame):
        tag, command = frame[1:3]
        if command == wire.INFO:
            return wire.reply(tag, command, description)
        return wire.reply(tag, command, payload, status)

    return answer


def test_every_core_on_a_clean_line(board):
    message = Random(0).randbytes(1101)
    with plugged_in(through(board)) as device, BoardClient(device, **PATIENT) as client:
        assert (client.info.name, client.info.version) == ("icebreaker", 1)
        assert client.info.cores == ("bloom", *wire.CHECKSUMS)
        for name, compute in wire.CHECKSUMS.items():
            assert client.checksum(name, message) == compute(message)


@pytest.mark.parametrize("damage", [drop, flip, insert])
@pytest.mark.parametrize("direction", ["going", "coming"])
def test_damage_is_made_good(board, damage, direction):
    noise, message = Noise(damage), Random(1).randbytes(2100)
    with plugged_in(through(board, **{direction: noise})) as device:
        with BoardClient(device, **PATIENT) as client:
            assert client.checksum("crc-32", message) == zlib.crc32(message)
            client.bloom_add([1, 3])
            assert client.bloom_query([1, 2, 3]) == [True, False, True]
    assert noise.frames >= 9


def test_late_and_doubled_replies_are_not_taken_for_later_ones(board):
    held = [b""]

    def one_behind(frame):
        held.append(frame)
        return held.pop(0) * 2

    with plugged_in(through(board, coming=one_behind)) as device:
        with BoardClient(device, **PATIENT) as client:
            for message in b"one", b"two", bytes(1100):
                assert client.checksum("adler-32", message) == zlib.adler32(message)


@pytest.mark.parametrize("length", [0, 1015, 1016, 1017, 2032])
def test_a_message_whole_or_in_chunks_round_the_size_of_a_frame(board, length):
    client, message = BoardClient(board), Random(length).randbytes(length)
    chunks = [message[at : at + 333] for at in range(0, length, 333)]
    assert client.checksum("crc-32", message) == zlib.crc32(message)
    assert client.checksum("crc-32", iter([*chunks, b""])) == zlib.crc32(message)


def test_tags_wrap_round_in_the_middle_of_a_message(board):
    client = BoardClient(board)
    client._link._tag = 254
    assert client.checksum("adler-32", bytes(2100)) == zlib.adler32(bytes(2100))


def test_threads_take_turns(board):
    client, messages = BoardClient(board), [bytes([n]) * 1100 for n in range(4)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda message: client.checksum("crc-32", message), messages))
    assert found == list(map(zlib.crc32, messages))


def test_a_crowded_filter_gives_the_models_false_positives(board):
    client, random = BoardClient(board), Random(2)
    model = BloomModel(client.info.bloom)
    added, strangers = ([random.getrandbits(32) for _ in range(n)] for n in (2500, 300))
    client.bloom_add(added)
    for key in added:
        model.add(key)
    answers = client.bloom_query(strangers)
    assert answers == [key in model for key in strangers]
    assert 0 < sum(answers) < 60
    client.bloom_clear()
    assert client.bloom_query(added[:5]) == [False] * 5
    assert client.bloom_query([]) == []


@pytest.mark.parametrize("key", [-1, 1 << 32, "7"])
def test_one_bad_key_adds_none(board, key):
    client = BoardClient(board)
    with pytest.raises(InputError):
        client.bloom_add([*range(300), key])
    assert client.bloom_query([0]) == [False]


def test_a_board_that_restarts_in_a_message_gives_no_value(board, icebreaker_verilog):
    with VerilogPort(icebreaker_verilog, 12) as restarted:

        def answer(frame):
            return through(restarted if frame[2] == wire.CONTINUE else board)(frame)

        with plugged_in(answer) as device, BoardClient(device, **PATIENT) as client:
            with pytest.raises(ToolError, match="restarted in the middle of the message"):
                client.checksum("crc-32", bytes(1100))


def test_a_silent_board_times_out():
    with terminal() as (device, far):
        with pytest.raises(ToolError, match=r"silent for 3 tries of 0\.01 s.*hashfab board load"):
            BoardClient(device, timeout=0.01, attempts=3)
        assert os.read(far, 4096) == wire.request(1, wire.INFO) * 3


@pytest.mark.parametrize(
    "answer",
    [lambda frame: mock()(frame).replace(b"mock", b"muck"), bytes, lambda frame: b"login: "],
    ids=["bad CRC", "echo", "another design"],
)
def test_a_garbled_reply_is_an_error(answer):
    with plugged_in(answer) as device, pytest.raises(ToolError, match="garbled in 10 tries"):
        BoardClient(device, timeout=0.1, attempts=10)


@pytest.mark.parametrize(
    ("description", "error", "words"),
    [
        (b"\x02anything\x01", ToolError, "protocol version 2, and this hashfab has version 1"),
        (b"\x02", ToolError, "protocol version 2"),
        (b"", ToolError, "cut short"),
        (b"\x01\x04\x01", ToolError, "cut short"),
        (bytes([1, 1, 0, 9, 4, 12, 1]), ToolError, "Bloom filter hashing version 9"),
        (bytes([1, 1, 0, 1, 0, 12, 1]), ToolError, "impossible Bloom filter"),
        (CRC_32_ONLY[:-1] + b"\0", MismatchError, "the mock failed its power-on self-test"),
    ],
)
def test_a_board_that_cannot_be_trusted_is_refused(description, error, words):
    with plugged_in(mock(description)) as device, pytest.raises(error, match=words):
        BoardClient(device, **PATIENT)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (mock(payload=b"\1\2\3"), "does not fit the request"),
        (mock(payload=b"\1\2\3\4", status=b"\x01"), "refused BEGIN with status 1"),
    ],
)
def test_an_intact_reply_of_the_wrong_shape_gives_no_value(answer, words):
    with plugged_in(answer) as device, BoardClient(device, **PATIENT) as client:
        with pytest.raises(ToolError, match=words):
            client.checksum("crc-32", b"")


def test_a_core_that_the_board_lacks():
    with plugged_in(mock()) as device, BoardClient(device, **PATIENT) as client:
        with pytest.raises(InputError, match=r"no core for (?i:adler-32): it has crc-32-ieee$"):
            client.checksum("adler32", b"")
        for use in client.bloom_clear, lambda: client.bloom_add([]), lambda: client.bloom_query([]):
            with pytest.raises(InputError, match="the mock has no core for bloom"):
                use()


def test_a_port_serves_one_client_at_a_time():
    with plugged_in(mock()) as device:
        with BoardClient(device, **PATIENT), pytest.raises(ToolError, match="another program"):
            BoardClient(device)
        with BoardClient(device, **PATIENT) as client:
            assert client.info.name == "mock"


def test_a_cable_pulled_out():
    with plugged_in(mock()) as device:
        client = BoardClient(device, **PATIENT)
    with client, pytest.raises(ToolError, match=r"serial port failed.*check the cable"):
        client.checksum("crc-32", b"")


@pytest.mark.parametrize("options", [{"timeout": 0}, {"timeout": float("nan")}, {"attempts": 0}])
def test_impossible_patience_is_refused(tmp_path, options):
    with pytest.raises(InputError, match=next(iter(options))):
        BoardClient(tmp_path / "port", **options)


@pytest.mark.parametrize("port_timeout", [None, 0, 3600])
def test_a_silent_board_on_a_port_that_the_user_opened(port_timeout):
    with terminal() as (device, _), ThreadPoolExecutor(1) as pool:
        port = serial.Serial(device, timeout=port_timeout)
        connecting = pool.submit(BoardClient, port, timeout=0.01, attempts=1)
        try:
            assert "stayed silent" in str(connecting.exception(timeout=60))
        finally:
            port.cancel_read()
    assert port.write_timeout
