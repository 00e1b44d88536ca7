"""Stimulus that any simulator can play, with no Python between one cycle and the next."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from hashfab.golden.errors import MismatchError

# How long a beat may be refused before the core counts as stuck.
TIMEOUT_CYCLES = 200_000


class Burst(NamedTuple):
    """Inputs that hold for some cycles. Ports that are not named are zero.

    `words`, if given, has a big-endian word for each cycle, for `data` or `s_axis_tdata`.

    If `sample`, the outputs are recorded just before each rising edge; on a core with a handshake,
    only when one is taken. A beat that is refused is offered again, with `m_axis_tready` high.
    """

    inputs: Mapping[str, int]
    cycles: int = 1
    words: bytes = b""
    sample: bool = True


RESET = Burst({"rst": 1}, sample=False)

# Outputs by port name. None stands for a value with an unknown bit.
Sample = dict[str, int | None]
Player = Callable[[Iterable[Burst]], Iterator[Sample]]


def data_port(inputs: Iterable[str]) -> str:
    return "s_axis_tdata" if "s_axis_tdata" in inputs else "data"


def known(sample: Sample, port: str) -> int:
    value = sample[port]
    if value is None:
        raise MismatchError(f"{port} has unknown (X) bits")
    return value


def stuck() -> MismatchError:
    return MismatchError(f"s_axis_tready stayed low for {TIMEOUT_CYCLES} cycles")
