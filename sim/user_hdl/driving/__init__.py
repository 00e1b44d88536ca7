"""Give each pin its function, send messages to the core, and collect its answers."""

from ._bench import PACKET_ROLES, RESET_CYCLES, Beginning, Bench, Message, NoAnswerError, Pacing
from ._link import header_sizes, padded_size
from ._messages import (
    framed,
    header_units,
    pacings,
    quick_messages,
    random_messages,
    telling_messages,
    thorough_messages,
    timing_messages,
)
from ._ports import DROP_SIZES, guess_wiring
from ._probe import BRIEF, Timing, clears_at_once, engine_timing, packet_role, responds
from ._scripts import Trial, first_failure, passes, try_messages

__all__ = [
    "BRIEF",
    "DROP_SIZES",
    "PACKET_ROLES",
    "RESET_CYCLES",
    "Beginning",
    "Bench",
    "Message",
    "NoAnswerError",
    "Pacing",
    "Timing",
    "Trial",
    "clears_at_once",
    "engine_timing",
    "first_failure",
    "framed",
    "guess_wiring",
    "header_sizes",
    "header_units",
    "pacings",
    "packet_role",
    "padded_size",
    "passes",
    "quick_messages",
    "random_messages",
    "responds",
    "telling_messages",
    "thorough_messages",
    "timing_messages",
    "try_messages",
]
