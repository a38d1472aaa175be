"""The Motion Test: make the prompted gesture until ten decisions have carried it out."""

from collections.abc import Mapping

from emg_prosthesis.evaluation.usability.trials import Trial, TrialAttempt

CORRECT_DECISIONS = 10


class MotionAttempt(TrialAttempt):
    time_limit = 5.0

    def __init__(self, gesture: str) -> None:
        super().__init__(gesture)
        self._correct = 0

    def _advance(self, speeds: Mapping[str, float], elapsed: float) -> None:
        self._correct += self._selects(speeds)
        if self._correct == CORRECT_DECISIONS:
            self.outcome = Trial(self.gesture, True, self._selection_time, elapsed)
