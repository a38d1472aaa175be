"""What the last seconds say about whether a movement is meant.

An attempt is an unbroken run of windows in which one movement is chosen and could go on. A bout
is an unbroken run in which anything but rest is chosen, so a contraction that stutters is one bout
of several attempts. Time is counted in decisions, of which there are 40 a second.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

# The newest decisions before an attempt are its own onset, and say nothing of the background.
_ONSET = 8
# The share of a background average that is left after one decision: for 0.7 s, and for 6 s.
_FADE, _LONG_FADE = 0.965, 0.996
# The same for a movement's support: 0.1 s, and 0.6 s.
_SUPPORT_FADE, _LONG_SUPPORT_FADE = 0.75, 0.96
# An attempt that lasts this long was a contraction, and no fidgeting.
_STEADY = 24
# What is left after one decision of the arm's activity, for 2.5 s, and of a share, for 1.7 s.
_ACTIVITY_FADE, _SHARE_FADE = 0.99, 0.985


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


class Background:
    """How busy the arm was, leaving out its steady contractions."""

    def __init__(self) -> None:
        self._newest: deque[tuple[float, float]] = deque([(0.0, 0.0)] * _ONSET)
        self._fidgeting = self._long_fidgeting = self._tension = self._long_tension = 0.0
        self._before_attempt = (0.0, 0.0)

    def note(self, effort: float, attempt_length: int) -> None:
        """Count one window, which is that far into an attempt. 0 is none."""
        if attempt_length == 1:
            self._before_attempt = (self._fidgeting, self._long_fidgeting)
        elif attempt_length == _STEADY:
            self._fidgeting = min(self._fidgeting, self._before_attempt[0])
            self._long_fidgeting = min(self._long_fidgeting, self._before_attempt[1])
            self._newest = deque([(0.0, 0.0)] * _ONSET)
        effort = _within(effort, 0.0, 1.0) if attempt_length < _STEADY else 0.0
        self._newest.append((effort, 0.0) if attempt_length else (0.0, effort))
        fidget, tension = self._newest.popleft()
        self._fidgeting += (1 - _FADE) * (fidget - self._fidgeting)
        self._long_fidgeting += (1 - _LONG_FADE) * (fidget - self._long_fidgeting)
        self._tension += (1 - _FADE) * (tension - self._tension)
        self._long_tension += (1 - _LONG_FADE) * (tension - self._long_tension)

    def clues(self) -> tuple[float, float, float, float]:
        fidgeting = math.sqrt(self._fidgeting), math.sqrt(self._long_fidgeting)
        return *fidgeting, math.sqrt(self._tension), math.sqrt(self._long_tension)


class Bouts:
    """What the arm has been doing lately, whether or not the gates let any of it through."""

    def __init__(self, gestures: int) -> None:
        self._newest, self._activity = deque([False] * _ONSET), 0.0
        self._efforts = [0.0] * gestures
        self._length = self._rested = 0

    def reset(self) -> None:
        self._efforts, self._length = [0.0] * len(self._efforts), 0

    def rest(self) -> None:
        self._length, self._rested = 0, self._rested + 1
        self._count(False)

    def note(self, effort: float, scores: Sequence[float]) -> None:
        """Count a window that was taken for a movement. Each gesture earns by its score."""
        left, earned = _SHARE_FADE ** (self._rested + 1), (1 - _SHARE_FADE) * _within(effort, 0, 1)
        pairs = zip(self._efforts, scores, strict=True)
        self._efforts = [left * before + earned * score for before, score in pairs]
        self._length, self._rested = self._length + 1, 0
        self._count(True)

    def clues(self, labels: Sequence[int]) -> tuple[float, float, float]:
        """For the movement that these gestures make."""
        share = sum(map(self._efforts.__getitem__, labels)) / (sum(self._efforts) + 0.02)
        return self._activity, math.log(min(self._length, 120)), share

    def _count(self, active: bool) -> None:
        self._newest.append(active)
        self._activity += (1 - _ACTIVITY_FADE) * (self._newest.popleft() - self._activity)


class Attempt:
    """One movement's latest attempt."""

    def __init__(self, movement: str) -> None:
        self.movement = movement
        #: The decision at which it was last extended.
        self.tick = -(10**9)
        self.length = 0
        self.moving = False
        self._support = self._long_support = 0.0

    def extend(self, tick: int, confidence: float, effort: float, background: Background) -> None:
        level, since = math.log(effort), tick - self.tick
        if since > 1:
            self.length, self.moving, self._before = 0, False, background.clues()
            self._confidence = self._wavering = 0.0
            self._peak = self._level = level
        self.tick, self.length = tick, self.length + 1
        self._support *= _SUPPORT_FADE**since
        self._support += (1 - _SUPPORT_FADE) * confidence
        self._long_support *= _LONG_SUPPORT_FADE**since
        self._long_support += (1 - _LONG_SUPPORT_FADE) * confidence
        if not self.moving:  # the rest is for this attempt's start alone
            self._confidence += max(1 / self.length, 0.1) * (confidence - self._confidence)
            self._wavering += 0.15 * (abs(level - self._level) - self._wavering)
            self._level, self._peak = level, max(level, self._peak - 0.01)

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
            math.log(min(self.length, 80)),
            min(self._wavering, 0.3),
            self._support,
            self._long_support,
            *self._before,
            *bout,
        )


def _within(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value
