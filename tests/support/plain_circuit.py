"""A plain simulator for the prover's circuits, with none of its algebra."""

from functools import cache


@cache
def _function(table, size):
    """The table as a sum of products on `x`. Each bit of an int is a run of its own."""
    products = [
        " & ".join(["-1", *(f"{'' if row >> at & 1 else '~'}x[{at}]" for at in range(size))])
        for row in range(1 << size)
        if table >> row & 1
    ]
    return eval(f"lambda x: {' | '.join(products) or 0}")


def run_circuit(circuit, cycles):
    """From power-up: for each cycle's input bits by port name, the output bits."""
    nets = {net: -circuit.power_up.get(net, 0) for net in circuit.registers}
    gates = [(net, *circuit.gates[net]) for net in circuit.order if net in circuit.gates]
    gates = [(net, _function(table, len(inputs)), inputs) for net, table, inputs in gates]
    for inputs in cycles:
        for port, port_nets in circuit.inputs.items():
            nets.update(zip(port_nets, inputs[port], strict=True))
        for net, function, sources in gates:
            nets[net] = function([nets.get(source, 0) for source in sources])
        yield {port: [nets[net] for net in outs] for port, outs in circuit.outputs.items()}
        nets.update({net: nets[source] for net, source in circuit.registers.items()})


def circuit_player(circuit):
    def bits(burst):
        return {
            port: [burst.inputs.get(port, 0) >> at & 1 for at in range(len(nets))]
            for port, nets in circuit.inputs.items()
        }

    def play(bursts):
        for outputs in run_circuit(circuit, map(bits, bursts)):
            yield {
                port: sum((bit & 1) << at for at, bit in enumerate(port_bits))
                for port, port_bits in outputs.items()
            }

    return play
