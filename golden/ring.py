"""Consistent hashing: when one of B buckets comes or goes, only about 1/B of the keys move."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from ._circle import Circle, Point
from ._random_hash import RandomHash
from .arguments import Seed, generator, require_int
from .errors import InputError
from .keys import KeyToInt, key_to_int

__all__ = ["EmptyRingError", "HashRing"]

_CIRCUMFERENCE = 1 << 64

B = TypeVar("B")


class EmptyRingError(InputError):
    """A key was looked up in a ring with no buckets."""


class HashRing(Generic[B]):
    """Buckets and keys hash to points on a circle, and a key belongs to the nearest bucket.

    Each bucket has `replicas` points, which evens out their shares. The points depend only on the
    bucket and the seed, so rings agree whatever the order in which their buckets came.

    `to_int` turns a key into an integer.
    """

    def __init__(
        self,
        buckets: Iterable[B] = (),
        *,
        replicas: int = 64,
        to_int: KeyToInt = key_to_int,
        seed: Seed = 0,
    ) -> None:
        random = generator(seed)
        self._to_int = to_int
        self._key_hash = RandomHash(random)
        self._replicas = [RandomHash(random) for _ in range(require_int("replicas", replicas, 1))]
        self._buckets: dict[int, B] = {}
        self._circle = Circle()
        for bucket in buckets:
            self.add(bucket)

    def _points_of(self, number: int) -> list[Point]:
        return [(function(number, _CIRCUMFERENCE), number) for function in self._replicas]

    def add(self, bucket: B) -> None:
        """Put `bucket` on the circle. It takes keys from its neighbours alone."""
        if (number := key_to_int(bucket)) in self._buckets:
            raise InputError(f"bucket {self._buckets[number]!r} is already in the ring")
        self._buckets[number] = bucket
        for point in self._points_of(number):
            self._circle.add(point)

    def remove(self, bucket: B) -> None:
        """Take `bucket` off the circle. Only its own keys move."""
        if (number := key_to_int(bucket)) not in self._buckets:
            raise KeyError(bucket)
        del self._buckets[number]
        for point in self._points_of(number):
            self._circle.remove(point)

    def bucket_for(self, key: object) -> B:
        """The bucket with the point nearest to the key's, either way round the circle."""
        if not self._buckets:
            raise EmptyRingError("the ring is empty: add a bucket first")
        here = self._key_hash(self._to_int(key), _CIRCUMFERENCE)
        (behind, earlier), (ahead, later) = self._circle.neighbours((here, 0))
        back, forward = (here - behind) % _CIRCUMFERENCE, (ahead - here) % _CIRCUMFERENCE
        return self._buckets[earlier if back < forward else later]

    def __iter__(self) -> Iterator[B]:
        return iter(self._buckets.values())

    def __len__(self) -> int:
        return len(self._buckets)
