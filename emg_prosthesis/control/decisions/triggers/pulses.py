"""Counting quick pulses of one gesture, which chores hardly ever make."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from emg_prosthesis.control.decisions.gating.clues import fading
from emg_prosthesis.signal.windows import ticks_in

# A burst starts above this effort, plus this many times the effort of the calm before it.
_START, _ABOVE_CALM = 0.2, 1.5
# It ends below this share of the way from that calm to its own peak.
_END = 0.22
# A pulse reaches this effort, and has the gesture chosen in this share of its windows.
_STRONG, _CHOSEN = 0.28, 0.4
# A quick one must reach this effort, because a resting muscle wavers for as long as it lasts.
_QUICK_AND_STRONG = 0.7
# Between and around the pulses, the effort is below this share of theirs on average.
_CONTRAST = 0.45
# These are seconds: of a dip or a blip that changes nothing, and the time constant of the calm.
_BLIP, _CALM = 0.075, 0.2373


class Rhythm(NamedTuple):
    """These are the seconds that pulses must keep to."""

    shortest: float
    longest: float
    longest_gap: float
    #: This is from one pulse's start to the next one's, which a sensor's smoothing cannot stretch.
    longest_period: float
    calm_before: float
    calm_after: float


#: Standby is switched seldom, so its pulses are unhurried and easy to make.
UNHURRIED = Rhythm(0.225, 0.95, 1.1, 2.1, 0.3, 0.2)
#: Other triggers come amid use, so their pulses are quicker than a wearer's nudges.
QUICK = Rhythm(0.1, 0.5, 0.5, 0.775, 0.5, 0.2)


class Flaw(Enum):
    """Why an attempt at a trigger did not count."""

    NONE = ""
    SHORT = "too short"
    LONG = "too long"
    WEAK = "too weak"
    OTHER = "another gesture"
    RESTLESS = "not relaxed"
    FEW = "too few"
    MANY = "too many"


class Train(NamedTuple):
    """A row of pulses has ended."""

    pulses: int
    flaw: Flaw


@dataclass
class _Burst:
    calm: int
    background: float
    length: int = 0
    chosen: int = 0
    peak: float = 0.0
    total: float = 0.0
    #: This counts the windows in a row below its end, which may yet be only a dip.
    low: int = 0


class PulseCounter:
    """It listens for rows of as many pulses as one of the numbers in `wanted`."""

    def __init__(self, rhythm: Rhythm, wanted: Collection[int], tick: float) -> None:
        self.rhythm = rhythm
        self.wanted, self.blip = wanted, ticks_in(_BLIP, tick)
        self.ticks = Rhythm(*(ticks_in(seconds, tick) for seconds in rhythm))
        self.calm_gain = 1 - fading(_CALM, tick)
        self._burst: _Burst | None = None
        self._pulses, self._last_peak, self._patience = 0, 0.0, 0.0
        self._calm, self._background = int(self.ticks.calm_before), 0.0

    @property
    def possible(self) -> bool:
        """Tell whether what the wearer is doing may still turn out to be pulses."""
        return self._burst is None or self._burst.length <= self.ticks.longest

    @property
    def begun(self) -> bool:
        """Tell whether a pulse has been seen, and another is awaited or under way."""
        return self._pulses > 0 and self.possible

    def hear(self, effort: float, chosen: bool) -> Train | None:
        """Take one window's newest effort, and return the row of pulses that it ends, if any."""
        if (burst := self._burst) is None and effort > self._start():
            burst = self._burst = _Burst(self._calm, self._background)
        if burst is None:
            return self._hear_calm(effort)
        burst.peak = max(burst.peak, effort)
        floor = max(burst.background, 0.0)
        burst.low = burst.low + 1 if effort < floor + _END * (min(burst.peak, 1.5) - floor) else 0
        if burst.low >= self.blip:
            return self._end(burst, effort)
        if not burst.low:
            burst.length, burst.total = burst.length + 1, burst.total + effort
            burst.chosen += chosen
        return None

    def _start(self) -> float:
        """Return the effort that starts a burst. What is left of the last pulse must not."""
        left = 1.3 * _END * min(self._last_peak, 1.5) if self._pulses else 0.0
        return max(_START + _ABOVE_CALM * max(self._background, 0.0), left)

    def _end(self, burst: _Burst, effort: float) -> Train | None:
        self._burst = None
        if burst.length < self.blip:
            self._calm += burst.length + burst.low
            return None
        self._calm, self._background = burst.low, min(effort, burst.background)
        before, flaw = self._pulses, self._flaw(burst)
        self._pulses, self._last_peak = before + 1 if flaw is Flaw.NONE else 0, burst.peak
        self._patience = min(self.ticks.longest_gap, self.ticks.longest_period - burst.length)
        # A contraction of another gesture, or one that is plainly held, was no attempt.
        is_brief = burst.length <= 1.5 * self.ticks.longest
        attempted = before or (is_brief and burst.chosen >= _CHOSEN * burst.length)
        return Train(before, flaw) if attempted and flaw is not Flaw.NONE else None

    def _flaw(self, burst: _Burst) -> Flaw:
        if self._pulses == max(self.wanted):
            return Flaw.MANY
        if burst.chosen < _CHOSEN * burst.length:
            return Flaw.OTHER
        if not self.ticks.shortest <= burst.length <= self.ticks.longest:
            return Flaw.SHORT if burst.length < self.ticks.shortest else Flaw.LONG
        if burst.peak < (_STRONG if self.rhythm is UNHURRIED else _QUICK_AND_STRONG):
            return Flaw.WEAK
        hurried = not self._pulses and burst.calm < self.ticks.calm_before
        tense = burst.background >= _CONTRAST * burst.total / burst.length
        return Flaw.RESTLESS if hurried or tense else Flaw.NONE

    def _hear_calm(self, effort: float) -> Train | None:
        self._calm += 1
        self._background += self.calm_gain * (effort - self._background)
        complete = self._pulses == max(self.wanted) and self._calm >= self.ticks.calm_after
        if not self._pulses or not (complete or self._calm > self._patience):
            return None
        pulses, self._pulses = self._pulses, 0
        return Train(pulses, Flaw.NONE if pulses in self.wanted else Flaw.FEW)
