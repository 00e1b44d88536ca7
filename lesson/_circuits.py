"""The CRCs that the page offers, and the matrices and gates that the cores build for them."""

from collections.abc import Iterable, Sequence
from typing import Any

from hashfab.golden.catalogue import lookup_crc
from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.crc import lfsr, shallow_recurrence
from hashfab.rtl.xor import count_luts, ones, plan, transpose

# From the label on the page to ALGO on the command line. The first two are bare division.
CRCS = {
    "3-bit CRC": "width=3 poly=0x3",
    "4-bit CRC": "width=4 poly=0x3",
    "CRC-8/SMBUS": "crc-8/smbus",
    "CRC-16-ANSI": "crc-16-ansi",
    "CRC-32-IEEE": "crc-32-ieee",
}
DATA_WIDTHS = (1, 2, 4, 8, 16, 32, 64)


def _terms(rows: Iterable[int]) -> list[list[int]]:
    return [list(ones(row)) for row in rows]


def _network(rows: Sequence[int], inputs: int) -> dict[str, Any]:
    """The planned gates without the wires between layers. Gate n is signal `inputs` + n."""
    gates: list[list[int]] = []
    signals = list(range(inputs))
    for layer in plan(tuple(rows)):
        before, signals = signals, []
        for gate in layer:
            if gate.is_lut:
                signals.append(inputs + len(gates))
                gates.append([before[signal] for signal in gate.plain])
            else:
                signals.append(before[gate.plain[0]])
    return {"gates": gates, "outputs": signals}


def _word(crc: CrcAlgorithm, data_width: int) -> dict[str, Any]:
    step = lfsr(crc, data_width, reflected=crc.refin)
    rows = transpose(step.feedback + step.feed, crc.width)
    shallow, basis = shallow_recurrence(crc, data_width)
    changed = {"into": shallow.feed, "loop": shallow.feedback, "back": basis}
    return {
        "bits": data_width,
        "rows": _terms(rows),
        "unsharedLuts": sum(count_luts(plan((row,))) for row in rows),
        **_network(rows, crc.width + data_width),
        **{name: _terms(transpose(matrix, crc.width)) for name, matrix in changed.items()},
    }


def _describe(label: str, name: str) -> dict[str, Any]:
    crc = lookup_crc(name)
    fields = ("width", "poly", "init", "refin", "refout", "xorout")
    return {
        "label": label,
        "name": name,
        **{field: getattr(crc, field) for field in fields},
        "words": [_word(crc, data_width) for data_width in DATA_WIDTHS],
    }


def circuits() -> list[dict[str, Any]]:
    return [_describe(label, name) for label, name in CRCS.items()]
