# amaranth: UnusedElaboratable=no
"""A CRC's value, trailer and verdict are right for all data, and broken kernels are not proved."""

from dataclasses import replace
from random import Random

import pytest
from kernel_proof import NotProvedError, kernel_circuit, prove_kernel

from hashfab.rtl import build_core

SWEEP = pytest.mark.sweep
_XOR, _OR = 0b0110, 0b1110


def case(algorithm, role, data_width, arch, *marks, **options):
    options |= {"role": role, "data_width": data_width, "arch": arch}
    name = f"{algorithm}-{role}-{data_width}-{arch}"
    return pytest.param(algorithm, options, id=name, marks=marks)


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        case("crc-32", "append", 8, "small"),
        case("crc-32", "append", 32, "small", SWEEP),
        case("crc-32", "append", 64, "small"),
        case("crc-32", "append", 64, "fast", SWEEP),
        case("crc-32", "check", 8, "small", SWEEP),
        case("crc-32", "check", 32, "small", SWEEP),
        case("crc-32", "check", 64, "small", SWEEP),
        case("crc-32", "check", 64, "fast"),
        case("crc-32", "stream", 64, "small"),
        case("crc-32", "stream", 64, "fast", SWEEP),
        case("crc-24/openpgp", "append", 8, "small", SWEEP),
        case("crc-24/openpgp", "append", 16, "fast", SWEEP),
        case("crc-16/genibus", "append", 72, "small", SWEEP),
        case("crc-16/genibus", "check", 24, "small", SWEEP),
        case("crc-12/umts", "stream", 24, "fast", SWEEP, resumable=True),
    ],
)
def test_the_kernel_is_right_for_all_data(algorithm, options):
    core = build_core(algorithm, **options)
    prove_kernel(core, kernel_circuit(core._datapath._kernel))


@pytest.mark.parametrize(
    ("role", "data_width"), [("stream", 24), ("append", 8), ("append", 16), ("check", 24)]
)
def test_a_kernel_with_one_wrong_gate_is_not_proved(role, data_width):
    core = build_core("crc-16/modbus", role=role, data_width=data_width)
    circuit = kernel_circuit(core._datapath._kernel)
    prove_kernel(core, circuit)
    data = circuit.cycles_from(["data"])
    xors = [
        net
        for net, gate in circuit.gates.items()
        if gate.table == _XOR and all(source in data for source in gate.inputs)
    ]
    for net in Random(0).sample(xors, 5):
        gates = {**circuit.gates, net: circuit.gates[net]._replace(table=_OR)}
        with pytest.raises(NotProvedError):
            prove_kernel(core, replace(circuit, gates=gates))


@pytest.mark.parametrize(
    ("role", "data_width"), [("stream", 16), ("append", 8), ("append", 16), ("check", 16)]
)
def test_the_kernel_of_another_crc_is_not_proved(role, data_width):
    """The two differ only in their initial value."""
    ours, other = (
        build_core(name, role=role, data_width=data_width)
        for name in ("crc-16/modbus", "crc-16/arc")
    )
    with pytest.raises(NotProvedError):
        prove_kernel(ours, kernel_circuit(other._datapath._kernel))
