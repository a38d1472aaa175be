"""Stopping a joint that is still on its way to an earlier goal."""

from collections import deque

import numpy as np

from emg_prosthesis._support.types import Array

# Above so many radians a second a joint is on its way, and not pressing on anything. That is more
# than the jitter of a servo's position sensor.
_TRAVELLING = 0.15
# Such a joint stops within the first time, and its speed is taken over the second.
_BRAKE_SECONDS, _WINDOW_SECONDS = 0.04, 0.1


class Brake:
    """A joint that trails its goal must not go on to catch up once the hand is to hold."""

    def __init__(self) -> None:
        self._recent: deque[tuple[float, Array]] = deque()

    def observe(self, position: Array, now: float) -> None:
        """Take in where the joints are."""
        self._recent.append((now, position))
        while len(self._recent) > 2 and abs(now - self._recent[1][0]) >= _WINDOW_SECONDS:
            self._recent.popleft()

    def velocity(self) -> Array | float:
        """Return how fast each joint has been moving."""
        if len(self._recent) < 2 or self._recent[-1][0] <= self._recent[0][0]:
            return 0.0
        (then, before), (seen, position) = self._recent[0], self._recent[-1]
        return (position - before) / (seen - then)

    def goal(self, goal: Array, now: float) -> Array:
        """Return `goal`, pulled in to just ahead of each joint that is moving toward it."""
        if not self._recent:
            return goal
        seen, position = self._recent[-1]
        lag = goal - position
        speed = self.velocity() * np.sign(lag)
        coasting = speed * (max(now - seen, 0.0) + _BRAKE_SECONDS)
        braked = position + np.sign(lag) * np.minimum(np.abs(lag), coasting)
        return np.where(speed > _TRAVELLING, braked, goal)
