"""Whether the effort is rising or falling, which no feature of a single window can tell."""

from collections import deque
from dataclasses import dataclass

from emg_prosthesis._support.types import Array

#: Indices into a rule file's trends.
RISING, STEADY, FALLING = range(3)


@dataclass(frozen=True)
class Trend:
    """Stored in a model. Spans count decisions."""

    #: A muscle's effort is rising while it is this many times what it was one span ago.
    rise_factor: float = 5.0
    rise_span: int = 12
    #: It is falling once it is below this share of the level that was held over the last span.
    fall_share: float = 0.7
    fall_span: int = 60


class MuscleTrend:
    """Follows each muscle by itself, so that a reversal is an end and then a start."""

    def __init__(self, trend: Trend, least_effort: float) -> None:
        self._trend, self._least = trend, least_effort
        self._earlier = deque([[0.0, 0.0]], maxlen=trend.rise_span)
        self._held = [deque[float](maxlen=trend.fall_span) for _ in range(2)]

    def next(self, efforts: Array, newest: Array) -> int:
        """Of the stronger muscle. `efforts` are of the whole window, and `newest` of its end."""
        muscle, before = int(efforts.argmax()), self._earlier[0]
        self._earlier.append(efforts.tolist())
        for held, effort in zip(self._held, self._earlier[-1], strict=True):
            if effort < self._least:
                held.clear()
            held.append(effort)
        # The lower quartile, because a contraction often overshoots before it settles.
        level = sorted(self._held[muscle])[len(self._held[muscle]) // 4]
        if newest[muscle] < self._trend.fall_share * level:
            return FALLING
        return RISING if efforts[muscle] > self._trend.rise_factor * before[muscle] else STEADY


class FirstFormatTrend:
    """What a model of format 1 goes by: the larger effort, against that of 150 ms ago."""

    def __init__(self) -> None:
        self._efforts: deque[float] = deque(maxlen=7)

    def next(self, efforts: Array, newest: Array) -> int:
        self._efforts.append(effort := float(efforts.max()))
        if effort > 1.35 * self._efforts[0]:
            return RISING
        return FALLING if 1.35 * effort < self._efforts[0] else STEADY
