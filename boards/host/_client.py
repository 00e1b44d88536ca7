"""The host's side of a board."""

import os
from collections.abc import Iterable, Iterator
from threading import RLock
from typing import Self

from hashfab.boards.protocol import KEY_BYTES, MAX_PAYLOAD, BoardInfo, Command, Status, encode_keys
from hashfab.golden.arguments import Bytes, as_bytes
from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.catalogue import lookup
from hashfab.golden.errors import InputError, MismatchError, ToolError
from hashfab.golden.parameters import Algorithm

from ._link import TIMEOUT_SECONDS, Link, Port


def _payloads(message: Bytes | Iterable[Bytes]) -> Iterator[bytes]:
    """`message` in pieces that fit a frame: one at least."""
    rest = b""
    for chunk in [message] if isinstance(message, Bytes | str) else message:
        rest += as_bytes(chunk, "the message")
        full = max(len(rest) - 1, 0) // MAX_PAYLOAD * MAX_PAYLOAD
        yield from (rest[at : at + MAX_PAYLOAD] for at in range(0, full, MAX_PAYLOAD))
        rest = rest[full:]
    yield rest


class BoardClient:
    """Talks to a board through `port`: a device's name, or an open port such as `SimulatedPort`.

    A request whose reply is not back and intact within `timeout` seconds is sent again, up to
    `attempts` times in all. After that comes `ToolError`. The client takes over an open port: it
    sets a pyserial port's timeouts, and closing the client closes the port.
    """

    def __init__(
        self,
        port: str | os.PathLike[str] | Port,
        *,
        timeout: float = TIMEOUT_SECONDS,
        attempts: int = 6,
    ) -> None:
        self._link = Link(port, timeout, attempts)
        self._turn = RLock()  # the board holds one message, so threads must not interleave theirs
        try:
            description = self._ask(Command.INFO)
            self.info = BoardInfo._from_bytes(description)
            if description[-1] != 1:
                raise MismatchError(
                    f"the {self.info.name} failed its power-on self-test: "
                    "check its power supply, and load it again"
                )
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Close the serial port."""
        self._link.port.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, command: Command, payload: bytes = b"") -> bytes:
        with self._turn:
            reply, status = self._link.ask(command, payload)
        if status == Status.NO_MESSAGE:
            raise ToolError("the board restarted in the middle of the message: send it again")
        if status != Status.OK:
            raise ToolError(f"the board refused {command.name} with status {status}: load it again")
        return reply

    def _lacks(self, core: str) -> InputError:
        return InputError(
            f"the {self.info.name} has no core for {core}: it has {', '.join(self.info.cores)}"
        )

    def _place(self, algorithm: str | Algorithm) -> slice:
        """Where the value of `algorithm` lies in a reply."""
        wanted, at = lookup(algorithm), 0
        for core in map(lookup, self.info.checksums):
            if core == wanted:
                return slice(at, at + core.width // 8)
            at += core.width // 8
        raise self._lacks(wanted.name)

    def checksum(self, algorithm: str | Algorithm, message: Bytes | Iterable[Bytes]) -> int:
        """The board's value for `message`, which may come in chunks and be of any length."""
        place, command = self._place(algorithm), Command.BEGIN
        with self._turn:
            for payload in _payloads(message):
                values, command = self._ask(command, payload), Command.CONTINUE
        if len(values) < place.stop:
            raise _misshapen()
        return int.from_bytes(values[place], "little")

    def _bloom(self) -> BloomParameters:
        if self.info.bloom is None:
            raise self._lacks("bloom")
        return self.info.bloom

    def _key_payloads(self, keys: Iterable[int]) -> Iterator[bytes]:
        """Every key is checked before any is sent."""
        shape, keys = self._bloom(), list(keys)
        for key in keys:
            shape.require_key(key)
        return _payloads(encode_keys(keys))

    def bloom_add(self, keys: Iterable[int]) -> None:
        """Add `keys` to the board's Bloom filter."""
        for payload in self._key_payloads(keys):
            self._ask(Command.ADD, payload)

    def bloom_query(self, keys: Iterable[int]) -> list[bool]:
        """For each key, whether the filter seems to hold it."""
        found: list[bool] = []
        for payload in self._key_payloads(keys):
            answers = self._ask(Command.QUERY, payload)
            if len(answers) != len(payload) // KEY_BYTES or max(answers, default=0) > 1:
                raise _misshapen()
            found += map(bool, answers)
        return found

    def bloom_clear(self) -> None:
        """Empty the board's Bloom filter."""
        self._bloom()
        self._ask(Command.CLEAR)


def _misshapen() -> ToolError:
    return ToolError("the board's reply does not fit the request: load it again")
