"""Takes a wearer through the trials of a usability test."""

import random
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.fitts_trial import Field, FittsAttempt, plan_moves
from emg_prosthesis.evaluation.usability.motion_trial import MotionAttempt
from emg_prosthesis.evaluation.usability.tac_trial import TacAttempt, plan_course
from emg_prosthesis.evaluation.usability.trials import Trial, TrialAttempt
from emg_prosthesis.gestures import (
    REST,
    check_combination,
    gesture_name,
    parts_of,
    spelled_as,
    spoken,
)
from emg_prosthesis.recordings.guided.prompts import HOLD, RELAX, Prompt

MOTION, TAC, FITTS = "motion", "tac", "fitts"
TITLES = {MOTION: "Motion Test", TAC: "Target Achievement Control test", FITTS: "Fitts test"}
REPETITIONS = 3
#: The pause before a trial. It goes on until the wearer rests, but not for ever.
PAUSE_SECONDS, LONGEST_PAUSE = 2.0, 5.0
_QUIET_SECONDS = 0.5


class UsabilityRun:
    """`known` are the model's gestures. Each round has `gestures` in an order drawn from `seed`.

    Those that are `switched_off` move nothing, so they are never asked for.
    """

    def __init__(
        self,
        test: str,
        known: Sequence[str],
        poses: Mapping[str, Array],
        now: float,
        gestures: Sequence[str] = (),
        repetitions: int = 0,
        seed: int | None = None,
        switched_off: Collection[str] = (),
    ) -> None:
        if test not in TITLES:
            raise EmgError(f"There is no test {test!r}. {suggestion(test, list(TITLES))}")
        self.test = test
        for name in (spelled_as(gesture_name(name), known) for name in gestures):
            if off := _switched_off(name, switched_off):
                raise EmgError(f"{spoken(off).capitalize()} is switched off. Switch it on first.")
        known = [name for name in known if not _switched_off(name, switched_off)]
        self._poses = {gesture: poses[gesture] for gesture in known if gesture in poses}
        self._combinations = [name for name in known if len(parts_of(name)) > 1]
        self._order: list[Callable[[], TrialAttempt]]
        if test == FITTS:
            begin = partial(FittsAttempt, Field.of(self._poses), self._combinations)
            self._order = [partial(begin, *move) for move in plan_moves(repetitions or 1)]
        else:
            chosen, draw = self._choose(known, gestures), random.Random(seed)
            rounds = (draw.sample(chosen, len(chosen)) for _ in range(repetitions or REPETITIONS))
            self._order = [partial(self._begin, name) for each in rounds for name in each]
        self.trials: list[Trial] = []
        #: The trial that is under way. None during a pause.
        self.attempt: TrialAttempt | None = None
        self._since = self._acted = now

    @property
    def finished(self) -> bool:
        return len(self.trials) == len(self._order)

    @property
    def progress(self) -> float:
        return len(self.trials) / len(self._order)

    def decide(
        self, action: str, speed: float, now: float, part_speeds: Sequence[float] = ()
    ) -> None:
        """Take one decision, after the gates."""
        elapsed = now - self._since
        if action != REST:
            self._acted = now
        if self.attempt is not None:
            self.attempt.decide(action, speed, elapsed, part_speeds)
            if self.attempt.outcome is not None:
                self.trials.append(self.attempt.outcome)
                self.attempt, self._since = None, now
        elif not self.finished:
            rested = elapsed >= PAUSE_SECONDS and now - self._acted >= _QUIET_SECONDS
            if rested or elapsed >= LONGEST_PAUSE:
                self.attempt, self._since = self._order[len(self.trials)](), now

    def prompt(self, now: float) -> Prompt:
        """The next gesture is not announced, because the time to select it is measured."""
        if self.finished:
            return Prompt()
        attempt, number = self.attempt, len(self.trials) + 1
        left = max(self._since + (attempt.time_limit if attempt else PAUSE_SECONDS) - now, 0.0)
        if attempt is None or attempt.advice == REST:
            text = "Relax and stay there" if attempt else "Relax"
            return Prompt(RELAX, seconds_left=left, text=text, trial=number)
        text = f"Now: {spoken(attempt.advice)}"
        return Prompt(HOLD, attempt.advice, seconds_left=left, text=text, trial=number)

    def _begin(self, gesture: str) -> TrialAttempt:
        if self.test == MOTION:
            return MotionAttempt(gesture)
        return TacAttempt(gesture, self._poses, self._combinations)

    def _choose(self, known: Sequence[str], wanted: Sequence[str]) -> list[str]:
        movements = [gesture for gesture in known if gesture != REST]
        if not movements:
            raise EmgError("There is no gesture to test. Calibrate first, or switch one on.")
        usable = [name for name in movements if self.test != TAC or plan_course(name, self._poses)]
        chosen = (
            list(dict.fromkeys(spelled_as(gesture_name(n), known) for n in wanted))
            or usable
            or movements
        )
        for name in chosen:
            # A target in several axes can be reached one movement after the other as well.
            in_turn = self.test == TAC and name not in movements
            for part in parts_of(check_combination(name)) if in_turn else [name]:
                if part not in movements:
                    hint = suggestion(part, movements)
                    raise EmgError(f"The model has no movement {part}. {hint}")
            if self.test == TAC and not plan_course(name, self._poses):
                raise EmgError(
                    f"The target test cannot use {name}. It needs a gesture with a pose, "
                    "and another that undoes it, such as close and open."
                )
        return chosen


def _switched_off(gesture: str, names: Collection[str]) -> str:
    """The gesture or the part of it that is among `names`, or ""."""
    return next((name for name in (gesture, *parts_of(gesture)) if name in names), "")
