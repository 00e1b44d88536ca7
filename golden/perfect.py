"""Hash functions with no collisions on a set of keys that is known in advance.

Neither stores the keys, so a key from outside the set gets some slot of the others'.
"""

from collections.abc import Iterable
from random import Random

from ._random_hash import RandomHash
from .arguments import Seed, generator
from .errors import InputError
from .keys import KeyToInt, key_to_int

__all__ = ["MinimalPerfectHash", "PerfectHash"]


def _distinct_integers(keys: Iterable[object], to_int: KeyToInt) -> list[int]:
    seen: dict[int, object] = {}
    for key in keys:
        if (number := to_int(key)) in seen:
            if seen[number] == key:
                raise InputError(f"duplicate key {key!r}: a perfect hash needs distinct keys")
            raise InputError(f"{seen[number]!r} and {key!r} give one integer; pass another to_int")
        seen[number] = key
    if not seen:
        raise InputError("a perfect hash needs at least one key")
    return list(seen)


class PerfectHash:
    """n keys into `size` slots, at most 3n: the two levels of Fredman, Komlos and Szemeredi.

    One function deals the keys into n buckets. A bucket of k keys owns k^2 slots, where a random
    function has a better than even chance of no collision, so a few draws find one.

    `to_int` turns a key into an integer, and `seed` picks the functions. Equal keys raise
    `InputError`.
    """

    def __init__(
        self, keys: Iterable[object], *, to_int: KeyToInt = key_to_int, seed: Seed = 0
    ) -> None:
        numbers, random = _distinct_integers(keys, to_int), generator(seed)
        self._to_int = to_int
        self._deal, buckets = _small_buckets(numbers, random)
        self._regions: list[tuple[int, int, RandomHash]] = []
        self.size = 0
        for bucket in buckets:
            slots, function = len(bucket) ** 2, self._deal
            while len({function(number, slots) for number in bucket}) < len(bucket):
                function = RandomHash(random)
            self._regions.append((self.size, slots, function))
            self.size += slots

    def __call__(self, key: object) -> int:
        number = self._to_int(key)
        start, slots, function = self._regions[self._deal(number, len(self._regions))]
        return start + function(number, slots) if slots else 0


def _small_buckets(numbers: list[int], random: Random) -> tuple[RandomHash, list[list[int]]]:
    while True:
        function = RandomHash(random)
        buckets: list[list[int]] = [[] for _ in numbers]
        for number in numbers:
            buckets[function(number, len(numbers))].append(number)
        if sum(len(bucket) ** 2 for bucket in buckets) <= 3 * len(numbers):
            return function, buckets


class MinimalPerfectHash:
    """n keys onto `first`, `first` + 1, ... in the order given (Czech, Havas and Majewski).

    Two random functions make each key an edge between two of 3n vertices. If that graph has no
    cycle, the vertices can be labelled so that the two ends of key i add up to i, mod n.

    `to_int` turns a key into an integer, and `seed` picks the functions. Equal keys raise
    `InputError`.
    """

    def __init__(
        self,
        keys: Iterable[object],
        *,
        first: int = 0,
        to_int: KeyToInt = key_to_int,
        seed: Seed = 0,
    ) -> None:
        numbers, random = _distinct_integers(keys, to_int), generator(seed)
        self.size, self.first, self._to_int = len(numbers), first, to_int
        labels = None
        while labels is None:
            self._ends = RandomHash(random), RandomHash(random)
            labels = _label_vertices([self._edge(number) for number in numbers])
        self._labels = labels

    def _edge(self, number: int) -> tuple[int, int]:
        one, other = self._ends
        return one(number, 3 * self.size), other(number, 3 * self.size)

    def __call__(self, key: object) -> int:
        one, other = self._edge(self._to_int(key))
        return self.first + (self._labels[one] + self._labels[other]) % self.size


def _label_vertices(edges: list[tuple[int, int]]) -> dict[int, int] | None:
    """Labels whose sum along edge i is i, mod the number of edges; None if a cycle prevents it."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(3 * len(edges))]
    for index, (one, other) in enumerate(edges):
        neighbours[one].append((other, index))
        neighbours[other].append((one, index))
    labels: dict[int, int] = {}
    for root in range(len(neighbours)):
        pending = [] if root in labels else [root]
        labels.setdefault(root, 0)
        while pending:
            vertex = pending.pop()
            for neighbour, index in neighbours[vertex]:
                if neighbour not in labels:
                    pending.append(neighbour)
                wanted = (index - labels[vertex]) % len(edges)
                if labels.setdefault(neighbour, wanted) != wanted:
                    return None
    return labels
