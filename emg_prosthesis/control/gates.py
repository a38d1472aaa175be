"""Whether a recognised gesture may move the hand."""

from dataclasses import dataclass

from emg_prosthesis._types import Array
from emg_prosthesis.learning.thresholds import Thresholds

WEAK, UNSURE, UNFAMILIAR, STARTING = "too weak", "unsure", "unfamiliar", "starting"


@dataclass(frozen=True)
class Limits:
    """Factors on what the calibration gave."""

    #: The share of a window's difference from its gesture that is carried into the next.
    memory: float = 0.6
    familiar: float = 1.6
    effort: float = 1.0
    #: A movement starts when the efforts of consecutive good windows add up to this.
    evidence: float = 2.0
    #: The most that one window counts for, so that a spike cannot start a movement alone.
    most_evidence: float = 1.0
    confidence: float = 1.0
    #: A movement that stopped for no more windows than this goes on without new evidence.
    pause: int = 4

    @classmethod
    def at(cls, sensitivity: float) -> "Limits":
        """0 gives the fewest unwanted movements, and 1 the quickest hand."""
        usual, ease = cls(), 4 ** (sensitivity - 0.5)
        return cls(
            familiar=usual.familiar * ease,
            effort=usual.effort / ease,
            evidence=usual.evidence / ease,
            confidence=usual.confidence / ease**0.5,
        )


class Gates:
    """Starting takes evidence. Stopping takes none: the first window that fails holds the hand."""

    def __init__(self, thresholds: Thresholds, limits: Limits) -> None:
        self._limits = limits
        self.use(thresholds)
        self.reset()

    def use(self, thresholds: Thresholds) -> None:
        """Take the thresholds of a model with the same gestures, without stopping a movement."""
        limits = self._limits
        self._patterns = thresholds.patterns
        self._farthest = (thresholds.usual_distance * limits.familiar).tolist()
        self._least_confidence = (thresholds.least_confidence * limits.confidence).tolist()
        self.least_effort = (thresholds.least_effort * limits.effort).tolist()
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
        limits, difference = self._limits, pattern - self._patterns[choice]
        if choice != self._choice:
            self._choice, self._evidence = choice, 0.0
        elif self._difference is not None:
            difference += limits.memory * (self._difference - difference)
        self._difference = difference
        if not min(effort, 1.5 * recent_effort) >= self.least_effort[choice]:
            return self._refuse(WEAK)
        if not confidence >= self._least_confidence[choice]:
            return self._refuse(UNSURE)
        self._evidence += min(recent_effort, limits.most_evidence)
        if not difference @ difference <= self._farthest[choice]:
            return self._pause(UNFAMILIAR)
        if choice != self._moving and self._evidence < limits.evidence:
            return self._pause(STARTING)
        self._moving, self._paused = choice, 0
        return ""

    def _refuse(self, reason: str) -> str:
        self._evidence = 0.0
        return self._pause(reason)

    def _pause(self, reason: str) -> str:
        self._paused += 1
        if self._paused > self._limits.pause:
            self._moving = -1
        return reason
