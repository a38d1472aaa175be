"""Joint angles to servo values and back."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.hands.servos.profile import Servo


class Linkage:
    """A servo follows the sum of its joints' angles, as a tendon does."""

    def __init__(self, servos: Sequence[Servo]) -> None:
        joints = load_joints()
        #: (servos, joints): which servo moves which joint.
        self._moves = np.array([[name in s.joints for name in joints.names] for s in servos])
        self._range = joints.upper - joints.lower
        self._weights = self._moves / np.maximum(self._moves @ self._range, 1e-9)[:, None]
        self._means = (self._moves / np.maximum(self._moves.sum(axis=0), 1)).T
        #: For each joint, whether a servo moves it.
        self.driven: Array = np.asarray(self._moves.any(axis=0))
        ends = np.array([servo.ends for servo in servos], dtype=float)
        self._start, self._span = ends[:, 0], ends[:, 1] - ends[:, 0]
        self._divisor = np.where(self._span == 0, 1.0, self._span)
        self.low, self.high = ends.min(axis=1), ends.max(axis=1)
        self.speeds = np.array([servo.speed for servo in servos], dtype=float)
        sweeps = np.where(self._moves, (self.speeds / np.abs(self._divisor))[:, None], np.inf)
        #: The joints' limits, slowed to what the servos are allowed.
        self.joints = dataclasses.replace(
            joints, speed=np.minimum(joints.speed, sweeps.min(axis=0) * self._range)
        )

    def to_servos(self, angles: Array) -> Array:
        return self._start + self._span * self.shares(angles)

    def to_joints(self, values: Array, near: Array) -> Array:
        """The angles that give `values`. Joints that share a servo keep the shape of `near`."""
        wanted = np.clip(self._means @ ((values - self._start) / self._divisor), 0, 1)
        present = self._means @ self.shares(near)
        lower, upper = self.joints.lower, self.joints.upper
        opened = lower + (near - lower) * wanted / np.maximum(present, 1e-9)
        closed = upper - (upper - near) * (1 - wanted) / np.maximum(1 - present, 1e-9)
        angles = np.clip(np.where(wanted < present, opened, closed), lower, upper)
        return np.where(self.driven, angles, near)

    def worst(self, values: Array) -> Array:
        """For each joint, the largest of its servos' values; 0 if it has no servo."""
        return np.where(self._moves, values[:, None], 0).max(axis=0)

    def shares(self, angles: Array) -> Array:
        """Return how far each servo is from its first end toward its second, 0 to 1."""
        return self._weights @ (angles - self.joints.lower)
