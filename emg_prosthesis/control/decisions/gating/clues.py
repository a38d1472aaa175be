"""What the last seconds say about whether a movement is meant.

An attempt is an unbroken run of windows in which one movement is chosen and could go on. A bout
is an unbroken run in which anything but rest is chosen, so a contraction that stutters is one bout
of several attempts. Times are in seconds.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from emg_prosthesis.signal.windows import STEP_SECONDS, ticks_in

# The newest signal before an attempt is its own onset, and says nothing of the background.
_ONSET = 0.2
# An attempt that lasts this long was a contraction, and no fidgeting.
_STEADY = 0.6
# The rest are the time constants of fading averages.
_BACKGROUND, _LONG_BACKGROUND = 0.7017, 6.237
_SUPPORT, _LONG_SUPPORT = 0.0869, 0.6124
_ACTIVITY, _SHARE = 2.487, 1.654
_CONFIDENCE, _WAVERING, _PEAK = 0.2373, 0.1538, 2.5


def fading(seconds: float, tick: float) -> float:
    """Return the share of an average with this time constant that is left after one decision."""
    return math.exp(-tick / seconds)


class Clues(NamedTuple):
    """All are relative to the wearer's calibration, so they mean the same on every sensor."""

    #: Logarithms: of the effort, its ratio to the most that rest gives, and its newest trend.
    effort: float
    above_rest: float
    rising: float
    #: The logarithm of the effort over the attempt's highest.
    sustained: float
    confidence: float
    mean_confidence: float
    #: The highest score of any gesture that would move something else.
    rival: float
    #: Logarithms of the distance from the gesture's pattern over the usual one: now, and smoothed.
    distance: float
    smooth_distance: float
    #: The logarithm of the attempt's length, and how much its effort wavers.
    length: float
    wavering: float
    #: Fading sums of confidence, which bridge a stutter in the same movement.
    support: float
    long_support: float
    #: Before the attempt: the effort spent on brief attempts, and the effort between attempts.
    fidgeting: float
    long_fidgeting: float
    tension: float
    long_tension: float
    #: The share of the last seconds in which the arm was not at rest.
    activity: float
    #: The logarithm of the bout's length, and this movement's share of the latest effort.
    bout: float
    share: float


class Fidgeting:
    """How busy the arm was, leaving out its steady contractions."""

    def __init__(self, tick: float) -> None:
        self._onset, self._steady = ticks_in(_ONSET, tick), ticks_in(_STEADY, tick)
        self._gains = 1 - fading(_BACKGROUND, tick), 1 - fading(_LONG_BACKGROUND, tick)
        self._newest: deque[tuple[float, float]] = deque([(0.0, 0.0)] * self._onset)
        self._fidgeting = self._long_fidgeting = self._tension = self._long_tension = 0.0
        self._before_attempt = (0.0, 0.0)

    def note(self, effort: float, attempt_length: int) -> None:
        """Count one window, which is that far into an attempt. 0 is none."""
        if attempt_length == 1:
            self._before_attempt = (self._fidgeting, self._long_fidgeting)
        elif attempt_length == self._steady:
            self._fidgeting = min(self._fidgeting, self._before_attempt[0])
            self._long_fidgeting = min(self._long_fidgeting, self._before_attempt[1])
            self._newest = deque([(0.0, 0.0)] * self._onset)
        effort = _within(effort, 0.0, 1.0) if attempt_length < self._steady else 0.0
        self._newest.append((effort, 0.0) if attempt_length else (0.0, effort))
        (fidget, tension), (gain, long_gain) = self._newest.popleft(), self._gains
        self._fidgeting += gain * (fidget - self._fidgeting)
        self._long_fidgeting += long_gain * (fidget - self._long_fidgeting)
        self._tension += gain * (tension - self._tension)
        self._long_tension += long_gain * (tension - self._long_tension)

    def clues(self) -> tuple[float, float, float, float]:
        fidgeting = math.sqrt(self._fidgeting), math.sqrt(self._long_fidgeting)
        return *fidgeting, math.sqrt(self._tension), math.sqrt(self._long_tension)


class Bouts:
    """What the arm has been doing lately, whether or not the gates let any of it through."""

    def __init__(self, gestures: int, tick: float) -> None:
        self._steps, self._fade = tick / STEP_SECONDS, fading(_SHARE, tick)
        self._activity_gain = 1 - fading(_ACTIVITY, tick)
        self._newest, self._activity = deque([False] * ticks_in(_ONSET, tick)), 0.0
        self._efforts = [0.0] * gestures
        self._length = self._rested = 0

    def reset(self) -> None:
        self._efforts, self._length = [0.0] * len(self._efforts), 0

    def rest(self) -> None:
        self._length, self._rested = 0, self._rested + 1
        self._count(False)

    def note(self, effort: float, scores: Sequence[float]) -> None:
        """Count a window that was taken for a movement. Each gesture earns by its score."""
        left, earned = self._fade ** (self._rested + 1), (1 - self._fade) * _within(effort, 0, 1)
        pairs = zip(self._efforts, scores, strict=True)
        self._efforts = [left * before + earned * score for before, score in pairs]
        self._length, self._rested = self._length + 1, 0
        self._count(True)

    def clues(self, labels: Sequence[int]) -> tuple[float, float, float]:
        """For the movement that these gestures make."""
        share = sum(map(self._efforts.__getitem__, labels)) / (sum(self._efforts) + 0.02)
        return self._activity, math.log(min(self._length * self._steps, 120)), share

    def _count(self, active: bool) -> None:
        self._newest.append(active)
        self._activity += self._activity_gain * (self._newest.popleft() - self._activity)


class Attempt:
    """One movement's latest attempt."""

    def __init__(self, movement: str, tick: float) -> None:
        self.movement, self._tick = movement, tick
        constants = (_SUPPORT, _LONG_SUPPORT, _CONFIDENCE, _WAVERING)
        self._fades = [fading(seconds, tick) for seconds in constants]
        #: The number of the decision at which it was last extended.
        self.count = -(10**9)
        self.length = 0
        self.moving = False
        self._support = self._long_support = 0.0

    def extend(self, count: int, confidence: float, effort: float, background: Fidgeting) -> None:
        level, since = math.log(effort), count - self.count
        if since > 1:
            self.length, self.moving, self._before = 0, False, background.clues()
            self._confidence = self._wavering = 0.0
            self._peak = self._level = level
        self.count, self.length = count, self.length + 1
        fade, long_fade, confidence_fade, wavering_fade = self._fades
        self._support *= fade**since
        self._support += (1 - fade) * confidence
        self._long_support *= long_fade**since
        self._long_support += (1 - long_fade) * confidence
        if not self.moving:  # the rest is for this attempt's start alone
            gain = max(1 / self.length, 1 - confidence_fade)
            self._confidence += gain * (confidence - self._confidence)
            # A level wanders by the square root of the time between two looks at it.
            change = abs(level - self._level) * math.sqrt(STEP_SECONDS / self._tick)
            self._wavering += (1 - wavering_fade) * (change - self._wavering)
            self._level, self._peak = level, max(level, self._peak - self._tick / _PEAK)

    def clues(
        self,
        confidence: float,
        rival: float,
        least: float,
        recent: float,
        distances: tuple[float, float],
        bout: tuple[float, float, float],
    ) -> Clues:
        now, smooth = (_within(math.log(distance + 1e-9), -1.0, 3.0) for distance in distances)
        return Clues(
            _within(self._level, -3.0, 0.3),
            _within(self._level - math.log(least), -1.5, 2.5),
            _within(math.log(recent) - self._level, -0.7, 0.5),
            max(self._level - self._peak, -1.5),
            confidence,
            self._confidence,
            rival,
            now,
            smooth,
            math.log(min(self.length * self._tick / STEP_SECONDS, 80)),
            min(self._wavering, 0.3),
            self._support,
            self._long_support,
            *self._before,
            *bout,
        )


def _within(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value
