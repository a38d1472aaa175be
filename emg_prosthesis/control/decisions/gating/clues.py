"""What the last seconds say about whether a movement is meant.

An attempt is an unbroken run of windows in which one movement is chosen and could go on. A bout
is an unbroken run in which anything but rest is chosen, so a contraction that stutters is one bout
of several attempts. Times are in seconds.
"""

import math
from typing import NamedTuple

# These are the time constants of fading averages.
_BUSY, _LONG_BUSY = 0.7, 5.0
_SUPPORT, _PEAK = 0.6, 2.5
_REPEAT_GROWS, _REPEAT_FADES = 0.15, 2.0
# An effort below this is as good as none.
_FAINT = 0.05
_LONGEST_BOUT, _LONGEST_PAUSE = 3.0, 1.0


def fading(seconds: float, tick: float) -> float:
    """Return the share of an average with this time constant that is left after one decision."""
    return math.exp(-tick / seconds)


class Clues(NamedTuple):
    """All are relative to the wearer's calibration, so they mean the same on every sensor."""

    #: These are logarithms of the effort: of the window, of its newest part, over the most that
    #: rest gives, and over the attempt's highest.
    effort: float
    recent_effort: float
    above_rest: float
    sustained: float
    #: This is the movement's score, and the highest of any gesture that moves something else.
    confidence: float
    rival: float
    #: This is a fading sum of confidence, which bridges a stutter.
    support: float
    #: These are logarithms of the distance from the gesture's pattern, over the usual one. The
    #: first is smoothed, and the second is of the newest part of the window.
    distance: float
    recent_distance: float
    #: This is the logarithm of the bout's length.
    bout: float
    #: This is near 1 if the hand has just made the same movement.
    repeat: float
    #: This is the logarithm of the time since the movement's last attempt.
    pause: float
    #: These are the `ArmActivity` as it was before the attempt.
    busy: float
    long_busy: float
    refused: float


class ArmActivity:
    """It tells how busy the arm has been. An effort that moved the hand was meant, and is not."""

    def __init__(self, tick: float) -> None:
        self._gain, self._long_gain = (1 - fading(each, tick) for each in (_BUSY, _LONG_BUSY))
        self._busy = self._long_busy = 0.0
        # This is the share of the windows that looked like a movement, and moved nothing.
        self._refused = 0.0

    def note(self, effort: float, moved: bool, resting: bool = False) -> None:
        """Count one window."""
        unused = 0.0 if moved else _within(effort, 0.0, 1.0)
        self._busy += self._gain * (unused - self._busy)
        self._long_busy += self._long_gain * (unused - self._long_busy)
        self._refused += self._long_gain * ((not (moved or resting)) - self._refused)

    def clues(self) -> tuple[float, float, float]:
        return math.log(self._busy + _FAINT), math.log(self._long_busy + _FAINT), self._refused


class Attempt:
    """It follows one movement's latest attempt."""

    def __init__(self, movement: str, tick: float) -> None:
        self.movement, self._tick = movement, tick
        self._fades = [fading(each, tick) for each in (_SUPPORT, _REPEAT_FADES, _REPEAT_GROWS)]
        #: These are the numbers of the decisions at which it began, and was last extended.
        self.first = self.last = -(10**9)
        #: The hand is making this movement.
        self.moving = False
        self._support = self._repeat = 0.0

    def extend(self, count: int, confidence: float, effort: float, activity: ArmActivity) -> None:
        """Take in decision number `count`, in which the movement could go on."""
        since, (support_fade, repeat_fade, repeat_lag) = count - self.last, self._fades
        self._support = self._support * support_fade**since + (1 - support_fade) * confidence
        if self.moving:
            self._repeat = 1 - repeat_lag * (1 - self._repeat)
        self._repeat *= repeat_fade ** (since - self.moving)
        self.last, self._level = count, math.log(effort)
        if since > 1:
            self.first, self.moving, self._before = count, False, activity.clues()
            self._peak, self._pause = self._level, min(since * self._tick, _LONGEST_PAUSE)
        self._peak = max(self._level, self._peak - self._tick / _PEAK)

    def clues(
        self,
        scores: tuple[float, float],
        least: float,
        recent: float,
        distances: tuple[float, float],
        bout: float,
    ) -> Clues:
        """Return the clues. `scores` are its own and its rival's, and `bout` is in seconds."""
        distance, recent_distance = (math.log(_within(each, 0.3, 50.0)) for each in distances)
        return Clues(
            _within(self._level, -3.0, 0.3),
            _within(math.log(recent), -3.0, 0.5),
            _within(self._level - math.log(least), -1.5, 2.5),
            max(self._level - self._peak, -1.5),
            *scores,
            self._support,
            distance,
            recent_distance,
            math.log(min(bout, _LONGEST_BOUT)),
            self._repeat,
            math.log(self._pause),
            *self._before,
        )


def _within(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value
