"""One decision."""

from typing import NamedTuple

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST

NO_SIGNAL = "no signal"


class Decision(NamedTuple):
    """The fields of the Gesture message. `scores` follow the model's `gestures`."""

    sample: int
    gesture: str
    action: str
    confidence: float
    speed: float
    reason: str
    scores: Array
    rule_strengths: Array
    contraction_state: str = ""


def hold(sample: int, reason: str, gestures: tuple[str, ...]) -> Decision:
    """Nothing could be recognised."""
    scores = np.full(len(gestures), 1 / len(gestures))
    return Decision(sample, REST, REST, 0.0, 0.0, reason, scores, np.empty(0))
