"""Moving servos by their own values, slowly, before their end points are known."""

import time
from collections.abc import Mapping

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import Bus, Feedback
from emg_prosthesis.hands.servos.link import Link
from emg_prosthesis.hands.servos.profile import Profile

_STEP_SECONDS = 0.03
_SHARE_OF_SPEED = 0.5


class Jog:
    """Servos are known by their index in the profile."""

    def __init__(self, link: Link, bus: type[Bus], profile: Profile) -> None:
        self._link, self._servos = link, profile.servos
        self.low, self.high = np.array([bus.travel(profile, s) for s in profile.servos], float).T
        self._reach = np.array([s.speed * _SHARE_OF_SPEED * _STEP_SECONDS for s in profile.servos])
        #: NaN for a hobby servo that has had no pulse yet.
        self.values = _goals(link.wait())

    def power(self, index: int, guess: float) -> None:
        """Give a hobby servo its first pulse: where it was left, or else at `guess`."""
        if np.isnan(self.values[index]):
            left = self._link.memory.values[index] if self._link.memory else np.nan
            self.values[index] = guess if np.isnan(left) else left

    def move(self, targets: Mapping[int, float]) -> str:
        """Go there, or return why not."""
        goal, moved = self.values.copy(), list(targets)
        goal[moved] = np.clip(list(targets.values()), self.low[moved], self.high[moved])
        while True:
            if (feedback := self._link.feedback()) is None:
                # The servos may have moved or lost power, so the rest of this move is void.
                found = _goals(self._link.wait())
                self.values = np.where(np.isnan(found), self.values, found)
                return "The connection broke for a moment. Try again."
            step = np.nan_to_num(np.clip(goal - self.values, -self._reach, self._reach))
            pushing = step * (self.values - feedback.position) > 0
            if feedback.load is not None and (strained := pushing & (feedback.load >= 1)).any():
                self.values = np.where(strained, feedback.position, self.values)
                self._link.send(self.values.copy())
                return f"Servo {self._servos[strained.argmax()].id} is straining, so it stopped."
            self.values = self.values + step
            self._link.send(self.values.copy())
            time.sleep(_STEP_SECONDS)
            if not (np.abs(goal - self.values) > 1e-6).any():
                return ""


def _goals(feedback: Feedback) -> Array:
    return (feedback.position if feedback.goal is None else feedback.goal).copy()
