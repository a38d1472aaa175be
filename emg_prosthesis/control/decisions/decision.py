"""One decision."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST, parts_of

# Why the hand holds. The reason for an electrode's fault is a sentence instead.
NO_SIGNAL = "no signal"
WEAK, UNSURE, UNFAMILIAR, STARTING = "too weak", "unsure", "unfamiliar", "starting"
RESTLESS, IGNORED, OUTVOTED = "arm is busy", "ignored", "outvoted"
STANDBY, PULSE, CHANGED = "standby", "may be a pulse", "relax first"
LESSON = "keeping the grip"


class _Fields(NamedTuple):
    sample: int
    gesture: str
    action: str
    confidence: float
    speed: float
    reason: str
    scores: Array
    rule_strengths: Array
    contraction_state: str = ""


class Decision(_Fields):
    """A tuple of the fields of the Gesture message. `scores` follow the model's `gestures`."""

    #: For an `action` of several parts: the speed of each, in order. `speed` is the highest.
    part_speeds: tuple[float, ...] = ()

    @property
    def speeds(self) -> dict[str, float]:
        """Each movement that the action makes, with its speed."""
        parts = () if self.action == REST else parts_of(self.action)
        return dict(zip(parts, self.part_speeds or [self.speed] * len(parts), strict=True))

    def moving(self, speeds: Mapping[str, float], reason: str) -> "Decision":
        """The same choice with these movements. `reason` is for when there is none."""
        whole = tuple(speeds) == parts_of(self.gesture)
        decision = self._replace(
            action=self.gesture if whole else "+".join(speeds) or REST,
            speed=max(speeds.values(), default=0.0),
            reason="" if speeds else reason,
        )
        decision.part_speeds = tuple(speeds.values()) if len(speeds) > 1 else ()
        return decision


def hold(sample: int, reason: str, gestures: tuple[str, ...]) -> Decision:
    """Nothing could be recognised."""
    scores = np.full(len(gestures), 1 / len(gestures))
    return Decision(sample, REST, REST, 0.0, 0.0, reason, scores, np.empty(0))
