"""Each simulated joint's servo is a spring, which gives its full effort at a lag of MAX_LEAD."""

from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.steps import MAX_LEAD

#: A grip is the thumb and a finger that have pressed for this long without moving.
GRIP_SECONDS = 0.5
_PRESSING_LAG, _STILL = 0.04, 0.05  # radians


def servo_efforts(goal: Array, position: Array) -> Array:
    """Return what each servo pushes with, in newton metres."""
    return np.clip((goal - position) / MAX_LEAD, -1, 1) * load_joints().effort


class GripWatch:
    """Tells when the hand has taken hold of something, so that its stand can be taken away."""

    def __init__(self, names: Sequence[str]) -> None:
        self._thumb = np.array([name.startswith("thumb") for name in names])
        self._fingers = ~self._thumb & [not name.startswith("wrist") for name in names]
        self._since, self._where = 0.0, np.zeros(len(names))
        self._gripped = False

    def has_gripped(self, goal: Array, position: Array, now: float) -> bool:
        """True once, at the first grip."""
        pressing = goal - position > _PRESSING_LAG
        opposed = pressing[self._thumb].any() and pressing[self._fingers].any()
        if not opposed or np.abs(position - self._where).max() > _STILL:
            self._since, self._where = now, position.copy()
        first = not self._gripped and now - self._since > GRIP_SECONDS
        self._gripped |= first
        return first
