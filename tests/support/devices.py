"""Made-up devices, each with a random CRC that crccheck computes."""

from random import Random

from crccheck.crc import Crc


class Device:
    """Its frames have a `header` of random bytes. `layout` puts message and field in order."""

    def __init__(self, width, seed=0, *, layout="mf", header=None, lengths=None, crossed=False):
        self.random = random = Random(f"{width} {seed} {layout}")
        refin = random.random() < 0.5
        poly, init, xorout = (random.getrandbits(width) for _ in range(3))
        self.poly, self.layout = poly | 1, layout
        self.peer = Crc(width, self.poly, init, refin, refin != crossed, xorout)
        self.order = random.choice(["big", "little"])
        self.header = random.randrange(5) if header is None else header
        self.lengths = lengths or random.choice([[random.randrange(4, 20)], range(4, 20)])

    def frame(self):
        random = self.random
        message = random.randbytes(random.choice(self.lengths))
        field = self.peer.calcbytes(message, byteorder=self.order)
        pieces = {"m": message, "f": field, "~": b"\x7e", "?": random.randbytes(1)}
        return random.randbytes(self.header) + b"".join(map(pieces.get, self.layout))

    def frames(self, count=8):
        return [self.frame() for _ in range(count)]
