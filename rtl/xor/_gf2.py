"""Linear algebra over GF(2). A vector is an int; a matrix is the list of its columns."""

from collections.abc import Iterable, Iterator, Sequence

Matrix = list[int]


def ones(vector: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while vector:
        lowest = vector & -vector
        yield lowest.bit_length() - 1
        vector ^= lowest


def identity(size: int) -> Matrix:
    return [1 << position for position in range(size)]


def apply(matrix: Sequence[int], vector: int) -> int:
    result = 0
    for position in ones(vector):
        result ^= matrix[position]
    return result


def multiply(left: Sequence[int], right: Iterable[int]) -> Matrix:
    return [apply(left, column) for column in right]


def transpose(matrix: Sequence[int], height: int) -> Matrix:
    rows = [0] * height
    for position, column in enumerate(matrix):
        for row in ones(column):
            rows[row] |= 1 << position
    return rows


def weight(matrix: Iterable[int]) -> int:
    return sum(map(int.bit_count, matrix))


class Span:
    """The sums of a growing list of vectors, kept in echelon form."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.vectors: list[int] = []
        self._pivots: dict[int, tuple[int, int]] = {}
        for vector in vectors:
            self.add(vector)

    def _reduce(self, vector: int) -> tuple[int, int]:
        recipe = 0
        while pivot := self._pivots.get(vector.bit_length()):
            vector ^= pivot[0]
            recipe ^= pivot[1]
        return vector, recipe

    def add(self, vector: int) -> None:
        rest, recipe = self._reduce(vector)
        if rest:
            self._pivots[rest.bit_length()] = rest, recipe | 1 << len(self.vectors)
        self.vectors.append(vector)

    def __contains__(self, vector: int) -> bool:
        return not self._reduce(vector)[0]

    def solve(self, vector: int) -> int:
        """Which of the vectors sum to `vector`, as a bit mask."""
        rest, recipe = self._reduce(vector)
        if rest:
            raise ArithmeticError("the vector lies outside the span")
        return recipe


def invert(matrix: Sequence[int]) -> Matrix:
    span = Span(matrix)
    return [span.solve(unit) for unit in identity(len(matrix))]
