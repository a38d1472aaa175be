"""Telling a backlog from live decisions, when the sender's clock is not ours."""

import math
from collections import deque

#: Seconds above the usual delay at which a decision is too old to act on.
MAX_LATENESS = 0.15
#: Seconds of steady flow after which a longer delay counts as usual, as after a step of a clock.
MEMORY = 2.0
# What one arrival adds to that flow. Neither a silence nor the burst after it wears out the memory.
SHORTEST_TURN, LONGEST_TURN = 0.0005, 0.05


class Freshness:
    """Compares each delay with the lowest recent one, in which the clocks' offset is contained."""

    def __init__(self) -> None:
        self._flow = 0.0
        self._last_arrival = -math.inf
        self._lows: deque[tuple[float, float]] = deque()  # flow and delay, both rising

    def is_fresh(self, delay: float, now: float) -> bool:
        """`delay` is the time of receipt minus the stamp. `now` is on a steady clock."""
        if not math.isfinite(delay):
            return False
        self._flow += min(max(now - self._last_arrival, SHORTEST_TURN), LONGEST_TURN)
        self._last_arrival = now
        while self._lows and self._lows[-1][1] >= delay:
            self._lows.pop()
        self._lows.append((self._flow, delay))
        while self._lows[0][0] < self._flow - MEMORY:
            self._lows.popleft()
        return delay - self._lows[0][1] <= MAX_LATENESS
