"""A motion that another node has asked for, and whose outcome it wants to know."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import Joints
from emg_prosthesis.control.motion.steps import HORIZON
from emg_prosthesis.control.motion.trajectory import Point, plan
from emg_prosthesis.errors import EmgError

#: A joint has arrived when it is within this many radians, unless the sender says otherwise.
GOAL_TOLERANCE = 0.1
#: A hand whose joints move less than so many radians in so many seconds has come to rest.
STILL_RADIANS, STILL_SECONDS = 0.01, 0.5
#: A hand that never comes to rest gets this many seconds after the last point.
PATIENCE_SECONDS = 10.0
_ARRIVED_RADIANS = 1e-3


class Ending(Enum):
    ARRIVED = auto()
    #: It came to rest short of its goal, as on an object.
    STALLED = auto()
    LATE = auto()
    OFF_PATH = auto()
    #: Someone with a better right has taken the hand, or the sender has taken the errand back.
    INTERRUPTED = auto()


@dataclass(frozen=True)
class Tolerances:
    """These are radians for each joint that has one, and the seconds that arrival may be late."""

    path: dict[str, float] = field(default_factory=dict)
    goal: dict[str, float] = field(default_factory=dict)
    seconds: float = PATIENCE_SECONDS


class Errand:
    """It follows `points` from `origin`. Only the joints that are `judged` can make it fail."""

    def __init__(
        self,
        joints: Joints,
        origin: Array,
        start: float,
        names: Sequence[str],
        points: Sequence[Point],
        tolerances: Tolerances,
        judged: Array,
    ) -> None:
        self.trajectory = plan(joints.names, origin, start, names, points)
        self._named = np.isin(joints.names, names)
        asked = self.trajectory.positions[1:]
        beyond = ((asked < joints.lower - 0.01) | (asked > joints.upper + 0.01)).any(axis=0)
        if (beyond & self._named).any():
            name = joints.names[int((beyond & self._named).argmax())]
            raise EmgError(f"{name} would leave its range. Keep to the limits in the URDF")
        self._names, self._judged = joints.names, self._named & judged
        self._path = np.array([tolerances.path.get(name, math.inf) for name in joints.names])
        self._goal = np.array([tolerances.goal.get(name, GOAL_TOLERANCE) for name in joints.names])
        self._due = self.trajectory.times[-1] + tolerances.seconds
        self._rested_at, self._rest = start, origin
        self.ending: Ending | None = None
        self.message = ""
        self.desired = self.actual = origin

    def end(self, ending: Ending, message: str) -> None:
        """End the errand, unless it has ended already."""
        if self.ending is None:
            self.ending, self.message = ending, message

    def aim(self, now: float) -> Array:
        """Return the pose for the next step, with NaN for the joints that are left alone."""
        return np.where(self._named, self.trajectory.at(now + HORIZON), np.nan)

    def judge(self, actual: Array, now: float) -> None:
        """Take in where the joints are, and end the errand if that settles it."""
        self.desired, self.actual = self.trajectory.at(now), actual
        error = np.where(self._judged, np.abs(self.desired - actual), 0.0)
        if np.abs(actual - self._rest).max() > STILL_RADIANS or now < self.trajectory.times[-1]:
            self._rested_at, self._rest = now, actual
        if now < self.trajectory.times[-1]:
            if (error > self._path).any():
                self.end(Ending.OFF_PATH, self._worst(error, self._path, "its path"))
            return
        still, late = now - self._rested_at >= STILL_SECONDS, now > self._due
        if not (still or late or error.max() < _ARRIVED_RADIANS):
            return
        if (error <= self._goal).all():
            self.end(Ending.ARRIVED, "")
        elif still or late:
            ending = Ending.STALLED if still else Ending.LATE
            self.end(ending, self._worst(error, self._goal, "its goal"))

    def _worst(self, error: Array, allowed: Array, what: str) -> str:
        joint = int((error - allowed).argmax())
        return f"{self._names[joint]} is {error[joint]:.2f} rad from {what}."
