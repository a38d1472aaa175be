"""The gates of a classifier, which compare each window with the patterns that were taught."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.clues import Attempt, Bouts, Fidgeting, fading
from emg_prosthesis.control.decisions.gating.gates import Movements
from emg_prosthesis.control.decisions.gating.start_test import Judge
from emg_prosthesis.control.decisions.speed import effort_share
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.gestures import REST, parts_of

# A part of a combination moves only while the gestures that have it score this much together.
_PART_CONFIDENCE = 0.5
# An untaught movement tends to be both far off and doubtful, while a taught one that has drifted is
# only one of these. So the distance counts e ** (this * (1 - confidence)) times.
_DOUBT = 1.5
# The time constant of the smoothed pattern, in seconds.
_SMOOTHING = 0.112
# A pulse's pattern lies within this many times the usual distance from its gesture.
_PULSE_DISTANCE = 8.0


@dataclass(frozen=True, eq=False)
class PatternLimits:
    """Each sequence has an entry for each gesture."""

    #: A window beyond any of these three stops the hand.
    least_efforts: Sequence[float]
    least_confidences: Sequence[float]
    farthest: Sequence[float]
    #: These are the most effort that rest gives, and the effort that gives full speed.
    effort_ranges: Sequence[tuple[float, float]]
    patterns: Sequence[Array]
    #: This is the usual square of a window's difference from the pattern.
    usual_distances: Sequence[float]
    #: This is what the sensitivity adds to the start test's answer.
    leniencies: Sequence[float]
    #: For a pair, these are the places of its parts' own efforts in the evidence.
    part_columns: Mapping[int, Sequence[int]]
    start_test: Judge

    def new_gates(self, gestures: Sequence[str], tick: float) -> "PatternGates":
        return PatternGates(gestures, tick)

    def distance(self, label: int, pattern: Array) -> float:
        """Return how far a pattern is from a gesture's, in units of the usual distance."""
        difference = pattern - self.patterns[label]
        return float(difference.dot(difference)) / self.usual_distances[label]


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
        self._background, self._bouts = Fidgeting(tick), Bouts(len(gestures), tick)
        self.interrupt()

    def interrupt(self) -> None:
        """Make every movement start afresh. How busy the arm was is not forgotten."""
        self._attempts = {part: Attempt(part, self._tick) for part in self._labels_with}
        self._bouts.reset()
        self._choice = -1

    def resembles(self, limits: PatternLimits, evidence: Evidence, label: int) -> bool:
        return limits.distance(label, evidence.pattern) < _PULSE_DISTANCE

    def judge(
        self, limits: PatternLimits, evidence: Evidence, choice: int, holding: bool
    ) -> tuple[Movements, Reason]:
        self._count += 1
        if self._gestures[choice] == REST:
            self._choice = -1
            self._background.note(max(evidence.efforts[: len(self._gestures)]), 0)
            self._bouts.rest()
            return {}, Reason.NONE
        effort, parts = evidence.efforts[choice], self._parts[choice]
        self._bouts.note(effort, evidence.scores)
        self._smooth(choice, evidence)
        distance = limits.distance(choice, self._pattern)
        movements, reason, length = {}, Reason.NONE, 0
        columns = limits.part_columns.get(choice) or [choice] * len(parts)
        for part, column in zip(parts, columns, strict=True):
            confidence = sum(map(evidence.scores.__getitem__, self._labels_with[part]))
            refusal = self._stop(limits, evidence, confidence, distance)
            if not refusal:
                attempt = self._attempts[part]
                attempt.extend(self._count, confidence, effort, self._background)
                length = max(length, attempt.length)
                if not attempt.moving:
                    refusal = self._wait(limits, evidence, attempt, confidence, distance)
                    attempt.moving = not refusal
            if refusal:
                reason = reason or refusal
            else:
                least, full = limits.effort_ranges[choice]
                movements[part] = effort_share(evidence.efforts[column], least, full)
        self._background.note(effort, length)
        return movements, reason

    def _smooth(self, choice: int, evidence: Evidence) -> None:
        """Smooth the pattern and the veto for as long as one gesture is chosen."""
        pattern, veto = evidence.pattern, evidence.vetoes[choice] if evidence.vetoes else -1.0
        if choice == self._choice:
            pattern = pattern + self._memory * (self._pattern - pattern)
            veto += self._memory * (self._veto - veto)
        self._choice = choice
        self._pattern: Array = pattern
        self._veto: float = veto

    def _stop(
        self, limits: PatternLimits, evidence: Evidence, confidence: float, distance: float
    ) -> Reason:
        """Return why this window stops the hand, if it does."""
        choice = self._choice
        effort = min(evidence.efforts[choice], evidence.recent_efforts[choice])
        if not effort >= limits.least_efforts[choice]:
            return Reason.WEAK
        combined = len(self._parts[choice]) > 1
        if not confidence >= (_PART_CONFIDENCE if combined else limits.least_confidences[choice]):
            return Reason.UNSURE
        if not distance * math.exp(_DOUBT * (1 - confidence)) <= limits.farthest[choice]:
            return Reason.UNFAMILIAR
        return Reason.NONE

    def _wait(
        self,
        limits: PatternLimits,
        evidence: Evidence,
        attempt: Attempt,
        confidence: float,
        distance: float,
    ) -> Reason:
        """Return why the attempt may not start the hand yet, if it may not."""
        choice, part = self._choice, attempt.movement
        clues = attempt.clues(
            confidence,
            max(map(evidence.scores.__getitem__, self._rivals[part]), default=0.0),
            limits.effort_ranges[choice][0],
            evidence.recent_efforts[choice],
            (limits.distance(choice, evidence.pattern), distance),
            self._bouts.clues(self._labels_with[part]),
        )
        refusal = limits.start_test.refusal(attempt, clues, limits.leniencies[choice])
        return Reason.IGNORED if self._veto > 0 else refusal
