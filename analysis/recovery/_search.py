"""Try the guesses likeliest first, until one leaves no doubt or the budget is spent."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from hashfab.golden.parameters import Algorithm

from ._framing import Framing, Parts, computed, split
from ._generator import STYLES, Style, crc_guesses
from ._guesses import Place, places
from ._known import known_guesses
from ._odds import Fit, Guess, surprise
from ._work import Work

MAX_SOLVED_BYTES = 4096

_LEAST_STEPS, _STEPS_PER_BYTE, _MOST_STEPS = 5e6, 5e4, 1e8
_BUDGETED_SKIP = 8
# Four frames always give two multiples of the generator.
_TRUSTED = 4
_DECISIVE_BITS = 20
# A narrower match may be no more than a factor of the true generator.
_DECISIVE_WIDTH = 16
# Luck may have added a small factor to a generator, but not one of a higher degree than this.
_LUCKY_DEGREE = 4
_ODD_STYLE = 0.1


class _Trial(NamedTuple):
    """A `place`, tried on one `turn` of the frames: with the catalogue, or solved in a `style`."""

    place: Place
    turn: int
    style: Style | None

    @property
    def style_share(self) -> float:
        return self.style.share if self.style else 1

    @property
    def rare(self) -> bool:
        """Whether it mixes two of an odd place, an odd style and a damaged frame."""
        odd_style = self.style_share < _ODD_STYLE
        odd_place = self.place != Place(self.place.start)
        swapped_words = self.place.word_bytes > 1 and self.style is not None
        return swapped_words or odd_style + odd_place + bool(self.turn) > 1

    @property
    def promise(self) -> float:
        # Long headers and odd styles are tried sooner than their shares say: nobody would ask
        # about a frame that was as usual as the shares expect.
        share = self.place.share * (self.place.start + 2) * self.style_share**0.5
        return share / (1 + 2 * self.turn)


def _turns(frames: list[bytes]) -> list[list[bytes]]:
    """Orders of the frames. A guess is made from the first few, so one order must begin with
    frames that are not damaged."""
    if len(frames) >= 2 * _TRUSTED:
        starts = range(0, min(len(frames) - _TRUSTED + 1, 4 * _TRUSTED), _TRUSTED)
        return [frames[at:] + frames[:at] for at in starts]
    doubted = range(min(len(frames), _TRUSTED) if len(frames) > 2 else 0)
    return [frames, *(frames[:at] + frames[at + 1 :] for at in doubted)]


def _fit(guess: Guess, frames: Sequence[bytes], work: Work) -> Fit | None:
    """None unless it fits most of the frames, and is worth a mention."""
    algorithm, fitting, misfits = guess.algorithm, dict[bytes, Parts](), 0
    for frame in frames:
        work.charge_checksum(algorithm, len(frame))
        parts = split(frame, algorithm.width, guess.framing)
        if parts and computed(algorithm, parts) == parts.value:
            fitting[frame] = parts
        elif 2 * (misfits := misfits + 1) >= len(frames) or misfits > len(fitting) + 1:
            return None
    if not any(parts.message or parts.bits for parts in fitting.values()):
        return None
    work.charge(60 * len(frames))
    bits = surprise(guess, list(fitting.values()), misfits)
    fit = Fit(algorithm, guess.framing, guess.share, tuple(fitting), bits)
    if fit.significant:
        return fit
    # A few short frames fit a great many things. Of those, keep the plain and the promising.
    place = guess.place
    plain = guess.named and not (
        guess.framing.packed or place.leading or place.gap or place.closing
    )
    promising = bits > 0 and len({*fitting.values()}) >= min(len(frames), 2)
    return fit if not misfits and (plain or promising) else None


def _could_rival(trial: _Trial, best: Fit, found_by: _Trial) -> bool:
    """Once a match leaves no doubt, the answer spans the same bytes, but for constant ones."""
    if best.algorithm.width >= _DECISIVE_WIDTH:
        as_usual = trial.style_share >= min(found_by.style_share, STYLES[0].share)
        if trial.turn > found_by.turn or not as_usual:
            return False
    return trial.place.spans_as(best.place, best.fitting)


def _budget(frames: Sequence[bytes], max_skip: int) -> float:
    size = max((len(f) for f in frames[:_TRUSTED] if len(f) <= MAX_SOLVED_BYTES), default=0)
    steps = min(max(_LEAST_STEPS, _STEPS_PER_BYTE * size), _MOST_STEPS)
    # Two frames can only prove a CRC whose framing is a likely one.
    return steps * max(1, max_skip / _BUDGETED_SKIP) / (4 if len(frames) < 3 else 1)


def can_solve(frames: Sequence[bytes]) -> bool:
    """Whether enough of the `frames`, shortest first, are short enough to solve for a CRC."""
    return all(len(frame) <= MAX_SOLVED_BYTES for frame in frames[:_TRUSTED])


def fits_of(frames: list[bytes], max_skip: int) -> Iterator[Fit]:
    """What fits most of the `frames`, which are distinct and shortest first."""
    turns, budget = _turns(frames), _budget(frames, max_skip)
    work = Work(budget)
    short_turns = [[frame for frame in turn if len(frame) <= MAX_SOLVED_BYTES] for turn in turns]
    styles = [None, *STYLES] if len(frames) > 1 else [None]
    trials = [_Trial(*each) for each in product(places(max_skip), range(len(turns)), styles)]
    tried: set[tuple[Algorithm, Framing]] = set()
    best: tuple[Fit, _Trial] | None = None
    for trial in sorted(trials, key=lambda trial: (trial.rare, -trial.promise)):
        place, turn, style = trial
        # Frames that are all sound, and not very long, always meet the whole catalogue.
        free = not (style or turn or len(frames[0]) > MAX_SOLVED_BYTES or not any(frames[0]))
        if (work.spent and not free) or (best and not _could_rival(trial, *best)):
            continue
        if style:
            guesses = crc_guesses(place, style, short_turns[turn], work)
        else:
            guesses = known_guesses(place, turns[turn], Work(float("inf")) if free else work)
        trusted_first = list(dict.fromkeys(turns[turn] + frames))
        for guess in guesses:
            if (key := (guess.algorithm, guess.framing)) not in tried:
                tried.add(key)
                if fit := _fit(guess, trusted_first, work):
                    yield fit
                    if fit.surprise >= (best[0].surprise if best else _DECISIVE_BITS):
                        # Its simpler forms are still to find, however late it came.
                        work.left = work.left if best else max(work.left, budget / 2)
                        work.least_width = fit.algorithm.width - _LUCKY_DEGREE
                        best = fit, trial
