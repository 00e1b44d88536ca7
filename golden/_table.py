"""What every table shares: the mapping interface, cursors and the guard on iteration."""

import reprlib
from abc import abstractmethod
from collections.abc import Iterator, MutableMapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

from .keys import KeyToInt

K = TypeVar("K")
V = TypeVar("V")


@dataclass(slots=True, eq=False)
class Entry(Generic[K, V]):
    key: K
    value: V
    number: int

    def holds(self, key: object) -> bool:
        return self.key is key or self.key == key


# A slot and one of its entries; no entry for a key that is absent, or past the last slot.
Place = tuple[int, Entry[K, V] | None]


class Table(MutableMapping[K, V]):
    """A mapping kept in `size` slots. `probes` is what the latest search, insert or delete cost.

    `to_int` turns a key into an integer.
    """

    _slots: list[Any]

    def __init__(self, to_int: KeyToInt) -> None:
        self.probes = 0
        self._to_int = to_int
        self._count = 0
        self._changes = 0
        self._last_popped = 0

    @abstractmethod
    def _search(self, key: K, number: int) -> Place[K, V]:
        """Set `probes`, and give the key's entry, or else the slot where it would go."""

    @abstractmethod
    def _add(self, slot: int, entry: Entry[K, V]) -> int:
        """Store a new entry, for which `_search` gave `slot`. Returns the slot that it took."""

    @abstractmethod
    def _unlink(self, slot: int, entry: Entry[K, V]) -> None:
        """Take an entry out, and move no other."""

    @abstractmethod
    def _empty(self) -> None:
        """Take every entry out."""

    def _tidy(self) -> None:
        """Give memory back after a delete. Entries may move."""

    def _entries_in(self, slot: int) -> Sequence[Entry[K, V]]:
        content = self._slots[slot]
        return [content] if isinstance(content, Entry) else []

    def _entries(self) -> list[Entry[K, V]]:
        return [entry for slot in range(self.size) for entry in self._entries_in(slot)]

    @property
    def size(self) -> int:
        """M, the number of slots."""
        return len(self._slots)

    @property
    def load_factor(self) -> float:
        """n / M."""
        return self._count / self.size

    def layout(self) -> list[list[K]]:
        """The keys in each slot."""
        return [[entry.key for entry in self._entries_in(slot)] for slot in range(self.size)]

    def find(self, key: K) -> "Cursor[K, V]":
        """A cursor at `key`, or the end cursor, which is false, if it is absent."""
        slot, entry = self._search(key, self._to_int(key))
        return Cursor(self, (slot, entry)) if entry else self.end()

    def insert(self, key: K, value: V) -> "Cursor[K, V]":
        """Add `key` or update its value, and give a cursor at it."""
        number = self._to_int(key)
        slot, entry = self._search(key, number)
        if entry:
            entry.value = value
        else:
            slot = self._add(slot, entry := Entry(key, value, number))
            self._count += 1
            self._changes += 1
        return Cursor(self, (slot, entry))

    def begin(self) -> "Cursor[K, V]":
        """A cursor at the first entry."""
        return Cursor(self, self._first_from(0))

    def end(self) -> "Cursor[K, V]":
        """The cursor past the last entry of the last slot."""
        return Cursor(self, (self.size, None))

    def _first_from(self, start: int) -> Place[K, V]:
        for slot in range(start, self.size):
            if entries := self._entries_in(slot):
                return slot, entries[0]
        return self.size, None

    def _after(self, slot: int, entry: Entry[K, V]) -> Place[K, V]:
        entries = self._entries_in(slot)
        if entry is entries[-1]:
            return self._first_from(slot + 1)
        return slot, entries[entries.index(entry) + 1]

    def _remove(self, slot: int, entry: Entry[K, V]) -> None:
        self._unlink(slot, entry)
        self._count -= 1
        self._changes += 1

    def _existing(self, key: K) -> tuple[int, Entry[K, V]]:
        slot, entry = self._search(key, self._to_int(key))
        if not entry:
            raise KeyError(key)
        return slot, entry

    def __getitem__(self, key: K) -> V:
        return self._existing(key)[1].value

    def __setitem__(self, key: K, value: V) -> None:
        self.insert(key, value)

    def __delitem__(self, key: K) -> None:
        self._remove(*self._existing(key))
        self._tidy()

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[K]:
        return self._keys_from(self.begin())

    @staticmethod
    def _keys_from(cursor: "Cursor[K, V]") -> Iterator[K]:
        while cursor:
            yield cursor.key
            cursor.advance()

    def popitem(self) -> tuple[K, V]:
        # Going on from the last slot popped keeps the emptying of a table linear.
        slot, entry = self._first_from(self._last_popped)
        if not entry:
            slot, entry = self._first_from(0)
        if not entry:
            raise KeyError("popitem(): table is empty")
        self._last_popped = slot
        del self[entry.key]
        return entry.key, entry.value

    def clear(self) -> None:
        self._empty()
        self._changes += bool(self._count)
        self._count = 0

    def copy(self) -> Self:
        """A table with the same layout, which shares only the keys and values."""
        shared = {id(item): item for entry in self._entries() for item in (entry.key, entry.value)}
        return deepcopy(self, shared)

    __copy__ = copy

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        listed = ", ".join(f"{entry.key!r}: {entry.value!r}" for entry in self._entries())
        return f"{type(self).__name__}({{{listed}}})"


class Cursor(Generic[K, V]):
    """A place in a table, false at the end. Only its own `remove` may change the keys meanwhile."""

    def __init__(self, table: Table[K, V], place: Place[K, V]) -> None:
        self._table = table
        self._place = place
        self._changes = table._changes

    def __bool__(self) -> bool:
        if self._changes != self._table._changes:
            raise RuntimeError("table changed during iteration, or since this cursor was made")
        return self._place[1] is not None

    def _entry(self) -> Entry[K, V]:
        entry = self._place[1]
        if not self or entry is None:
            raise IndexError("the cursor is at the end of the table")
        return entry

    @property
    def slot(self) -> int:
        return self._place[0]

    @property
    def key(self) -> K:
        return self._entry().key

    @property
    def value(self) -> V:
        return self._entry().value

    @value.setter
    def value(self, value: V) -> None:
        self._entry().value = value

    def advance(self) -> None:
        """Move on to the next entry, or to the end."""
        self._place = self._table._after(self.slot, self._entry())

    def remove(self) -> None:
        """Remove this entry and move on to the next."""
        slot, entry = self.slot, self._entry()
        self.advance()
        self._table._remove(slot, entry)
        self._changes = self._table._changes

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cursor):
            return NotImplemented
        return self._table is other._table and self._place == other._place
