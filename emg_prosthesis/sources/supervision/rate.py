"""Measuring how fast samples really come."""

from collections.abc import Sequence

import numpy as np

#: A set rate stands if the measured one is within this share of it.
TOLERANCE = 0.1
_ROUND_RATES = (10, 20, 25, 40, 50, 100, 125, 200, 250, 500, 1000, 2000, 4000, 5000, 10_000)


def measure_rate(arrivals: Sequence[tuple[float, int]]) -> float | None:
    """Samples a second, from (time, samples so far). None if there are too few arrivals.

    A read can be late but never early, so the line goes through the most punctual early read and
    the most punctual late one. Stalls and bursts in between do not move it.
    """
    if len(arrivals) < 3 or arrivals[-1][0] <= arrivals[0][0]:
        return None
    times, counts = np.array(arrivals, dtype=float).T
    third = (times[-1] - times[0]) / 3
    early, late = (
        np.flatnonzero(times <= times[0] + third),
        np.flatnonzero(times >= times[-1] - third),
    )
    first, last = 0, len(times) - 1
    for _ in range(4):
        rate = (counts[last] - counts[first]) / (times[last] - times[first])
        lead = counts - rate * times
        first, last = early[lead[early].argmax()], late[lead[late].argmax()]
    return float(rate) if rate > 0 else None


def differs(measured: float, rate: float) -> bool:
    return abs(measured / rate - 1) > TOLERANCE


def settle_rate(measured: float, *expected: float) -> float:
    """The first expected rate that fits. Otherwise a round one, which the next run finds again."""
    for rate in expected:
        if rate and not differs(measured, rate):
            return rate
    for rate in _ROUND_RATES:
        if abs(measured / rate - 1) < 0.03:
            return float(rate)
    return float(f"{measured:.2g}")
