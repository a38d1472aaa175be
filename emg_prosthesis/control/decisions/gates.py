"""Whether a recognised gesture may move the hand."""

import math

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.thresholds import Thresholds

WEAK, UNSURE, UNFAMILIAR, STARTING = "too weak", "unsure", "unfamiliar", "starting"

# Factors on what the calibration gave: to start a movement, and to keep one going.
_EFFORT = (2.0, 0.35)
_CONFIDENCE = (0.8, 0.6)
_DISTANCE = (5.6, 3.8)
# An untaught movement tends to be both far off and doubtful, while a taught one that has drifted is
# only one of these. So the distance counts e ** (this * (1 - confidence)) times.
_DOUBT = 1.5
# A window is worth its effort, up to 1, times its confidence squared. A start needs this much,
# so that a faint twitch takes long.
_EVIDENCE = 0.45
# The share of a window's difference from its gesture that is carried into the next.
_MEMORY = 0.8
# A movement that stopped for no more windows than this goes on without new evidence.
_PAUSE = 4


class Gates:
    """Starting takes evidence. Stopping takes none: the first window that fails holds the hand.

    A `sensitivity` of 0 makes every gate twice as strict, and one of 1 half as strict.
    """

    def __init__(self, thresholds: Thresholds, sensitivity: float) -> None:
        self._ease = 4 ** (sensitivity - 0.5)
        self.use(thresholds)
        self.reset()

    def use(self, thresholds: Thresholds) -> None:
        """Take the thresholds of a model with the same gestures, without stopping a movement."""
        ease = self._ease
        self._patterns = list(thresholds.patterns)
        #: Per gesture: the efforts that give the least speed and the most.
        self.effort_ranges = np.array([thresholds.least_effort, thresholds.full_effort]).T.tolist()
        self._limits = [
            [
                (
                    min(effort * _EFFORT[going] / ease, 0.8 * full),
                    confidence * _CONFIDENCE[going] / ease**0.5,
                    distance * _DISTANCE[going] * ease,
                )
                for going in (False, True)
            ]
            for (effort, full), confidence, distance in zip(
                self.effort_ranges,
                thresholds.least_confidence.tolist(),
                thresholds.usual_distance.tolist(),
                strict=True,
            )
        ]
        self._difference: Array | None = None

    def reset(self) -> None:
        self._choice = self._moving = -1
        self._evidence = 0.0
        self._paused = 0

    def rest(self) -> None:
        """The window was taken for rest."""
        self._choice = -1
        self._refuse("")

    def refusal(
        self, choice: int, confidence: float, effort: float, recent_effort: float, pattern: Array
    ) -> str:
        """Why this window must not move the hand, or "" if it may."""
        difference = pattern - self._patterns[choice]
        if choice != self._choice:
            self._choice, self._evidence = choice, 0.0
        elif self._difference is not None:
            difference += _MEMORY * (self._difference - difference)
        self._difference = difference
        going = choice == self._moving
        least_effort, least_confidence, farthest = self._limits[choice][going]
        # The newest part of the window shows first that the wearer has let go.
        if not min(effort, recent_effort) >= least_effort:
            return self._refuse(WEAK)
        self._evidence += min(recent_effort, 1.0) * confidence**2
        if not confidence >= least_confidence:
            return self._pause(UNSURE)
        if not float(difference.dot(difference)) * math.exp(_DOUBT * (1 - confidence)) <= farthest:
            return self._pause(UNFAMILIAR)
        if not going and self._evidence * self._ease < _EVIDENCE:
            return self._pause(STARTING)
        self._moving, self._paused = choice, 0
        return ""

    def _refuse(self, reason: str) -> str:
        self._evidence = 0.0
        return self._pause(reason)

    def _pause(self, reason: str) -> str:
        self._paused += 1
        if self._paused > _PAUSE:
            self._moving = -1
        return reason
