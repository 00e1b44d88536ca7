"""Compare what a board answers with the golden models."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random

from hashfab.boards.host import BoardClient
from hashfab.boards.protocol import MAX_PAYLOAD
from hashfab.golden import format_value, new
from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.errors import MismatchError
from hashfab.golden.parameters import Algorithm


def checked_checksum(
    client: BoardClient, algorithm: str | Algorithm, chunks: Iterable[bytes]
) -> int:
    """As `client.checksum`, but raises `MismatchError` if the golden model gives another value."""
    model = new(algorithm)

    def shared() -> Iterator[bytes]:
        for chunk in chunks:
            yield chunk
            model.update(chunk)

    value = client.checksum(model.algorithm, shared())
    if value != model.value:
        raise MismatchError(
            f"the board gave {format_value(model.algorithm, value)} for {model.name}, "
            f"but the golden model gives {model.hexdigest()}"
        )
    return value


def checked_bloom(client: BoardClient, added: Sequence[int], asked: Sequence[int]) -> list[bool]:
    """Clear, add and query. Raises `MismatchError` if the golden model answers otherwise."""
    model = BloomModel(client._bloom())
    client.bloom_clear()
    client.bloom_add(added)
    for key in added:
        model.add(key)
    answers = client.bloom_query(asked)
    for key, present in zip(asked, answers, strict=True):
        if present != (key in model):
            found = "present" if present else "absent"
            raise MismatchError(f"the board found {key:#x} {found}, and the golden model does not")
    return answers


def _shadowing(model: BloomModel, key: int, random: Random) -> list[int]:
    """Keys that between them set the bits of `key`, one for each bank."""
    wanted, found = model.indices(key), dict[int, int]()
    while len(found) < len(wanted):
        other = random.getrandbits(model.parameters.key_width)
        for bank, index in enumerate(model.indices(other)):
            if index == wanted[bank]:
                found.setdefault(bank, other)
    return list(found.values())


def check_board(client: BoardClient) -> None:
    """Try every core, in few enough bytes for a netlist. The self-test has already passed."""
    random = Random(0)
    for number, core in enumerate(client.info.checksums):
        # The first message has every byte value, fills the buffer and goes on in a second frame.
        start = bytes(range(256)) + random.randbytes(MAX_PAYLOAD - 256) if number == 0 else b""
        checked_checksum(client, core, [start, b"\xff" * 24, random.randbytes(24 + number)])
    if shape := client.info.bloom:
        # Any hash finds the keys that were added. Only the right one gives this false positive.
        keys = [random.getrandbits(shape.key_width) for _ in range(4)]
        shadowing = _shadowing(BloomModel(shape), keys[0], random)
        checked_bloom(client, shadowing, keys + shadowing)
        checked_bloom(client, shadowing[1:], keys[:1] + shadowing)
