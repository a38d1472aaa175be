"""Cutting the windows of ordinary use into contractions, as they come."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.contractions import ContractionFinder, Span
from emg_prosthesis.signal.extractor import Frames, join_frames

# These are seconds. A longer contraction is taken in parts, and one that is under way is looked at
# after each of the last.
_LONGEST, _REST_BEFORE, _LOOKS = 6.0, 2.0, (0.5, 1.0, 2.0)
# The windows at the start and end of a contraction, and of the rest before it, straddle a change.
_RISING, _FALLING, _SETTLING = 0.15, 0.1, 0.3
# The pulses that have woken the hand lie within this time, and each is shorter than the second.
_PULSES, _LONGEST_PULSE = 4.0, 1.3
# How many times as loud as rest the gestures are taken to be, for a model that has no rest.
_ASSUMED_RISE = 7.0


@dataclass(frozen=True, eq=False)
class Heard:
    """One contraction whose gesture is not known for certain."""

    frames: Frames
    #: The windows of rest just before it. There may be none.
    rest: Frames
    seconds: float
    #: Its rise above rest, as a share of the usual one.
    strength: float
    #: The gesture that it was most likely meant as, or "" if nothing says so.
    meant: str = ""
    #: It is only the start of a contraction, which will be given again once it has ended.
    under_way: bool = False


class ContractionListener:
    """It gives the same contractions however the windows are cut into batches.

    Each lacks its first `rising` seconds, but at most a quarter of its length.
    """

    def __init__(self, model: Model, wake: str = "", rising: float = _RISING) -> None:
        examples, recipe = model.kept_examples("adapted"), model.recipe
        self._step, self._wake, self._edges = recipe.step / recipe.rate, wake, (rising, _FALLING)
        self._used = np.delete(np.arange(recipe.channels), recipe.unused)
        efforts = examples.means(examples.levels[:, self._used])
        rest = efforts.pop(REST, np.mean(list(efforts.values()), axis=0) / _ASSUMED_RISE)
        taught = np.array(list(efforts.values()))
        self._finder = ContractionFinder(self._step, rest, taught, _LONGEST)
        self._looks = [self._count(seconds) for seconds in _LOOKS]
        self._rows: deque[Frames] = deque(maxlen=self._count(_LONGEST + _REST_BEFORE + 1))
        self._latest: deque[Span] = deque(maxlen=2)
        self._asleep = False

    def hear(self, frames: Frames, asleep: bool = False) -> list[Heard]:
        """Take the next windows, and give the contractions that they end or show more of.

        What the arm does while the hand is `asleep` is not meant, but for the pulses that wake it.
        """
        found = self._pulses() if self._wake and self._asleep and not asleep else []
        self._asleep, finder = asleep, self._finder
        levels, good = frames.levels[:, self._used], frames.electrodes[:, self._used] == 0
        for row, sound in enumerate(good):
            usable = sound.mean() >= 0.75  # as many as a spare model can do without
            if frames.after_gap[row] or not usable:
                found += self.end()
            if not usable:
                continue
            self._rows.append(frames[row : row + 1])
            filled = np.where(sound, levels[row], levels[row, sound].mean())
            found += self._ended(finder.hear(filled))
            span = None if asleep else finder.under_way
            if span and span.stop == finder.rows and span.stop - span.start in self._looks:
                found.append(replace(self._heard(span), under_way=True))
        return found

    def end(self) -> list[Heard]:
        """Give the contraction that is under way when the signal ends, if there is one."""
        return self._ended(self._finder.end())

    def _ended(self, span: Span | None) -> list[Heard]:
        if span is None:
            return []
        found = [] if self._asleep else [self._heard(span)]
        self._latest.append(span)
        return found

    def _pulses(self) -> list[Heard]:
        """Give the pulses that have just woken the hand, unless something else has done that."""
        self.end()
        pulses = [
            self._heard(span)
            for span in self._latest
            if self._finder.rows - span.start <= self._count(_PULSES)
            and span.stop - span.start <= self._count(_LONGEST_PULSE)
        ]
        if not pulses:
            return []
        frames, seconds = join_frames([p.frames for p in pulses]), sum(p.seconds for p in pulses)
        return [replace(pulses[0], frames=frames, seconds=seconds, meant=self._wake)]

    def _heard(self, span: Span) -> Heard:
        kept, first = list(self._rows), self._finder.rows - len(self._rows)

        def rows(start: int, stop: int) -> Frames:
            return join_frames([kept[0][:0], *kept[max(start - first, 0) : max(stop - first, 0)]])

        length, settling = span.stop - span.start, self._count(_SETTLING)
        rising, falling = (min(self._count(each), length // 4) for each in self._edges)
        calm_from = self._latest[-1].stop + settling if self._latest else 0
        return Heard(
            rows(span.start + rising, span.stop - falling),
            rows(max(calm_from, span.start - self._count(_REST_BEFORE)), span.start - settling),
            length * self._step,
            span.strength,
        )

    def _count(self, seconds: float) -> int:
        return max(1, round(seconds / self._step))
