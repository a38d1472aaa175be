"""Moving servos by their own values, slowly, before their end points are known."""

import time
from collections.abc import Mapping

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import Bus, Feedback
from emg_prosthesis.hands.servos.link import Link
from emg_prosthesis.hands.servos.profile import Profile, Servo

_STEP_SECONDS = 0.03
_SHARE_OF_SPEED = 0.5
BROKEN = "The connection broke for a moment. Try again."


def straight(servo: Servo) -> float:
    """The servo's value with its joints straight: open for a finger, and midway for the wrist."""
    is_wrist = any(joint.startswith("wrist") for joint in servo.joints)
    return sum(servo.ends) / 2 if is_wrist else servo.ends[0]


class Jog:
    """Servos are known by their index in the hand file."""

    def __init__(
        self, link: Link, bus: type[Bus], profile: Profile, feedback: Feedback | None = None
    ) -> None:
        self._link, self._servos = link, profile.servos
        self.low, self.high = np.array([bus.travel(profile, s) for s in profile.servos], float).T
        self._speeds = np.array([servo.speed * _SHARE_OF_SPEED for servo in profile.servos])
        #: NaN for a hobby servo that has had no pulse yet.
        self.values = _goals(feedback or link.wait())
        self._goal: Array | None = None

    def start_value(self, index: int, guess: float) -> float:
        """Where a servo is. A hobby servo with no pulse is where it was left, or at `guess`."""
        left = self._link.memory.values[index] if self._link.memory else np.nan
        return float(next(v for v in (self.values[index], left, guess) if not np.isnan(v)))

    def power(self, index: int, guess: float) -> None:
        """Give a hobby servo its first pulse."""
        self.values[index] = self.start_value(index, guess)

    def aim(self, targets: Mapping[int, float]) -> None:
        """`advance` will go there. Servos that are on their way go on."""
        goal, moved = self.values.copy() if self._goal is None else self._goal, list(targets)
        goal[moved] = np.clip(list(targets.values()), self.low[moved], self.high[moved])
        self._goal = goal

    def advance(self, feedback: Feedback, seconds: float) -> str:
        """Take one step toward the aim. Returns why the move was given up, if it was."""
        if (goal := self._goal) is None:
            return ""
        reach = self._speeds * min(max(seconds, 0.0), 2 * _STEP_SECONDS)
        step = np.nan_to_num(np.clip(goal - self.values, -reach, reach))
        pushing = step * (self.values - feedback.position) > 0
        if feedback.load is not None and (strained := pushing & (feedback.load >= 1)).any():
            self.values, self._goal = np.where(strained, feedback.position, self.values), None
            self._link.send(self.values.copy())
            return f"Servo {self._servos[strained.argmax()].id} is straining, so it stopped."
        self.values = self.values + step
        self._link.send(self.values.copy())
        if not (np.abs(goal - self.values) > 1e-6).any():
            self._goal = None
        return ""

    def move(self, targets: Mapping[int, float]) -> str:
        """Go there and wait for it, or return why not."""
        self.aim(targets)
        while self._goal is not None:
            if (feedback := self._link.feedback()) is None:
                # The servos may have moved or lost power, so the rest of this move is void.
                found, self._goal = _goals(self._link.wait()), None
                self.values = np.where(np.isnan(found), self.values, found)
                return BROKEN
            if problem := self.advance(feedback, _STEP_SECONDS):
                return problem
            time.sleep(_STEP_SECONDS)
        return ""


def _goals(feedback: Feedback) -> Array:
    return (feedback.position if feedback.goal is None else feedback.goal).copy()
