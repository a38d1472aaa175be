"""Whether each part of a recognised gesture may move the hand."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.decision import IGNORED, UNFAMILIAR, UNSURE, WEAK
from emg_prosthesis.control.decisions.gating.clues import Attempt, Background, Bouts
from emg_prosthesis.control.decisions.gating.start_test import Judge, load_start_test
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.thresholds import Thresholds

# Factors on what the calibration gave. A window beyond any of these stops the hand.
_EFFORT, _CONFIDENCE, _DISTANCE = 0.35, 0.6, 6.5
# A part of a combination moves only while the gestures that have it score this much together.
_PART_CONFIDENCE = 0.5
# An untaught movement tends to be both far off and doubtful, while a taught one that has drifted is
# only one of these. So the distance counts e ** (this * (1 - confidence)) times.
_DOUBT = 1.5
# The share of the smoothed pattern that is carried into the next window.
_MEMORY = 0.8
# What a sensitivity of 1 adds to the start test's answer, over one of 0.
_LENIENCY = 12.0


class Gates:
    """Starting takes evidence. Stopping takes none: the first window that fails holds the hand."""

    def __init__(self, gestures: Sequence[str], start_test: Judge | None = None) -> None:
        self._start_test = start_test or load_start_test()
        self._gestures, self._parts = gestures, [parts_of(name) for name in gestures]
        self._labels_with = {
            part: [label for label, parts in enumerate(self._parts) if part in parts]
            for parts in self._parts
            for part in parts
        }
        self._rivals = {
            part: [k for k, name in enumerate(gestures) if k not in labels and name != REST]
            for part, labels in self._labels_with.items()
        }
        self._background, self._bouts, self._tick = Background(), Bouts(len(gestures)), 0
        self.reset()

    def use(
        self, thresholds: Thresholds, sensitivity: float, own: Mapping[str, float] | None = None
    ) -> None:
        """Take the thresholds of a model with these gestures, without stopping a movement.

        `own` has the gestures whose sensitivity is not the common one.
        """
        lean = np.array([(own or {}).get(name, sensitivity) for name in self._gestures]) - 0.5
        ease, self._leniency = 4**lean, (_LENIENCY * lean).tolist()
        self._patterns = list(thresholds.patterns)
        #: Per gesture: the efforts that give the least speed and the most.
        self.effort_ranges = list(
            zip(thresholds.least_effort.tolist(), thresholds.full_effort.tolist(), strict=True)
        )
        self._least_effort = (thresholds.least_effort * _EFFORT / ease).tolist()
        confidence = thresholds.least_confidence * _CONFIDENCE / ease**0.5
        if thresholds.mistaken_below is not None:
            confidence = np.maximum(confidence, thresholds.mistaken_below**ease)
        self._least_confidence = confidence.tolist()
        self._usual_distance = thresholds.usual_distance.tolist()
        self._farthest = (_DISTANCE * ease).tolist()
        self._choice = -1

    def reset(self) -> None:
        """Every movement must start afresh. How busy the arm was is not forgotten."""
        self._attempts = {part: Attempt(part) for part in self._labels_with}
        self._bouts.reset()
        self._choice = -1

    def rest(self, effort: float) -> None:
        """The window was taken for rest."""
        self._tick, self._choice = self._tick + 1, -1
        self._background.note(effort, 0)
        self._bouts.rest()

    def judge(
        self,
        choice: int,
        scores: Sequence[float],
        efforts: tuple[float, float],
        pattern: Array,
        veto: float,
    ) -> tuple[list[str], str]:
        """The parts of the chosen gesture that may move, and why another may not.

        `efforts` are those of the whole window and of its newest part. A `veto` above 0 says that
        the window looks like what the wearer wants ignored.
        """
        self._tick += 1
        effort, recent = efforts
        self._bouts.note(effort, scores)
        distance = self._smooth_distance(choice, pattern, veto)
        parts, moving, reason, length = self._parts[choice], [], "", 0
        for part in parts:
            confidence = sum(map(scores.__getitem__, self._labels_with[part]))
            refusal = self._stop(choice, confidence, min(efforts), distance, len(parts) > 1)
            if not refusal:
                attempt = self._attempts[part]
                attempt.extend(self._tick, confidence, effort, self._background)
                length = max(length, attempt.length)
                if not attempt.moving:
                    least = self.effort_ranges[choice][0]
                    rival = max(map(scores.__getitem__, self._rivals[part]), default=0.0)
                    distances = (self._distance(choice, pattern), distance)
                    bout = self._bouts.clues(self._labels_with[part])
                    clues = attempt.clues(confidence, rival, least, recent, distances, bout)
                    refusal = self._start_test.refusal(attempt, clues, self._leniency[choice])
                    refusal = IGNORED if self._veto > 0 else refusal
                    attempt.moving = not refusal
            if refusal:
                reason = reason or refusal
            else:
                moving.append(part)
        self._background.note(effort, length)
        return moving, reason

    def _distance(self, choice: int, pattern: Array) -> float:
        """From the gesture's pattern, in units of the usual distance."""
        difference = pattern - self._patterns[choice]
        return float(difference.dot(difference)) / self._usual_distance[choice]

    def _smooth_distance(self, choice: int, pattern: Array, veto: float) -> float:
        """The pattern and the veto are smoothed for as long as one gesture is chosen."""
        if choice == self._choice:
            pattern = pattern + _MEMORY * (self._pattern - pattern)
            veto += _MEMORY * (self._veto - veto)
        self._choice = choice
        self._pattern: Array = pattern
        self._veto: float = veto
        return self._distance(choice, pattern)

    def _stop(
        self, choice: int, confidence: float, effort: float, distance: float, combined: bool
    ) -> str:
        # The newest part of the window shows first that the wearer has let go.
        if not effort >= self._least_effort[choice]:
            return WEAK
        if not confidence >= (_PART_CONFIDENCE if combined else self._least_confidence[choice]):
            return UNSURE
        if not distance * math.exp(_DOUBT * (1 - confidence)) <= self._farthest[choice]:
            return UNFAMILIAR
        return ""
