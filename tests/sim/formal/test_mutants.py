# amaranth: UnusedElaboratable=no
"""Change one gate. The prover must refute each mutant that plain simulation can tell apart."""

from collections import Counter
from dataclasses import replace
from functools import reduce
from operator import or_
from random import Random

import pytest
from plain_circuit import circuit_player, run_circuit

from hashfab.golden.errors import MismatchError
from hashfab.rtl import build_core
from hashfab.rtl.export import to_design
from hashfab.sim import CoreSpec
from hashfab.sim.formal._circuit import Gate
from hashfab.sim.formal._netlist import netlist_circuit, verilog_circuit
from hashfab.sim.formal._prove import prove_circuit
from hashfab.sim.formal._refute import CounterexampleError
from hashfab.toolchain._synthesis import DEVICES, synthesise

RUNS, CLOCKS = 4096, 30


def mutant(circuit, random):
    """One gate with one row of its table flipped, another table, or one input moved."""
    gates = [net for net in circuit.order if net in circuit.gates]
    net = random.choice(gates)
    table, inputs = circuit.gates[net]
    kind = random.randrange(3 if inputs else 1)
    if kind == 0:
        table ^= 1 << random.randrange(1 << len(inputs))
    elif kind == 1:
        table ^= random.randrange(1, 1 << (1 << len(inputs)))
    else:
        at, source = random.randrange(len(inputs)), circuit.order[: circuit.order.index(net)]
        inputs = (*inputs[:at], random.choice(source), *inputs[at + 1 :])
    return replace(circuit, gates={**circuit.gates, net: Gate(table, inputs)})


def random_runs(circuit, random):
    """Each run opens with a reset or a start. Later starts are rare, and resets rarer."""

    def bits(port):
        rarity = {"rst": 4, "start": 2}.get(port, 1)
        return ~reduce(or_, (random.getrandbits(RUNS) for _ in range(rarity)))

    cycles = [
        {port: [bits(port) for _ in nets] for port, nets in circuit.inputs.items()}
        for _ in range(CLOCKS)
    ]
    if "rst" in circuit.inputs:
        cycles[0]["rst"] = [~cycles[0]["start"][0]]
    return cycles


def promised_outputs(circuit, cycles, latency):
    """The outputs of all runs, with those that a recent reset leaves open set to zero."""
    seen = []
    for at, outputs in enumerate(run_circuit(circuit, cycles)):
        recent = cycles[max(0, at - latency + 1) : at + 1]
        open_runs = reduce(or_, (inputs["rst"][0] for inputs in recent), 0)
        counted = ~open_runs & (1 << RUNS) - 1 if at >= latency else 0
        seen.append([bit & counted for bits in outputs.values() for bit in bits])
    return seen


def verdict(circuit, spec):
    try:
        prove_circuit(circuit, spec, circuit_player(circuit))
    except CounterexampleError:
        return "refuted"
    except MismatchError:
        return "not proved"
    return "proved"


@pytest.mark.parametrize("count", [25, pytest.param(150, marks=pytest.mark.sweep)])
@pytest.mark.parametrize(
    ("algorithm", "options", "device"),
    [
        ("crc-32-ieee", {"role": "step", "data_width": 16}, None),
        ("crc-16-ansi", {"resumable": True}, None),
        ("crc-8/autosar", {"data_width": 16, "match": True}, "ecp5"),
        ("crc-10/cdma2000", {"arch": "fast", "match": True}, "ice40"),
    ],
)
def test_every_mutant_that_behaves_differently_is_refuted(
    algorithm, options, device, count, tmp_path
):
    core = build_core(algorithm, **options)
    design, spec, random = to_design(core), CoreSpec.of(core), Random(count)
    if device:
        circuit = netlist_circuit(design, synthesise(design, DEVICES[device], tmp_path))
    else:
        circuit = verilog_circuit(design)
    assert verdict(circuit, spec) == "proved"
    cycles = random_runs(circuit, random)
    right = promised_outputs(circuit, cycles, spec.latency)

    tally = Counter()
    for _ in range(count):
        changed = mutant(circuit, random)
        differs = promised_outputs(changed, cycles, spec.latency) != right
        tally[differs, verdict(changed, spec)] += 1
    assert tally[True, "proved"] == tally[True, "not proved"] == 0, tally
    assert tally[True, "refuted"] > count // 2, tally
