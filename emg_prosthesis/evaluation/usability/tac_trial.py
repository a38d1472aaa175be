"""The Target Achievement Control test: steer a virtual hand into a posture and stay there."""

import math
from collections.abc import Mapping

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import OPEN, posed
from emg_prosthesis.evaluation.usability.tac_pilot import Pilot, moved
from emg_prosthesis.evaluation.usability.trials import Attempt, Trial
from emg_prosthesis.gestures import REST

TOLERANCE = math.radians(5)
DWELL_SECONDS = 2.0
#: How far the target lies toward the gesture's pose. Short of it, so that one can overshoot.
REACH = 0.7
#: The test hand's top speed, as a share of the joints' limits.
PACE = 0.5
_LONGEST_STEP = 0.1


def plan_course(gesture: str, poses: Mapping[str, Array]) -> tuple[Array, Array] | None:
    """The start and the target. None unless `poses` can both reach it and undo an overshoot."""
    if gesture not in poses:
        return None
    straight = np.zeros(len(load_joints().names))
    # Opening has to start from a grip.
    starts = [posed(straight, pose) for pose in poses.values()] if gesture == OPEN else [straight]
    for start in starts:
        way = REACH * (posed(start, poses[gesture]) - start)
        backs = (posed(start + way, pose) - start - way for pose in poses.values())
        reversible = any(back @ way < -0.9 * math.hypot(*back) * math.hypot(*way) for back in backs)
        if reversible and _largest(way) > 2 * TOLERANCE:
            return start, start + way
    return None


class TacAttempt(Attempt):
    """`poses` are those of the wearer's gestures. Each wrong decision moves the hand too."""

    time_limit = 15.0

    def __init__(self, gesture: str, poses: Mapping[str, Array]) -> None:
        super().__init__(gesture)
        course = plan_course(gesture, poses)
        assert course is not None
        self._poses, self._start, self.target = poses, *course
        self.positions = self._start
        self._path = self._elapsed = self._arrived = 0.0
        self._pilot = Pilot(poses, self.target, PACE)

    @property
    def on_target(self) -> bool:
        return _largest(self.positions - self.target) <= TOLERANCE

    def _advance(self, action: str, speed: float, elapsed: float) -> None:
        before, was_on_target = self.positions, self.on_target
        seconds, self._elapsed = min(elapsed - self._elapsed, _LONGEST_STEP), elapsed
        self.positions = moved(before, self._poses.get(action), speed, PACE * seconds)
        self._path += _largest(self.positions - before)
        if not was_on_target:
            self._arrived = elapsed
        elif self.on_target and elapsed - self._arrived >= DWELL_SECONDS:
            efficiency = min(_largest(self.positions - self._start) / self._path, 1.0)
            self.outcome = Trial(
                self.gesture, True, self._selection_time, self._arrived, efficiency
            )
        self.advice = self._pilot.advise(self.positions, action, speed, elapsed)
        if self.on_target:
            self.advice = REST


def _largest(angles: Array) -> float:
    """The furthest that any joint turns, so that a grip's many joints count as one movement."""
    return float(np.abs(angles).max())
