"""Finding contractions by the channels' amplitudes alone, before any is recognised.

Amplitudes are compared by their logarithms, so a channel's gain does not matter. A *rise* is how
far the channels lie above rest, in factors of e.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from emg_prosthesis._support.types import Array

# A contraction rises above rest by this share of the usual rise, and by this many factors of e.
_LEAST_SHARE, _LEAST_RISE = 0.33, 0.3
# It has ended once it is below this share of what it needed to start, or this share of its own.
_LEAST_LEFT, _OWN_LEFT = 0.8, 0.5
# Rest may lie this share of the usual rise above the quietest, because holding the arm up is work.
_HIGHEST_REST = 0.5
# One gesture has followed another if the cosine between their rises is below this.
_SAME_SHAPE = 0.935
# A weak stretch is over once the amplitudes rise this many times as far.
_JUMP = 1.8
# These are seconds.
_SHORTEST, _LONGEST_DIP, _SMOOTHING, _NEARBY, _COMPARED = 0.25, 0.2, 0.2, 4.0, 0.5
# Amplitudes below this share of a contraction's are all equally quiet.
_FLOOR = 0.02


class Span(NamedTuple):
    """The rows of one contraction, from `start` up to but not including `stop`."""

    start: int
    stop: int
    #: Its rise above rest, as a share of the usual one.
    strength: float


class ContractionFinder:
    """Follows amplitudes as they come, a row every `step` seconds, and never looks ahead.

    `rest` has each channel's amplitude at rest, and `efforts` has a row like it for each of a few
    usual contractions. A contraction that lasts for over `longest` seconds is given in parts.
    """

    def __init__(self, step: float, rest: Array, efforts: Array, longest: float = np.inf) -> None:
        self._step, self._longest = step, longest / step
        self._floor = _FLOOR * float(np.median(efforts.mean(axis=1))) + 1e-300
        self._rest = np.log(rest + self._floor)
        self._usual = max(float(np.median(_size(self._rises(efforts)))), _LEAST_RISE)
        self._needed = max(_LEAST_SHARE * self._usual, _LEAST_RISE)
        self._highest_rest = float(self._rest.mean()) + _HIGHEST_REST * self._usual
        self._smooth: Array | None = None
        #: The row, mean and value of each recent smoothed amplitude that no later one is below.
        self._quietest: deque[tuple[int, float, Array]] = deque()
        #: The running totals of the rises of the contraction that is under way.
        self._totals: list[Array] = []
        self._low = 0
        #: How many rows it has heard.
        self.rows = 0

    @property
    def under_way(self) -> Span | None:
        """The contraction that has not ended yet, as far as it has come."""
        return self._span(len(self._totals) - 1 - self._low) if self._totals else None

    def hear(self, levels: Array) -> Span | None:
        """Take the next row of amplitudes, and give the contraction that it shows to have ended."""
        self._follow_rest(np.log(levels + self._floor))
        rise = self._rises(levels)
        size, totals = float(_size(rise)), self._totals
        self.rows += 1
        if not totals:
            if size > self._needed:
                self._totals, self._low = [0 * rise, rise], 0
            return None
        totals.append(totals[-1] + rise)
        length = len(totals) - 1
        own = float(_size(totals[-1])) / length
        self._low = self._low + 1 if size < max(_LEAST_LEFT * self._needed, _OWN_LEFT * own) else 0
        if self._low >= self._count(_LONGEST_DIP) or length >= self._longest:
            return self.end()
        compared = self._count(_COMPARED)
        if length >= 3 * compared and not self._low:
            earlier = totals[-1 - compared] / (length - compared)
            if _is_another(earlier, (totals[-1] - totals[-1 - compared]) / compared):
                ended = self._span(length - compared)
                self._totals = [total - totals[-1 - compared] for total in totals[-1 - compared :]]
                return ended
        return None

    def end(self) -> Span | None:
        """Give the contraction that is under way as ended, because the signal stops or breaks."""
        ended, self._totals = self.under_way, []
        return ended

    def _span(self, length: int) -> Span | None:
        if length < self._count(_SHORTEST):
            return None
        start = self.rows - len(self._totals) + 1
        return Span(
            start, start + length, float(_size(self._totals[length])) / length / self._usual
        )

    def _follow_rest(self, logs: Array) -> None:
        """Rest differs with the arm's posture, so it is the quietest of the last few seconds."""
        smooth = logs if self._smooth is None else self._smooth
        self._smooth = smooth = smooth + (logs - smooth) / self._count(_SMOOTHING)
        mean, quietest = float(smooth.sum()) / len(smooth), self._quietest
        while quietest and quietest[-1][1] >= mean:
            quietest.pop()
        quietest.append((self.rows, mean, smooth))
        if quietest[0][0] < self.rows - self._count(_NEARBY):
            quietest.popleft()
        if not self._totals and quietest[0][1] < self._highest_rest:
            self._rest = quietest[0][2]

    def _rises(self, levels: Array) -> Array:
        return np.maximum(np.log(levels + self._floor) - self._rest, 0)

    def _count(self, seconds: float) -> int:
        return max(1, round(seconds / self._step))


def find_contractions(levels: Array, step: float) -> list[Span]:
    """Find the contractions in (rows, channels) amplitudes that have a row every `step` seconds.

    Rest and the usual effort are taken from the amplitudes themselves, so a signal that holds one
    effort throughout has no contraction. The amplitudes must be finite.
    """
    if not len(levels):
        return []
    overall = levels.mean(axis=1)
    quiet, loud = np.quantile(overall, [0.15, 0.9])
    rest = np.median(levels[overall <= quiet], axis=0)
    finder = ContractionFinder(step, rest, levels[overall >= loud])
    # A dropout must not be taken for the rest that all else is measured from.
    heard = map(finder.hear, np.maximum(levels, rest))
    return [span for span in (*heard, finder.end()) if span]


def _is_another(earlier: Array, later: Array) -> bool:
    if _size(later) > _JUMP * _size(earlier):
        return True
    one, other = (rise - 0.8 * rise.min() for rise in (earlier, later))
    return bool(one @ other < _SAME_SHAPE * np.sqrt((one @ one) * (other @ other)))


def _size(rises: Array) -> Array:
    return np.sqrt(np.square(rises).sum(axis=-1) / rises.shape[-1])
