"""The set forms of the tables. Operators that build a new set, such as `|`, give a plain `set`."""

from collections.abc import Iterable, Iterator, MutableSet
from typing import Any, Generic

from ._table import K, Table
from .arguments import require_int
from .tables import ChainedTable

__all__ = ["BitSet", "TableSet"]


class _Set(MutableSet[K], Generic[K]):
    @classmethod
    def _from_iterable(cls, keys: Iterable[Any]) -> set[Any]:
        return set(keys)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self)})"


class TableSet(_Set[K]):
    """The keys of any `table`, which gives the probes, the load factor and cursors."""

    def __init__(self, keys: Iterable[K] = (), *, table: Table[K, None] | None = None) -> None:
        self.table: Table[K, None] = ChainedTable() if table is None else table
        for key in keys:
            self.add(key)

    def add(self, key: K) -> None:
        self.table[key] = None

    def discard(self, key: K) -> None:
        if key in self.table:
            del self.table[key]

    def pop(self) -> K:
        return self.table.popitem()[0]

    def clear(self) -> None:
        self.table.clear()

    def __contains__(self, key: object) -> bool:
        return key in self.table

    def __iter__(self) -> Iterator[K]:
        return iter(self.table)

    def __len__(self) -> int:
        return len(self.table)


class BitSet(_Set[int]):
    """Direct addressing with one bit for each of the integers 0 to `size` - 1.

    It starts with `keys`.
    """

    def __init__(self, keys: Iterable[int] = (), *, size: int) -> None:
        self.size = require_int("size", size, 1)
        self._bytes = bytearray(-(-size // 8))
        self._count = 0
        self._changes = 0
        for key in keys:
            self.add(key)

    @property
    def load_factor(self) -> float:
        return self._count / self.size

    def _flip(self, key: int, change: int) -> None:
        self._bytes[key // 8] ^= 1 << key % 8
        self._count += change
        self._changes += 1

    def add(self, key: int) -> None:
        if require_int("key", key, 0, self.size - 1) not in self:
            self._flip(key, +1)

    def discard(self, key: int) -> None:
        if key in self:
            self._flip(key, -1)

    def clear(self) -> None:
        self._bytes = bytearray(len(self._bytes))
        self._changes += bool(self._count)
        self._count = 0

    def __contains__(self, key: object) -> bool:
        if not isinstance(key, int) or not 0 <= key < self.size:
            return False
        return bool(self._bytes[key // 8] >> key % 8 & 1)

    def __iter__(self) -> Iterator[int]:
        return self._keys(self._changes)

    def _keys(self, changes: int) -> Iterator[int]:
        used = (index for index, byte in enumerate(self._bytes) if byte)
        keys = (key for index in used for key in range(8 * index, 8 * index + 8) if key in self)
        while self._changes == changes:
            if (key := next(keys, None)) is None:
                return
            yield key
        raise RuntimeError("set changed during iteration")

    def __len__(self) -> int:
        return self._count
