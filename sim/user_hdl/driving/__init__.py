"""Give each pin its function, send messages to the core, and collect its answers."""

from ._bench import PACKET_ROLES, Beginning, Bench, Message, NoAnswerError, Pacing
from ._messages import (
    framed,
    pacings,
    random_messages,
    telling_messages,
    thorough_messages,
    timing_messages,
)
from ._ports import guess_wiring
from ._probe import engine_timing, packet_role
from ._scripts import Trial, first_failure, passes, record, try_messages

__all__ = [
    "PACKET_ROLES",
    "Beginning",
    "Bench",
    "Message",
    "NoAnswerError",
    "Pacing",
    "Trial",
    "engine_timing",
    "first_failure",
    "framed",
    "guess_wiring",
    "pacings",
    "packet_role",
    "passes",
    "random_messages",
    "record",
    "telling_messages",
    "thorough_messages",
    "timing_messages",
    "try_messages",
]
