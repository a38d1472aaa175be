"""Tells a wearer, who needs time to react, which gesture leads to a target and when to relax."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import posed
from emg_prosthesis.control.motion.steps import step
from emg_prosthesis.gestures import REST, axis_of, spelled_as

#: Advice takes about this long to show in the decisions, so it is given for the hand by then.
LEAD_SECONDS = 0.5
#: Seconds that a contraction loses to the gates and the velocity ramp.
_STARTING = 0.15
_MOMENT = 0.01


def moved(positions: Array, pose: Array | None, speed: float, seconds: float) -> Array:
    return positions if pose is None else step(positions, pose, speed, seconds, load_joints())


class Pilot:
    """`pace` is the hand's top speed, as a share of the joints' limits."""

    def __init__(self, poses: Mapping[str, Array], target: Array, pace: float) -> None:
        self._poses, self._target, self._pace = poses, target, pace
        self._gesture, self._relax_at = "", math.inf
        self._usual_speed, self._boldness = 0.0, 1.0
        self._nudging = False

    def advise(self, positions: Array, speeds: Mapping[str, float], now: float) -> str:
        if self._relax_at <= now < self._relax_at + LEAD_SECONDS + _STARTING:
            return REST
        best = min(self._poses, key=lambda gesture: self._miss(gesture, positions))
        speed = speeds.get(best, 0.0)
        if speed > 0:
            self._usual_speed += 0.2 * (min(speed, 1.0) - self._usual_speed)
        if now >= self._relax_at or best != self._gesture:
            self._plan(best, positions, now)
        if best in speeds and not self._nudging:
            self._relax_at = now + max(self._seconds_left(positions, speed) - LEAD_SECONDS, 0.0)
        return best

    def _plan(self, gesture: str, positions: Array, now: float) -> None:
        """A small correction has to end before it is seen to begin, so it is timed."""
        if self._nudging and now >= self._relax_at:  # the last fell short, or went too far
            self._boldness *= 1.2 if gesture == self._gesture else 0.7
        self._gesture = gesture
        needed = self._seconds_left(positions, self._usual_speed)
        self._nudging = needed < LEAD_SECONDS
        self._relax_at = now + self._boldness * (_STARTING + needed) if self._nudging else math.inf

    def _seconds_left(self, positions: Array, speed: float) -> float:
        way = moved(positions, self._poses[self._gesture], speed, self._pace * _MOMENT) - positions
        square = float(way @ way)
        return _MOMENT * float(way @ (self._target - positions)) / square if square else math.inf

    def _miss(self, gesture: str, positions: Array) -> float:
        """How far from the target this gesture alone would leave the hand, at best."""
        way, error = posed(positions, self._poses[gesture]) - positions, self._target - positions
        share = min(max(way @ error / max(way @ way, 1e-12), 0.0), 1.0)
        return math.hypot(*(error - share * way))


class Crew:
    """A pilot for each joint group, for a wearer who can make some `combinations` at once."""

    def __init__(
        self,
        poses: Mapping[str, Array],
        combinations: Sequence[str],
        target: Array,
        pace: float,
        tolerance: float,
    ) -> None:
        self._combinations, self._target, self._tolerance = combinations, target, tolerance
        groups: dict[str, dict[str, Array]] = {}
        for name, pose in poses.items():
            groups.setdefault(axis_of(name)[0] or "grip", {})[name] = pose
        self._pilots = [
            (np.isfinite(list(group.values())).any(axis=0), Pilot(group, target, pace))
            for group in groups.values()
        ]

    def advise(self, positions: Array, speeds: Mapping[str, float], now: float) -> str:
        wanted = []
        for joints, pilot in self._pilots:
            advice = pilot.advise(np.where(joints, positions, self._target), speeds, now)
            if advice != REST and np.abs(positions - self._target)[joints].max() > self._tolerance:
                wanted.append(advice)
        together = spelled_as("+".join(wanted), self._combinations)
        return together if together in self._combinations else next(iter(wanted), REST)
