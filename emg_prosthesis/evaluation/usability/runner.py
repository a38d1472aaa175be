"""Takes a wearer through the trials of a usability test."""

import random
from collections.abc import Mapping, Sequence

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.motion_trial import MotionAttempt
from emg_prosthesis.evaluation.usability.tac_trial import TacAttempt, plan_course
from emg_prosthesis.evaluation.usability.trials import Attempt, Trial
from emg_prosthesis.gestures import REST, gesture_name
from emg_prosthesis.recordings.guided.prompts import HOLD, RELAX, Prompt

MOTION, TAC = "motion", "tac"
TITLES = {MOTION: "Motion Test", TAC: "Target Achievement Control test"}
REPETITIONS = 3
#: The pause before a trial. It goes on until the wearer rests, but not for ever.
PAUSE_SECONDS, LONGEST_PAUSE = 2.0, 5.0
_QUIET_SECONDS = 0.5


class UsabilityRun:
    """`known` are the model's gestures. Each round has `gestures` in an order drawn from `seed`."""

    def __init__(
        self,
        test: str,
        known: Sequence[str],
        poses: Mapping[str, Array],
        now: float,
        gestures: Sequence[str] = (),
        repetitions: int = 0,
        seed: int | None = None,
    ) -> None:
        if test not in TITLES:
            raise EmgError(f"There is no test {test!r}. {suggestion(test, list(TITLES))}")
        self.test = test
        self._poses = {gesture: poses[gesture] for gesture in known if gesture in poses}
        chosen, draw = self._choose(known, gestures), random.Random(seed)
        rounds = (draw.sample(chosen, len(chosen)) for _ in range(repetitions or REPETITIONS))
        self._order = [gesture for one_round in rounds for gesture in one_round]
        self.trials: list[Trial] = []
        #: The trial that is under way. None during a pause.
        self.attempt: Attempt | None = None
        self._since = self._acted = now

    @property
    def finished(self) -> bool:
        return len(self.trials) == len(self._order)

    @property
    def progress(self) -> float:
        return len(self.trials) / len(self._order)

    def decide(self, action: str, speed: float, now: float) -> None:
        """Take one decision, after the gates."""
        elapsed = now - self._since
        if action != REST:
            self._acted = now
        if self.attempt is not None:
            self.attempt.decide(action, speed, elapsed)
            if self.attempt.outcome is not None:
                self.trials.append(self.attempt.outcome)
                self.attempt, self._since = None, now
        elif not self.finished:
            rested = elapsed >= PAUSE_SECONDS and now - self._acted >= _QUIET_SECONDS
            if rested or elapsed >= LONGEST_PAUSE:
                self.attempt, self._since = self._begin(self._order[len(self.trials)]), now

    def prompt(self, now: float) -> Prompt:
        """The next gesture is not announced, because the time to select it is measured."""
        if self.finished:
            return Prompt()
        attempt, number = self.attempt, len(self.trials) + 1
        left = max(self._since + (attempt.time_limit if attempt else PAUSE_SECONDS) - now, 0.0)
        if attempt is None or attempt.advice == REST:
            text = "Relax and stay there" if attempt else "Relax"
            return Prompt(RELAX, seconds_left=left, text=text, trial=number)
        text = f"Now: {attempt.advice.replace('_', ' ')}"
        return Prompt(HOLD, attempt.advice, seconds_left=left, text=text, trial=number)

    def _begin(self, gesture: str) -> Attempt:
        return TacAttempt(gesture, self._poses) if self.test == TAC else MotionAttempt(gesture)

    def _choose(self, known: Sequence[str], wanted: Sequence[str]) -> list[str]:
        movements = [gesture for gesture in known if gesture != REST]
        if not movements:
            raise EmgError("There is no gesture to test. Calibrate first.")
        usable = [name for name in movements if self.test != TAC or plan_course(name, self._poses)]
        chosen = list(dict.fromkeys(map(gesture_name, wanted))) or usable or movements
        for name in chosen:
            if name not in movements:
                raise EmgError(f"The model has no movement {name}. {suggestion(name, movements)}")
            if name not in usable:
                raise EmgError(
                    f"The target test cannot use {name}. It needs a gesture with a pose, "
                    "and another that undoes it, such as close and open."
                )
        return chosen
