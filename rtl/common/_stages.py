"""Comments that a core gives to its stages, for the exported HDL."""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from amaranth import Module


class Stage(NamedTuple):
    """A comment, and what its module already held when the stage began."""

    comment: str
    statements: dict[str, int]  # how many, in each domain
    submodules: int  # how many named ones


_STAGES: WeakKeyDictionary[Module, list[Stage]] = WeakKeyDictionary()


def stage(m: Module, comment: str) -> None:
    """Put what is added to `m` from here on under `comment`. Call it outside any `m.If`."""
    m._flush_ctrl()
    counts = {domain: len(statements) for domain, statements in m._statements.items()}
    _STAGES.setdefault(m, []).append(Stage(comment, counts, len(m._named_submodules)))


def stages_of(m: Any) -> list[Stage]:
    return _STAGES.get(m, []) if isinstance(m, Module) else []
