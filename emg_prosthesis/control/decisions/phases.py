"""Whether a muscle's effort is rising or falling, which no feature of one window can tell."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from emg_prosthesis.signal.windows import STEP_SECONDS, ticks_in

#: Indices into a rule file's trends.
RISING, STEADY, FALLING = range(3)


@dataclass(frozen=True)
class Trend:
    """This is stored in a model, and so its spans count steps of 25 ms."""

    #: A muscle's effort is rising while it is this many times what it was one span ago.
    rise_factor: float = 5.0
    rise_span: int = 12
    #: It is falling once it is below this share of the level that was held over the last span.
    fall_share: float = 0.7
    #: With no span, it is falling when it has shrunk by `rise_factor`, as in a model of format 1.
    fall_span: int = 60


FIRST_FORMAT_TREND = Trend(rise_factor=1.35, rise_span=6, fall_span=0)


class MuscleTrend:
    """Each muscle is followed by itself, so that a reversal is an end and then a start."""

    def __init__(self, trend: Trend, tick: float) -> None:
        rise, fall = (ticks_in(n * STEP_SECONDS, tick) for n in (trend.rise_span, trend.fall_span))
        self._trend = trend
        self._earlier = deque([[0.0, 0.0]] if trend.fall_span else [], maxlen=rise)
        self._held = [deque[float](maxlen=fall) for _ in range(2)]

    def next(self, efforts: list[float], newest: Sequence[float], least: float) -> int:
        """Return the stronger muscle's trend, from the whole window's efforts and its end's."""
        trend, muscle = self._trend, efforts.index(max(efforts))
        before = self._earlier[0] if self._earlier else efforts
        self._earlier.append(efforts)
        if not trend.fall_span:
            if max(efforts) > trend.rise_factor * max(before):
                return RISING
            return FALLING if trend.rise_factor * max(efforts) < max(before) else STEADY
        for held, effort in zip(self._held, efforts, strict=True):
            if effort < least:
                held.clear()
            held.append(effort)
        # The lower quartile, because a contraction often overshoots before it settles.
        level = sorted(self._held[muscle])[len(self._held[muscle]) // 4]
        if newest[muscle] < trend.fall_share * level:
            return FALLING
        return RISING if efforts[muscle] > trend.rise_factor * before[muscle] else STEADY
