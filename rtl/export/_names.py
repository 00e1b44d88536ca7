"""Names inside an exported file: the design's own, made legal and distinct in both languages."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import TypeVar

from ._form import Label, Memory, Net
from ._graph import Place
from ._keywords import KEYWORDS, OWN_NAMES

_Named = TypeVar("_Named", Net, Memory, Label)


def identifier(text: str) -> str:
    """`text` with only ASCII letters, digits and single inner underscores."""
    return "_".join(re.findall("[A-Za-z0-9]+", text))


def _spelt(place: Place, levels: int) -> str:
    name = identifier("_".join([*place.path[len(place.path) - levels :], place.name]))
    return name if name[:1].isalpha() else f"net_{name}".rstrip("_")


class Names:
    """Gives out names once all are known, so that of two that clash, both say where they are."""

    def __init__(self, taken: Iterable[str]) -> None:
        # VHDL ignores case.
        self._taken = {name.lower() for name in taken}.union(OWN_NAMES, *KEYWORDS.values())
        self._asked: list[tuple[Net | Memory | Label, Place]] = []

    def ask(self, thing: _Named, place: Place) -> _Named:
        self._asked.append((thing, place))
        return thing

    def _levels(self) -> dict[Place, int]:
        """How many of its submodules' names each place needs in front of its own."""
        levels = {place: 0 for _, place in self._asked}
        while True:
            names = {place: _spelt(place, level).lower() for place, level in levels.items()}
            homes = Counter(name for name, _ in {(name, p.path) for p, name in names.items()})
            clashing = [
                place
                for place, name in names.items()
                if (homes[name] > 1 or name in self._taken) and levels[place] < len(place.path)
            ]
            if not clashing:
                return levels
            for place in clashing:
                levels[place] += 1

    def settle(self) -> None:
        levels, reserved = self._levels(), frozenset(self._taken)
        wanted = {_spelt(place, level).lower() for place, level in levels.items()}
        copies: Counter[str] = Counter()
        for thing, place in self._asked:
            name = stem = _spelt(place, levels[place])
            # The Verilog printer adds `_first` to a memory's label.
            if name.lower() in reserved or f"{name.lower()}_first" in reserved:
                is_register = isinstance(thing, Net) and thing.kind == "register"
                name = stem = f"{name}_{'reg' if is_register else 'net'}"
            while name.lower() in self._taken or (name != stem and name.lower() in wanted):
                copies[stem] += 1
                name = f"{stem}_{copies[stem] + 1}"
            thing.name = name
            self._taken.add(name.lower())
