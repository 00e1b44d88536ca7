"""Prove any circuit with the ports of a step or an engine, or else find inputs that refute it."""

from collections.abc import Callable

from hashfab.sim.spec import CoreSpec

from ._affine import UndecidedError
from ._circuit import Circuit
from ._induction import SuspectError, induct
from ._protocol import Protocol
from ._refute import Stimulus, wrong_runs, wrong_step_inputs


def _settle(
    circuit: Circuit, spec: CoreSpec, protocol: Protocol, confirm: Callable[[Stimulus], None]
) -> None:
    if spec.role == "step":
        if inputs := wrong_step_inputs(circuit, spec):
            confirm([inputs])
            raise UndecidedError("its gates give a wrong output that the simulator does not show")
        return
    try:
        induct(circuit, spec, protocol=protocol)
    except UndecidedError as failure:
        suspect = failure.schedule if isinstance(failure, SuspectError) else ()
        for stimulus in wrong_runs(circuit, spec, protocol, suspect):
            confirm(stimulus)
        raise


def settle(
    circuit: Circuit, spec: CoreSpec, protocol: Protocol, confirm: Callable[[Stimulus], None]
) -> None:
    """Return only if `circuit` is proved, and else raise `UndecidedError`.

    Before that, each run whose last output seems wrong goes to `confirm`, which should simulate it
    by other means, and raise if it is.
    """
    try:
        _settle(circuit, spec, protocol, confirm)
    except RecursionError:
        raise UndecidedError("its logic is too deep, and not made of XORs") from None
