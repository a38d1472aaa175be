"""Stopping a measured joint that is still on its way to an earlier goal."""

from collections import deque

import numpy as np

from emg_prosthesis._support.types import Array

_MOVING_SPEED = 0.15  # radians a second; above the jitter of a servo's position sensor
_BRAKE_SECONDS = 0.04
_WINDOW_SECONDS = 0.1


class Brake:
    def __init__(self) -> None:
        self._recent: deque[tuple[float, Array]] = deque()

    def observe(self, position: Array, now: float) -> None:
        self._recent.append((now, position))
        while len(self._recent) > 2 and abs(now - self._recent[1][0]) >= _WINDOW_SECONDS:
            self._recent.popleft()

    def goal(self, goal: Array) -> Array:
        """`goal`, pulled in to just ahead of each joint that is moving toward it."""
        if len(self._recent) < 2 or self._recent[-1][0] <= self._recent[0][0]:
            return goal
        (then, before), (now, position) = self._recent[0], self._recent[-1]
        lag = goal - position
        speed = (position - before) / (now - then) * np.sign(lag)
        braked = position + np.sign(lag) * np.minimum(np.abs(lag), speed * _BRAKE_SECONDS)
        return np.where(speed > _MOVING_SPEED, braked, goal)
