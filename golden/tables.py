"""Hash tables that show their working: direct address, chaining and open addressing.

Each is a `MutableMapping` that reports its `load_factor` and the `probes` of the latest operation.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum

from ._random_hash import RandomHash
from ._table import Cursor, Entry, K, Place, Table, V
from .arguments import Seed, generator, require_int, require_slot
from .errors import InputError
from .keys import KeyToInt, key_to_int
from .probing import Linear, Probing
from .words import HashFunction

__all__ = ["ChainedTable", "Cursor", "DirectTable", "OpenTable", "Table", "TableFullError"]

_SMALLEST_SIZE = 8

Items = Mapping[K, V] | Iterable[tuple[K, V]]


class TableFullError(InputError):
    """A new key was offered to a fixed-size table with no free slot."""


class DirectTable(Table[K, V]):
    """One slot for every possible key: `to_int(key)` is the slot, so there is one probe.

    It has `size` slots, and starts with `items`, a mapping or pairs.
    """

    def __init__(
        self, items: Items[K, V] = (), *, size: int, to_int: KeyToInt = key_to_int
    ) -> None:
        super().__init__(to_int)
        self._slots = [None] * require_int("size", size, 1)
        self.update(items)

    def _search(self, key: K, number: int) -> Place[K, V]:
        self.probes = 1
        entry = self._slots[number] if 0 <= number < self.size else None
        return number, entry if entry and entry.holds(key) else None

    def _add(self, slot: int, entry: Entry[K, V]) -> int:
        if not 0 <= slot < self.size:
            raise InputError(
                f"key {entry.key!r} is outside the table's range, 0 to {self.size - 1}"
            )
        if other := self._slots[slot]:
            raise InputError(f"keys {other.key!r} and {entry.key!r} both have the address {slot}")
        self._slots[slot] = entry
        return slot

    def _unlink(self, slot: int, entry: Entry[K, V]) -> None:
        self._slots[slot] = None

    def _empty(self) -> None:
        self._slots = [None] * self.size


class _HashedTable(Table[K, V]):
    """A table whose size is fixed, or follows its keys by rebuilding."""

    def __init__(
        self,
        items: Items[K, V] = (),
        *,
        size: int | None = None,
        hash_function: HashFunction | None = None,
        to_int: KeyToInt = key_to_int,
        seed: Seed = 0,
    ) -> None:
        super().__init__(to_int)
        self.grows = size is None
        self._given_function = hash_function
        self._random = generator(generator(seed).getrandbits(128))
        self._reset(_SMALLEST_SIZE if size is None else require_int("size", size, 1))
        self.update(items)

    def _reset(self, size: int) -> None:
        """Start again with `size` empty slots and, unless one was given, a new hash function."""
        self._hash = self._given_function or RandomHash(self._random)
        self._slots = [None] * size
        self._deleted = 0

    @abstractmethod
    def _store(self, slot: int, entry: Entry[K, V]) -> None:
        """Put a new entry in the slot that `_search` gave."""

    def _home(self, number: int) -> int:
        return require_slot(self._hash(number, self.size), self.size)

    def _add(self, slot: int, entry: Entry[K, V]) -> int:
        size = self._size_to_rebuild_at(slot)
        if size is None:
            self._store(slot, entry)
            return slot
        return self._rebuild(size, [*self._entries(), entry])

    def _size_to_rebuild_at(self, slot: int) -> int | None:
        """The new size, if the table must be rebuilt before a key goes into `slot`."""
        if not self.grows:
            return None
        if self._count + self._deleted + 1 > self.size / 2:
            # When deleted slots are most of the load, doubling would grow with no bound.
            return 2 * self.size if self._count > self.size / 4 else self._snug_size()
        return self._snug_size() if self._is_sparse() else None

    def _is_sparse(self) -> bool:
        return self.grows and self.size > _SMALLEST_SIZE and self._count < self.size / 16

    def _snug_size(self) -> int:
        """The least power of two at which the load is no more than a quarter."""
        return max(_SMALLEST_SIZE, 1 << (4 * self._count - 1).bit_length())

    def _rebuild(self, size: int, entries: Sequence[Entry[K, V]]) -> int:
        """Reinsert `entries` into a new table, and return the slot of the last."""
        before, slot = vars(self).copy(), 0
        try:
            self._reset(size)
            for entry in entries:
                slot, _ = self._search(entry.key, entry.number)
                self._store(slot, entry)
        except BaseException:
            vars(self).update(before)
            raise
        self.probes = before["probes"]
        return slot

    def _tidy(self) -> None:
        if self._is_sparse():
            self._rebuild(self._snug_size(), self._entries())

    def _empty(self) -> None:
        self._reset(_SMALLEST_SIZE if self.grows else self.size)


class ChainedTable(_HashedTable[K, V]):
    """Each slot holds a list, and a new key goes to its front. `probes` counts keys examined.

    With a `size`, the table keeps it. Without, it doubles past a load of 0.5 and shrinks when
    nearly empty. `hash_function(to_int(key), size)` gives the slot; by default it is drawn from
    the universal family with `seed`, and drawn again at each rebuild.

    It starts with `items`, a mapping or pairs.
    """

    def _entries_in(self, slot: int) -> Sequence[Entry[K, V]]:
        return self._slots[slot] or ()

    def _search(self, key: K, number: int) -> Place[K, V]:
        slot = self._home(number)
        self.probes = 0
        for entry in self._entries_in(slot):
            self.probes += 1
            if entry.holds(key):
                return slot, entry
        return slot, None

    def _store(self, slot: int, entry: Entry[K, V]) -> None:
        self._slots[slot] = [entry, *self._entries_in(slot)]

    def _unlink(self, slot: int, entry: Entry[K, V]) -> None:
        self._slots[slot].remove(entry)


class _Mark(Enum):
    DELETED = "deleted"


class OpenTable(_HashedTable[K, V]):
    """Each slot is empty, valid or deleted. A search follows `probing` until it meets an empty one.

    `probes` counts slots examined. `items`, `size`, `hash_function`, `to_int` and `seed` are as for
    `ChainedTable`; deleted slots count towards the load at which the table is rebuilt.
    """

    def __init__(
        self,
        items: Items[K, V] = (),
        *,
        probing: Probing | None = None,
        size: int | None = None,
        hash_function: HashFunction | None = None,
        to_int: KeyToInt = key_to_int,
        seed: Seed = 0,
    ) -> None:
        self._probing = Linear() if probing is None else probing
        if not isinstance(self._probing, Probing):
            raise InputError(f"probing must be a rule such as Quadratic(), not {probing!r}")
        super().__init__(items, size=size, hash_function=hash_function, to_int=to_int, seed=seed)

    @property
    def deleted(self) -> int:
        """How many slots are marked deleted."""
        return self._deleted

    def probe_sequence(self, key: K) -> Iterator[int]:
        """Every slot, in the order that a search for `key` would try them."""
        number = self._to_int(key)
        return self._walk(number, self._home(number))

    def _reset(self, size: int) -> None:
        self._walk = self._probing.walk(size, seed=self._random)
        super()._reset(size)

    def _search(self, key: K, number: int) -> Place[K, V]:
        first_free = None
        self.probes = 0
        for slot in self._walk(number, self._home(number)):
            self.probes += 1
            content = self._slots[slot]
            if isinstance(content, Entry):
                if content.holds(key):
                    return slot, content
                continue
            # A deleted slot can be used again, but the key may still lie beyond it.
            if first_free is None:
                first_free = slot
            if content is None:
                break
        return self.size if first_free is None else first_free, None

    def _size_to_rebuild_at(self, slot: int) -> int | None:
        if self._count == self.size:
            raise TableFullError(
                f"the table is full, with {self.size} keys: delete one, or leave out `size` to grow"
            )
        if self.grows:
            revives = self._slots[slot] is _Mark.DELETED and not self._is_sparse()
            return None if revives else super()._size_to_rebuild_at(slot)
        # Left alone, deleted slots would take over, and every miss would search the whole table.
        empty = self.size - self._count - self._deleted
        return self.size if self._slots[slot] is None and self._deleted > empty else None

    def _store(self, slot: int, entry: Entry[K, V]) -> None:
        if self._slots[slot] is _Mark.DELETED:
            self._deleted -= 1
        self._slots[slot] = entry

    def _unlink(self, slot: int, entry: Entry[K, V]) -> None:
        self._slots[slot] = _Mark.DELETED
        self._deleted += 1
