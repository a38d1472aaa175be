"""The Target Achievement Control test: steer a virtual hand into a posture and stay there."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import movements_of, posed
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.tac_pilot import Crew, Pilot, moved
from emg_prosthesis.evaluation.usability.trials import Trial, TrialAttempt
from emg_prosthesis.gestures import OPEN, REST, parts_of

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
        parts = parts_of(gesture)
        courses = [plan_course(part, poses) for part in parts] if len(parts) > 1 else []
        found = [course for course in courses if course is not None]
        if not found or len(found) < len(parts):
            return None
        return np.sum([start for start, _ in found], 0), np.sum([target for _, target in found], 0)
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


class TacAttempt(TrialAttempt):
    """`poses` are those of the wearer's gestures, of which `combinations` can be made at once.

    Each wrong decision moves the hand too.
    """

    time_limit = 15.0
    dwell_seconds, tolerance = DWELL_SECONDS, TOLERANCE

    def __init__(
        self,
        gesture: str,
        poses: Mapping[str, Array],
        combinations: Sequence[str] = (),
        course: tuple[Array, Array] | None = None,
    ) -> None:
        super().__init__(gesture)
        course = course or plan_course(gesture, poses)
        assert course is not None
        self._poses, self._start, self.target = poses, *course
        self.positions = self._start
        self._path = self._elapsed = self._arrived = 0.0
        self._overshoots = 0
        self._pilot = (
            Crew(poses, combinations, self.target, PACE, self.tolerance)
            if combinations
            else Pilot(poses, self.target, PACE)
        )
        if gesture not in poses:
            self.advice = self._pilot.advise(self.positions, {}, 0.0)

    @property
    def on_target(self) -> bool:
        return _largest(self.positions - self.target) <= self.tolerance

    def _length(self, way: Array) -> float:
        return _largest(way)

    def _completed(self, efficiency: float) -> Trial:
        return Trial(self.gesture, True, self._selection_time, self._arrived, efficiency)

    def _selects(self, speeds: Mapping[str, float]) -> bool:
        return REST not in speeds and set(speeds) <= set(parts_of(self.gesture))

    def _advance(self, speeds: Mapping[str, float], elapsed: float) -> None:
        before, was_on_target = self.positions, self.on_target
        seconds, self._elapsed = min(elapsed - self._elapsed, _LONGEST_STEP), elapsed
        with suppress(EmgError):  # parts that fight over a joint move nothing
            for name, speed in movements_of(speeds, self._poses).items():
                self.positions = moved(self.positions, self._poses[name], speed, PACE * seconds)
        self._path += self._length(self.positions - before)
        if not was_on_target:
            self._arrived = elapsed
        elif not self.on_target:
            self._overshoots += 1
        elif elapsed - self._arrived >= self.dwell_seconds:
            efficiency = self._length(self.positions - self._start) / self._path
            self.outcome = self._completed(min(efficiency, 1.0))
        self.advice = self._pilot.advise(self.positions, speeds, elapsed)
        if self.on_target:
            self.advice = REST


def _largest(angles: Array) -> float:
    """The furthest that any joint turns, so that a grip's many joints count as one movement."""
    return float(np.abs(angles).max())
