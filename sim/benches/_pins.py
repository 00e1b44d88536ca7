"""Set and read a cocotb design's ports by name."""

from collections.abc import Mapping
from typing import Any


def drive(dut: Any, inputs: Mapping[str, int]) -> None:
    for name, value in inputs.items():
        getattr(dut, name).value = value


def read(pin: Any) -> int | None:
    """The pin's value, or None if a bit of it is unknown."""
    return int(str(pin.value), 2) if pin.value.is_resolvable else None
