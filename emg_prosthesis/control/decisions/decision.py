"""What the hand should do about one window, and why."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.reasons import AnyReason, Reason
from emg_prosthesis.gestures import REST, parts_of


class _Fields(NamedTuple):
    sample: int
    gesture: str
    action: str
    confidence: float
    speed: float
    reason: AnyReason
    scores: Array
    rule_strengths: Array
    contraction_state: str = ""


class Decision(_Fields):
    """A tuple of the fields of the Gesture message. `scores` follow the model's `gestures`."""

    #: For an `action` of several parts: the speed of each, in order. `speed` is the highest.
    part_speeds: tuple[float, ...] = ()
    #: Each gesture's effort is 0 at rest and 1 at its usual contraction. Pairs' parts come last.
    efforts: Sequence[float] = ()
    #: The hand may grip with this share of its strength.
    strength: float = 1.0

    @property
    def speeds(self) -> dict[str, float]:
        """Return each movement that the action makes, with its speed."""
        if self.part_speeds:
            return dict(zip(parts_of(self.action), self.part_speeds, strict=True))
        return {} if self.action == REST else dict.fromkeys(parts_of(self.action), self.speed)

    @classmethod
    def of(
        cls,
        sample: int,
        gesture: str,
        confidence: float,
        speeds: Mapping[str, float],
        reason: AnyReason,
        *details: Any,
    ) -> "Decision":
        """Return the decision that makes the movements in `speeds`, or else holds for `reason`."""
        if not speeds:
            return cls(sample, gesture, REST, confidence, 0.0, reason, *details)
        action = gesture if tuple(speeds) == parts_of(gesture) else "+".join(speeds)
        fastest = max(speeds.values())
        decision = cls(sample, gesture, action, confidence, fastest, Reason.NONE, *details)
        if len(speeds) > 1:
            decision.part_speeds = tuple(speeds.values())
        return decision

    def moving(self, speeds: Mapping[str, float], reason: AnyReason) -> "Decision":
        """Return the same choice with other movements."""
        details = (self.scores, self.rule_strengths, self.contraction_state)
        return self.of(self.sample, self.gesture, self.confidence, speeds, reason, *details)


def hold(sample: int, reason: AnyReason, gestures: tuple[str, ...]) -> Decision:
    """Return the decision for a window in which nothing could be recognised."""
    scores = np.full(len(gestures), 1 / len(gestures))
    return Decision(sample, REST, REST, 0.0, 0.0, reason, scores, np.empty(0))
