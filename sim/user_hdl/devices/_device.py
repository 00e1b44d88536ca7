"""A user's design in a simulator, driven one cycle at a time by a Python generator."""

import os
import select
import subprocess
import time
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from hashfab.golden.errors import InputError, ToolError
from hashfab.toolchain import started

from ._limits import Limits

# A script yields the inputs for a cycle, and is sent the outputs as they stand just before its
# clock pulse. Those are strings of bits, highest first, so that unknown bits can be told. The clock
# pulses where the script gives it as 1, and the inputs hold until it has fallen again, so that a
# design may work on either edge.
PinScript = Generator[Mapping[str, int], Mapping[str, str], None]
# New values for some of `verify`'s keywords. A mapping adds to the one that was given.
Changes = Mapping[str, Any]

MARK = "hashfab="
_ENDED_EARLY = "the simulation ended before the test did: look for a $finish or a failed assertion"


class UntestableError(InputError):
    """The design cannot be tested as it was described. One of the `remedies` may help."""

    def __init__(self, text: str, remedies: Sequence[Changes] = ()) -> None:
        super().__init__(text)
        self.remedies = remedies


class Pin(NamedTuple):
    """A port of the user's design, by its own name."""

    name: str
    width: int
    is_input: bool


@dataclass(frozen=True)
class Device:
    """`run(script, clock pin, waveform file)` plays a script from power-up.

    `for_yosys(folder)` puts the design there, and returns scripts that may read it, best first.
    `files` are those that it may read, and `notes` say what was done to make it run.
    """

    top: str
    simulator: str
    pins: Sequence[Pin]
    run: Callable[[PinScript, str | None, Path | None], None]
    for_yosys: Callable[[Path], Sequence[str]]
    files: Sequence[Path] = ()
    notes: Sequence[str] = ()


def inputs_of(pins: Sequence[Pin]) -> list[Pin]:
    return [pin for pin in pins if pin.is_input]


def outputs_of(pins: Sequence[Pin]) -> list[Pin]:
    return [pin for pin in pins if not pin.is_input]


def places(pins: Sequence[Pin]) -> dict[str, int]:
    """Where each pin's bit 0 lies when the pins are joined, the first one lowest."""
    found, at = {}, 0
    for pin in pins:
        found[pin.name], at = at, at + pin.width
    return found


def total_width(pins: Sequence[Pin]) -> int:
    return sum(pin.width for pin in pins)


def joined(where: Mapping[str, int], values: Mapping[str, int]) -> int:
    return sum(value << where[name] for name, value in values.items())


def phases(where: Mapping[str, int], values: Mapping[str, int], clock: str | None) -> list[int]:
    """The joined inputs before, during and after a cycle's clock pulse."""
    high = joined(where, values)
    low = high & ~(1 << where[clock]) if clock else high
    return [low, high, low]


class _Replies:
    """The testbench's lines, picked out from whatever the design itself prints."""

    def __init__(self, process: subprocess.Popen[bytes], limits: Limits) -> None:
        assert process.stdout
        self._pipe, self._limits = process.stdout.fileno(), limits
        self._lines: deque[bytes] = deque()
        self._partial = b""
        self.remarks: deque[str] = deque(maxlen=10)

    def next(self) -> str | None:
        """The next reply, or None if the simulation has ended."""
        deadline = time.monotonic() + self._limits.cycle_seconds
        while True:
            while self._lines:
                remark, mark, reply = self._lines.popleft().decode(errors="replace").partition(MARK)
                if mark:
                    return reply
                self.remarks.append(remark)
            left = deadline - time.monotonic()
            if left <= 0 or not select.select([self._pipe], [], [], left)[0]:
                raise ToolError(
                    "out of time: the simulation timed out, as one cycle took over"
                    f" {self._limits.cycle_seconds:g} s. Look for a loop that never ends or settles"
                )
            if not (chunk := os.read(self._pipe, 1 << 16)):
                return None
            *lines, self._partial = (self._partial[-(1 << 20) :] + chunk).split(b"\n")
            self._lines.extend(lines)


@dataclass(frozen=True)
class Testbench:
    """A compiled testbench round a design with these pins.

    For each cycle it reads the three `phases` of the inputs, each as `encode` writes them. After
    the first it prints `MARK` and the outputs.
    """

    pins: Sequence[Pin]
    encode: Callable[[int], bytes]
    limits: Limits
    restore_names: Callable[[str], str]

    def play(self, command: Sequence[str | Path], script: PinScript, clock: str | None) -> None:
        where = places(inputs_of(self.pins))
        names = [pin.name for pin in outputs_of(self.pins)]
        # It runs in the user's folder, where $readmemh expects to find its tables.
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with self.limits.applied("the simulation"), started(command, **pipes) as process:
            assert process.stdin
            replies = _Replies(process, self.limits)
            with suppress(StopIteration):
                inputs = next(script)
                while True:
                    with suppress(BrokenPipeError):
                        process.stdin.writelines(map(self.encode, phases(where, inputs, clock)))
                        process.stdin.flush()
                    if (reply := replies.next()) is None:
                        said = self.restore_names("\n".join(replies.remarks))
                        raise ToolError(f"{_ENDED_EARLY}\n{said}".strip())
                    inputs = script.send(dict(zip(names, reply.split(), strict=True)))
            # The waveform is whole only once the simulator has left by itself.
            process.stdin.close()
            replies.next()
