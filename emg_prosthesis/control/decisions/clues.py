"""What the last seconds say about whether a movement is meant.

An attempt is an unbroken run of windows in which one movement is chosen and could go on. Time is
counted in decisions, of which there are 40 a second.
"""

import math
from collections import deque
from typing import NamedTuple

# The newest decisions before an attempt are its own onset, and say nothing of the background.
_ONSET = 8
# The share of each background average that is left after one decision: 0.7 s, and 6 s.
_FADES = (0.965, 0.996)
# The same for a movement's support: 0.1 s, and 0.6 s.
_SUPPORT_FADES = (0.75, 0.96)
# An attempt that lasts this long was a contraction, and no fidgeting.
_STEADY = 24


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


class Background:
    """How busy the arm was, leaving out its steady contractions."""

    def __init__(self) -> None:
        self._newest: deque[tuple[float, float]] = deque([(0.0, 0.0)] * _ONSET)
        self._fidgeting, self._tension = [0.0, 0.0], [0.0, 0.0]
        self._before_attempt = [0.0, 0.0]

    def note(self, effort: float, attempt_length: int) -> None:
        """Count one window, which is that far into an attempt. 0 is none."""
        effort = min(max(effort, 0.0), 1.0)
        if attempt_length == 1:
            self._before_attempt = self._fidgeting.copy()
        elif attempt_length == _STEADY:
            self._fidgeting = [
                min(*pair) for pair in zip(self._fidgeting, self._before_attempt, strict=True)
            ]
            self._newest = deque([(0.0, 0.0)] * _ONSET)
        fidget = effort if 0 < attempt_length < _STEADY else 0.0
        self._newest.append((fidget, 0.0 if attempt_length else effort))
        fidget, tension = self._newest.popleft()
        for index, fade in enumerate(_FADES):
            self._fidgeting[index] = fade * self._fidgeting[index] + (1 - fade) * fidget
            self._tension[index] = fade * self._tension[index] + (1 - fade) * tension

    def clues(self) -> tuple[float, ...]:
        return tuple(map(math.sqrt, self._fidgeting + self._tension))


class Attempt:
    """One movement's latest attempt."""

    def __init__(self, movement: str) -> None:
        self.movement = movement
        #: The decision at which it was last extended.
        self.tick = -(10**9)
        self.length = 0
        self.moving = False
        self._support = [0.0, 0.0]

    def extend(self, tick: int, confidence: float, effort: float, background: Background) -> None:
        level, since = math.log(effort), tick - self.tick
        if since > 1:
            self.length, self.moving, self._before = 0, False, background.clues()
            self._confidence = self._wavering = 0.0
            self._peak = self._level = level
        self.tick, self.length = tick, self.length + 1
        self._confidence += max(1 / self.length, 0.1) * (confidence - self._confidence)
        self._wavering += 0.15 * (abs(level - self._level) - self._wavering)
        self._level, self._peak = level, max(level, self._peak - 0.01)
        for index, fade in enumerate(_SUPPORT_FADES):
            self._support[index] = self._support[index] * fade**since + (1 - fade) * confidence

    def clues(
        self,
        confidence: float,
        rival: float,
        least: float,
        recent: float,
        distances: tuple[float, float],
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
            math.log(min(self.length, 80)),
            min(self._wavering, 0.3),
            *self._support,
            *self._before,
        )


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
