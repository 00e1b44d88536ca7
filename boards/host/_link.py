"""Requests and replies over a serial port that may lose, change or invent bytes."""

import errno
import os
import time
from contextlib import suppress
from importlib.util import find_spec
from typing import Any, Protocol

from hashfab.boards.protocol import (
    BAUD,
    FLAG,
    HEADER_BYTES,
    REPLY_BIT,
    Command,
    decode_frame,
    encode_frame,
)
from hashfab.golden.errors import InputError, ToolError
from hashfab.toolchain import missing_extra

TIMEOUT_SECONDS = 0.5
# How long one read may wait, and so how far a timeout can be overrun.
_POLL_SECONDS = 0.05


class Port(Protocol):
    """The part of `serial.Serial` that a client uses.

    `read` must not wait for ever, unless the port has a `timeout` that the client can set.
    """

    @property
    def in_waiting(self) -> int: ...
    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...
    def close(self) -> None: ...


def open_port(name: str, timeout: float) -> Port:
    if find_spec("serial") is None:
        raise missing_extra("pyserial", "fpga")
    import serial

    try:
        port = serial.Serial(
            name, BAUD, timeout=_POLL_SECONDS, write_timeout=max(timeout, 1), exclusive=True
        )
    except (serial.SerialException, ValueError) as error:
        raise ToolError(f"cannot open {name}: {_why_not_open(error)}") from None
    # Otherwise a USB adapter holds each reply back for 16 ms. Not every port has the setting.
    with suppress(ValueError, NotImplementedError, AttributeError):
        port.set_low_latency_mode(True)
    return port


def _bound_waits(port: Any, timeout: float) -> None:
    """pyserial waits for ever by default, and any long read would overrun the client's timeout."""
    try:
        if hasattr(port, "timeout"):
            port.timeout = _POLL_SECONDS
        if getattr(port, "write_timeout", 0) is None:
            with suppress(NotImplementedError):  # as over RFC 2217
                port.write_timeout = max(timeout, 1)
    except OSError as error:
        raise ToolError(f"the serial port failed: {error}") from None


def _why_not_open(error: Exception) -> str:
    from serial.tools.list_ports import comports

    number = getattr(error, "errno", None)
    if number == errno.EACCES:
        return "permission denied; join the group that owns it, often dialout"
    if number in (errno.EAGAIN, errno.EBUSY):
        return "another program is using it; close that one first"
    cause = os.strerror(number) if number else f"it is not a serial port that takes {BAUD} baud"
    ports = ", ".join(sorted(port.device for port in comports())) or "none"
    return f"{cause}; plug the board in and name its port (found: {ports}), or use sim"


class Link:
    """Sends one request at a time, and sends it again until its reply comes back intact."""

    def __init__(self, port: str | os.PathLike[str] | Port, timeout: float, attempts: int) -> None:
        if not 0 < timeout <= 3600:
            raise InputError(f"the timeout must be above 0 and at most 3600 seconds, not {timeout}")
        if attempts < 1:
            raise InputError(f"attempts must be at least 1, not {attempts}")
        self._timeout, self._attempts, self._tag = timeout, attempts, 0
        if isinstance(port, str | os.PathLike):
            self.port = open_port(os.fspath(port), timeout)
        else:
            self.port = port
            _bound_waits(port, timeout)

    def ask(self, command: Command, payload: bytes = b"") -> tuple[bytes, int]:
        """The payload and the status of the reply."""
        self._tag = (self._tag + 1) % 256
        request = encode_frame(bytes([self._tag, command]) + payload)
        header, heard = bytes([self._tag, command | REPLY_BIT]), bytearray()
        try:
            for _ in range(self._attempts):
                self.port.write(request)
                if reply := self._await(header, heard):
                    return reply[:-1], reply[-1]
        except OSError as error:
            raise ToolError(f"the serial port failed: {error}; check the cable") from None
        tries = f"{self._attempts} {'try' if self._attempts == 1 else 'tries'}"
        if heard:
            raise ToolError(
                f"the board's reply was garbled in {tries}: check the cable, "
                "and that the board holds hashfab's bitstream (`hashfab board load BOARD`)"
            )
        raise ToolError(
            f"the board stayed silent for {tries} of {self._timeout:g} s: check the port, "
            "and that the board holds hashfab's bitstream (`hashfab board load BOARD`)"
        )

    def _await(self, header: bytes, heard: bytearray) -> bytes | None:
        """What follows `header` in an intact frame. Late replies to other requests are passed by.

        `heard` keeps the bytes of earlier attempts, since a late reply may straddle two.
        """
        deadline = time.monotonic() + self._timeout
        while True:
            late = time.monotonic() > deadline
            unfinished = heard.rfind(FLAG) + 1
            heard += self.port.read(max(1, self.port.in_waiting))
            for frame in heard[unfinished:].split(bytes([FLAG]))[:-1]:
                body = decode_frame(bytes(frame))
                if body and body.startswith(header) and len(body) > HEADER_BYTES:
                    return body[HEADER_BYTES:]
            if late:
                return None
