"""Spotting two quick pulses of one gesture, which chores hardly ever make."""

from dataclasses import dataclass

# Counts of decisions, of which there are 40 a second.
SHORTEST, LONGEST = 9, 38
_SHORTEST_GAP, _LONGEST_GAP = 3, 44
_CALM_BEFORE, _CALM_AFTER = 12, 8
# A burst starts above this effort, plus this many times the effort of the calm before it.
_START, _ABOVE_CALM = 0.2, 1.5
# It ends below this share of the way from that calm to its own peak.
_END = 0.22
# A pulse reaches this effort, and has the gesture chosen in this share of its windows.
_STRONG, _CHOSEN = 0.28, 0.4
# Between and around the pulses, the effort is below this share of theirs on average.
_CONTRAST = 0.45


@dataclass
class _Burst:
    calm: int
    background: float
    length: int = 0
    chosen: int = 0
    peak: float = 0.0
    total: float = 0.0
    #: Windows in a row below its end, which may yet be only a dip.
    low: int = 0

    @property
    def effort(self) -> float:
        return self.total / self.length

    def is_pulse(self) -> bool:
        return (
            SHORTEST <= self.length <= LONGEST
            and self.peak >= _STRONG
            and self.chosen >= _CHOSEN * self.length
            and self.background < _CONTRAST * self.effort
        )


class DoublePulse:
    def __init__(self) -> None:
        self._burst: _Burst | None = None
        self._pulses: list[_Burst] = []
        self._calm, self._background = _CALM_BEFORE, 0.0

    @property
    def possible(self) -> bool:
        """Whether what the wearer is doing may still turn out to be the two pulses."""
        return self._burst.length <= LONGEST if self._burst else True

    @property
    def begun(self) -> bool:
        """Whether one pulse has been seen, and the second is awaited or under way."""
        return bool(self._pulses) and self.possible

    def hear(self, effort: float, chosen: bool) -> bool:
        """Take one window's newest effort. True once the second pulse is over."""
        if (burst := self._burst) is None and effort > self._start():
            burst = self._burst = _Burst(self._calm, self._background)
        if burst is None:
            return self._hear_calm(effort)
        burst.peak = max(burst.peak, effort)
        floor = max(burst.background, 0.0)
        burst.low = burst.low + 1 if effort < floor + _END * (min(burst.peak, 1.5) - floor) else 0
        if burst.low >= _SHORTEST_GAP:
            self._end(burst, effort)
        elif not burst.low:
            burst.length, burst.total = burst.length + 1, burst.total + effort
            burst.chosen += chosen
        return False

    def _start(self) -> float:
        """What is left of the last pulse must not start the next."""
        left = 1.3 * _END * min(self._pulses[-1].peak, 1.5) if self._pulses else 0.0
        return max(_START + _ABOVE_CALM * max(self._background, 0.0), left)

    def _end(self, burst: _Burst, effort: float) -> None:
        self._burst = None
        if burst.length < 3:  # a blip, which changes nothing
            self._calm += burst.length + burst.low
            return
        self._calm, self._background = burst.low, min(effort, burst.background)
        follows = len(self._pulses) == 1 or (not self._pulses and burst.calm >= _CALM_BEFORE)
        self._pulses = [*self._pulses, burst] if follows and burst.is_pulse() else []

    def _hear_calm(self, effort: float) -> bool:
        self._calm += 1
        self._background += 0.1 * (effort - self._background)
        done = len(self._pulses) == 2 and self._calm >= _CALM_AFTER
        if done or self._calm > _LONGEST_GAP:
            self._pulses = []
        return done
