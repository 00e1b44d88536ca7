"""On the way to the checksum: read some bits as ones."""

from collections import defaultdict

from amaranth import Cat, Module, Value

from hashfab.rtl.common import stage
from hashfab.rtl.core import Kernel

from ._cover import Cover
from ._options import Masks
from ._position import Position


class Mask(Cover):
    """Sets the bits of `masks`, each an offset into the packet and the bytes to OR there."""

    def __init__(self, inner: Kernel, masks: Masks) -> None:
        super().__init__(inner, 0)
        self._words: dict[int, int] = defaultdict(int)
        for offset, bits in masks:
            for at, ones in enumerate(bits, offset):
                beat, lane = divmod(at, len(self.keep))
                self._words[beat] |= ones << 8 * lane

    def _seen(self, m: Module) -> dict[str, Value]:
        stage(m, "Read the masked bits as ones, for the checksum only.")
        counts = [beat + after for beat in self._words for after in (0, 1)]
        position = Position(m, self.valid, self.last, counts)
        here = {beat: position.at(beat) for beat in self._words}
        ones = Cat(
            Cat(here[beat] for beat, word in self._words.items() if word >> bit & 1).any()
            for bit in range(len(self.data))
        )
        return {"data": self.data | ones}
