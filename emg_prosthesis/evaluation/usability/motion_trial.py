"""The Motion Test: make the prompted gesture until ten decisions have carried it out."""

from emg_prosthesis.evaluation.usability.trials import Attempt, Trial

CORRECT_DECISIONS = 10


class MotionAttempt(Attempt):
    time_limit = 5.0

    def __init__(self, gesture: str) -> None:
        super().__init__(gesture)
        self._correct = 0

    def _advance(self, action: str, speed: float, elapsed: float) -> None:
        self._correct += action == self.gesture
        if self._correct == CORRECT_DECISIONS:
            self.outcome = Trial(self.gesture, True, self._selection_time, elapsed)
