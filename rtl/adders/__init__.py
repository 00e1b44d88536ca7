"""Pipelined adders and accumulators, which the Fletcher checksums and the plain sums share."""

from ._carries import add_to_low_bits, end_around_step, folded, worth
from ._loops import held, lagging_sum, loop, loop_addend, running_sum, state, update
from ._pipeline import Number, Pipeline
from ._words import Words, masked, owed_bytes, split_words

__all__ = [
    "Number",
    "Pipeline",
    "Words",
    "add_to_low_bits",
    "end_around_step",
    "folded",
    "held",
    "lagging_sum",
    "loop",
    "loop_addend",
    "masked",
    "owed_bytes",
    "running_sum",
    "split_words",
    "state",
    "update",
    "worth",
]
