"""Hold the measured figures to their targets."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .case import Target

Row = Mapping[str, Any]


def judge(targets: Iterable[Target], hardware: Iterable[Row]) -> Iterator[dict[str, Any]]:
    """One row for each target and device. `measured` is None if either design failed."""
    rows = {(row["name"], row["device"]): row for row in hardware}
    for target in targets:
        for device in target.devices:
            ours = rows[target.case, device].get(target.figure)
            peers = [target.peer] if isinstance(target.peer, str) else target.peer or ()
            theirs = min((rows[peer, device].get(target.figure, 0) for peer in peers), default=1)
            measured = None
            if ours is not None and theirs:
                measured = ours - theirs if target.difference else ours / theirs
            met = measured is not None and (
                measured >= target.at_least if target.at_least else measured <= target.at_most
            )
            names = ("case", "figure", "peer", "at_least", "at_most", "difference")
            about = {name: getattr(target, name) for name in names}
            yield about | {"device": device, "measured": measured, "met": met}
