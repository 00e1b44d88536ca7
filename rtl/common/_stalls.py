"""Freeze a pipeline while its output is blocked, with one gate between `ready` and any register.

A register with an enable of its own needs that enable AND the pipeline's. Synthesis would make it
from the pipeline's gate, and so put two LUTs on the core's slowest path. Such registers go in the
domain `GATED`, which is `sync` under another name and gets a copy of that gate to itself.
"""

from typing import Any

from amaranth import Cat, DomainRenamer, EnableInserter, Module, Signal, Value

from ._barrier import barrier

GATED = "gated"


class _IntoSync(DomainRenamer):
    def on_statement(self, statement: Any) -> Any:
        return statement  # not a copy, which would no longer belong to its stage


def running(pipeline: Any) -> Any:
    """`pipeline`, never frozen."""
    return _IntoSync({GATED: "sync"})(pipeline)


def frozen(m: Module, platform: Any, pipeline: Module, output: Any) -> Value:
    """Add `pipeline` to `m`, held while the stream `output` is blocked. Returns that it moves."""
    moving = Signal()
    gated = Signal(name="moving_too")
    valid, ready = barrier(m, platform, Cat(output.valid, output.ready), "handshake")
    m.d.comb += [moving.eq(~output.valid | output.ready), gated.eq(~valid | ready)]
    m.submodules.pipeline = running(EnableInserter({"sync": moving, GATED: gated})(pipeline))
    return moving
