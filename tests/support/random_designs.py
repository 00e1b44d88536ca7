# amaranth: UnusedElaboratable=no
"""Small seeded designs that use Amaranth as no core does."""

import operator
from random import Random

from amaranth import Array, Cat, Const, Elaboratable, Module, Mux, ResetInserter, Shape, Signal
from amaranth.hdl import EnableInserter
from amaranth.lib.memory import Memory

from hashfab.rtl.core import Port

_BINARY = "add sub mul and_ or_ xor eq ne lt le gt ge"
_UNARY = "__invert__ __neg__ __abs__ any all xor bool as_signed as_unsigned"
_WIDTHS = (1, 1, 2, 3, 4, 5, 8, 13, 33)


class RandomDesign(Elaboratable):
    clocked = True

    def __init__(self, seed, parts=12):
        self._random, self._m = Random(seed), Module()
        self._pool = [Signal(self._shape(), name=f"in{n}") for n in range(6)]
        self._pins = {signal.name: Port(signal, True, "") for signal in self._pool}
        makers = [self._wire] * 3 + [self._register] * 2 + [self._memory, self._delay_line]
        for number in range(parts):
            m, flag = Module(), self._value(0).bool()
            made = self._random.choice(makers)(m)
            wrap = self._random.choice([None, None, EnableInserter, ResetInserter])
            self._m.submodules[f"part{number}"] = wrap(flag)(m) if wrap else m
            self._pool.append(made)
            self._pins[f"out{number}"] = Port(made, False, "")

    def _ports(self):
        return self._pins

    def elaborate(self, platform):
        return self._m

    def _shape(self):
        return Shape(self._random.choice(_WIDTHS), self._random.random() < 0.4)

    def _constant(self, shape):
        return Const(self._random.getrandbits(shape.width), shape)

    def _signal(self):
        # Names that clash with each other, with ports, and with keywords of both languages.
        name = self._random.choice(["x", "X", "in0", "wire", "signal", "_a__b", "3é", "mux", "clk"])
        shape, plain = self._shape(), self._random.random() < 0.3
        return Signal(shape, name=name, init=self._constant(shape).value, reset_less=plain)

    def _few_bits(self, depth):
        return self._value(depth)[: self._random.randint(1, 3)]

    def _value(self, depth):
        random = self._random
        if depth <= 0:
            is_constant = random.random() < 0.15
            return self._constant(self._shape()) if is_constant else random.choice(self._pool)
        x, y = (self._value(depth - random.randint(1, 2)) for _ in range(2))
        few, low = self._few_bits(depth - 2), random.randrange(len(x))
        binary = getattr(operator, random.choice(_BINARY.split()))
        choices = [
            *[lambda: binary(x, y)] * 8,
            *[getattr(x, random.choice(_UNARY.split()))] * 4,
            lambda: x << few,
            lambda: x >> few,
            lambda: x.shift_left(low % 5),
            lambda: x.shift_right(low),
            lambda: x.rotate_left(low),
            lambda: x[low : random.randint(low + 1, len(x))],
            # Past the top of a signed value, Amaranth's Verilog and its simulator disagree.
            lambda: x.as_unsigned().bit_select(few, random.randint(1, 4)),
            lambda: x.as_unsigned().word_select(few, random.randint(1, 4)),
            lambda: Cat(x, y),
            lambda: Cat(x[low], y[0]).xor(),
            lambda: few.replicate(random.randint(1, 3)),
            lambda: Mux(few, x, y),
            lambda: Mux(few, 0, 1),
            lambda: Array([x, y, few])[few].as_value(),
            lambda: few.matches(*self._patterns(len(few))),
        ]
        value = random.choice(choices)()
        return value[:40] if len(value) > 70 else value

    def _patterns(self, width):
        random = self._random
        return ["".join(random.choices("01-", k=width)) for _ in range(random.randint(1, 2))]

    def _target(self, signal):
        random, low = self._random, self._random.randrange(len(signal))
        moving = signal.word_select(random.choice(self._pool)[:2], random.randint(1, 3))
        turned = Cat(signal[low:], signal[:low])
        return random.choice([signal, signal, signal, signal[low:], turned, moving])

    def _assign(self, m, domain, signal, depth):
        kind = self._random.choice(["plain", "if", "switch"]) if depth else "plain"
        if kind == "plain":
            m.d[domain] += self._target(signal).eq(self._value(3))
        elif kind == "if":
            branches = [m.If, m.Elif, lambda _: m.Else()]
            for branch in branches[: self._random.randint(1, 3)]:
                with branch(self._few_bits(1)):
                    self._assign(m, domain, signal, depth - 1)
        else:
            test = self._few_bits(1)
            with m.Switch(test):
                for _ in range(2):
                    with m.Case(*self._patterns(len(test))):
                        self._assign(m, domain, signal, depth - 1)
                with m.Default():
                    self._assign(m, domain, signal, depth - 1)

    def _wire(self, m):
        signal = self._signal()
        for depth in 0, self._random.randrange(3):
            self._assign(m, "comb", signal, depth)
        return signal

    def _register(self, m):
        signal = self._signal()
        self._pool.append(signal)
        m.d.sync += signal.eq(self._value(2))
        self._assign(m, "sync", signal, self._random.randrange(3))
        return signal

    def _delay_line(self, m):
        random, taps = self._random, [self._value(2).xor()]
        for number in range(1, 8):
            plain, init = random.random() < 0.1, random.getrandbits(1)
            taps.append(Signal(name=f"tap_{number}", init=init, reset_less=plain))
            with m.If(self._pool[0][0] if random.random() < 0.1 else 1):
                m.d.sync += taps[-1].eq(taps[-2])
        joined = Signal(2)
        m.d.comb += joined.eq(Cat(random.sample(taps, 2)))
        return joined

    def _memory(self, m):
        random = self._random
        width, depth = random.choice([1, 4, 8, 36]), random.choice([2, 8, 512])
        init = [random.getrandbits(width) for _ in range(random.choice([0, 1, depth]))]
        m.submodules.ram = ram = Memory(shape=width, depth=depth, init=init)
        write = ram.write_port(granularity=random.choice([None, 2]) if width > 1 else None)
        kinds = [{}, {"domain": "comb"}, {"transparent_for": [write]}]
        read = ram.read_port(**random.choice(kinds))
        for pin in write.addr, write.data, write.en, read.addr:
            m.d.comb += pin.eq(self._value(1))
        # Until it is first read, a word is unknown.
        ready, word = Signal(), Signal(width)
        m.d.sync += ready.eq(1)
        m.d.comb += word.eq(Mux(ready, read.data, 0))
        return word
