"""The gates of a classifier, which compare each window with the patterns that were taught."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.clues import ArmActivity, Attempt, Clues, fading
from emg_prosthesis.control.decisions.gating.gates import Movements
from emg_prosthesis.control.decisions.gating.start_test import StartTest
from emg_prosthesis.control.decisions.speed import effort_share
from emg_prosthesis.control.reasons import AnyReason, Reason
from emg_prosthesis.gestures import REST, parts_of

# A part of a combination moves only while the gestures that have it score this much together.
_PART_CONFIDENCE = 0.47
# An untaught movement tends to be both far off and doubtful, while a taught one that has drifted is
# only one of these. So the distance counts e ** (this * (1 - confidence)) times.
_DOUBT = 1.5
# The time constant of the smoothed pattern, in seconds.
_SMOOTHING = 0.112
# A pulse's pattern lies within this many times the usual distance from its gesture.
_PULSE_DISTANCE = 8.0
# This keeps a silent channel from a division by 0.
_SILENCE = 1e-30


@dataclass(frozen=True, eq=False)
class PatternLimits:
    """Each sequence has an entry for each gesture."""

    #: A window beyond any of these three stops the hand.
    least_efforts: Sequence[float]
    least_confidences: Sequence[float]
    farthest: Sequence[float]
    #: A movement starts only with this score or more.
    start_confidences: Sequence[float]
    #: These are the most effort that rest gives, and the effort that gives full speed.
    effort_ranges: Sequence[tuple[float, float]]
    patterns: Sequence[Array]
    #: A weaker contraction moves the pattern along this unit vector, by up to this much.
    weakenings: Sequence[tuple[Array, float]]
    #: This is the usual square of a window's difference from the pattern.
    usual_distances: Sequence[float]
    #: This is added to the start test's answer: with an empty hand, and with one that is holding.
    leniencies: Sequence[tuple[float, float]]
    #: For a pair, these are the places of its parts' own efforts in the evidence.
    part_columns: Mapping[int, Sequence[int]]
    #: This has a row for each channel instead: what a gain of e there adds to a pattern.
    channel_gains: Array
    start_test: StartTest

    def new_gates(self, gestures: Sequence[str], tick: float) -> "PatternGates":
        return PatternGates(gestures, tick)

    def distance(self, label: int, pattern: Array) -> float:
        """Return how far a pattern is from a gesture's, in units of the usual distance."""
        difference, (way, reach) = pattern - self.patterns[label], self.weakenings[label]
        along = float(difference.dot(way))
        excused = min(max(along, 0.0), reach)
        square = float(difference.dot(difference)) - excused * (2 * along - excused)
        return square / self.usual_distances[label]


class PatternGates:
    """Starting takes evidence. Stopping takes none: the first window that fails holds the hand."""

    def __init__(self, gestures: Sequence[str], tick: float) -> None:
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
        self._tick, self._memory, self._count = tick, fading(_SMOOTHING, tick), 0
        self._activity = ArmActivity(tick)
        self.interrupt()

    def interrupt(self) -> None:
        """Make every movement start afresh. How busy the arm was is not forgotten."""
        self._attempts = {part: Attempt(part, self._tick) for part in self._labels_with}
        self._choice, self._bout = -1, 0.0

    def resembles(self, limits: PatternLimits, evidence: Evidence, label: int) -> bool:
        return limits.distance(label, evidence.pattern) < _PULSE_DISTANCE

    def judge(
        self, limits: PatternLimits, evidence: Evidence, choice: int, holding: bool
    ) -> tuple[Movements, AnyReason]:
        self._count += 1
        if self._gestures[choice] == REST:
            self._choice, self._bout = -1, 0.0
            effort = max(evidence.efforts[: len(self._gestures)])
            self._activity.note(effort, moved=False, resting=True)
            return {}, Reason.NONE
        self._bout += self._tick
        self._smooth(choice, evidence)
        self._distance = limits.distance(choice, self._pattern)
        effort, parts = evidence.efforts[choice], self._parts[choice]
        movements: Movements = {}
        reason: AnyReason = Reason.NONE
        columns = limits.part_columns.get(choice) or [choice] * len(parts)
        for part, column in zip(parts, columns, strict=True):
            confidence = sum(map(evidence.scores.__getitem__, self._labels_with[part]))
            refusal: AnyReason = self._stop(limits, evidence, confidence)
            if not refusal:
                attempt = self._attempts[part]
                attempt.extend(self._count, confidence, effort, self._activity)
                refusal = self.wait(limits, evidence, attempt, confidence, holding)
                attempt.moving = not refusal
            if refusal:
                reason = reason or refusal
            else:
                least, full = limits.effort_ranges[choice]
                movements[part] = effort_share(evidence.efforts[column], least, full)
        self._activity.note(effort, bool(movements))
        return movements, reason

    def wait(
        self,
        limits: PatternLimits,
        evidence: Evidence,
        attempt: Attempt,
        confidence: float,
        holding: bool,
    ) -> AnyReason:
        """Return why the attempt may not move the hand yet, if it may not."""
        if attempt.moving:
            return Reason.NONE
        if self._veto > 0:
            return Reason.IGNORED
        if confidence < limits.start_confidences[self._choice]:
            return Reason.UNSURE
        clues = self.clues(limits, evidence, attempt, confidence)
        return limits.start_test.refusal(clues, limits.leniencies[self._choice][holding])

    def clues(
        self, limits: PatternLimits, evidence: Evidence, attempt: Attempt, confidence: float
    ) -> Clues:
        """Return what the start test sees of the window that is being judged."""
        choice, rivals = self._choice, self._rivals[attempt.movement]
        # At an onset most of the window is still what came before, but its newest part is not.
        growth = np.log((evidence.recent_levels + _SILENCE) / (evidence.levels + _SILENCE))
        recent_pattern = evidence.pattern + growth.dot(limits.channel_gains)
        return attempt.clues(
            (confidence, max(map(evidence.scores.__getitem__, rivals), default=0.0)),
            limits.effort_ranges[choice][0],
            evidence.recent_efforts[choice],
            (self._distance, limits.distance(choice, recent_pattern)),
            self._bout,
        )

    def _smooth(self, choice: int, evidence: Evidence) -> None:
        """Smooth the pattern and the veto for as long as one gesture is chosen."""
        pattern, veto = evidence.pattern, evidence.vetoes[choice] if evidence.vetoes else -1.0
        if choice == self._choice:
            pattern = pattern + self._memory * (self._pattern - pattern)
            veto += self._memory * (self._veto - veto)
        self._choice = choice
        self._pattern: Array = pattern
        self._veto: float = veto

    def _stop(self, limits: PatternLimits, evidence: Evidence, confidence: float) -> Reason:
        """Return why this window stops the hand, if it does."""
        choice = self._choice
        effort = min(evidence.efforts[choice], evidence.recent_efforts[choice])
        if not effort >= limits.least_efforts[choice]:
            return Reason.WEAK
        combined = len(self._parts[choice]) > 1
        if not confidence >= (_PART_CONFIDENCE if combined else limits.least_confidences[choice]):
            return Reason.UNSURE
        if not self._distance * math.exp(_DOUBT * (1 - confidence)) <= limits.farthest[choice]:
            return Reason.UNFAMILIAR
        return Reason.NONE
