"""The learned test of whether an attempt has shown enough to start the hand.

It is a small network on the clues, fitted by `benchmarks/fit_start_test.py` to weigh each unwanted
start against the delay of wanted ones. A better clue never lowers its answer.
"""

import json
from functools import cache

import numpy as np

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.control.decisions.gating.clues import Clues
from emg_prosthesis.control.reasons import AnyReason, Detailed, Reason

#: Each cause of a wait, with the clues as they would be without it.
_CAUSES = {
    Reason.WEAK: {"effort": 0.0, "recent_effort": 0.0, "above_rest": 1.5, "sustained": 0.0},
    Reason.UNSURE: {"confidence": 0.9, "rival": 0.05},
    Reason.UNFAMILIAR: {"distance": 0.0, "recent_distance": 0.3},
    Reason.RESTLESS: {"busy": -2.0, "long_busy": -2.5, "refused": 0.1},
    Reason.STARTING: {"support": 0.5, "repeat": 0.8},
}


class StartTest:
    def __init__(self, weights: dict[str, list[float]]) -> None:
        """`weights` has a row for each clue, then `bias` and `output`, and the `threshold`."""
        self.hidden = np.array([weights[name] for name in Clues._fields])
        self.bias, self.output = np.array(weights["bias"]), np.array(weights["output"])
        self.threshold = weights["threshold"][0]
        rows = [{}, *_CAUSES.values()]
        self._kept = np.array([[name not in row for name in Clues._fields] for row in rows])
        self._ideal = np.array([[row.get(name, 0.0) for name in Clues._fields] for row in rows])
        # The words only explain the wait. A wearer who is "too weak" to start has not let go.
        self._causes = [Detailed.of(Reason.STARTING, cause) for cause in _CAUSES]

    def refusal(self, clues: Clues, leniency: float) -> AnyReason:
        """Return why the hand may not start yet: the cause whose mending would help most."""
        inputs = np.where(self._kept, clues, self._ideal)
        odds, *mended = (np.tanh(inputs @ self.hidden + self.bias) @ self.output).tolist()
        if odds + leniency > self.threshold:
            return Reason.NONE
        return self._causes[mended.index(max(mended))]


@cache
def load_start_test() -> StartTest:
    return StartTest(json.loads((share_dir() / "config" / "start_test.json").read_text()))
