"""Standby: the hand keeps its grip and ignores the arm until it is woken."""

import numpy as np

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.control.decisions.decision import IGNORED, PULSE, STANDBY, Decision
from emg_prosthesis.control.decisions.pulses import DoublePulse
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import OPEN, REST, gesture_name, parts_of, spelled_as
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.extractor import Frames

# A pulse's pattern lies within this many times the usual distance from its gesture.
_FARTHEST = 8.0


class Standby:
    """Two pulses of `wake` switch between standby and use. With a `wake`, it starts in standby.

    After `idle_seconds` with no movement it goes to standby by itself, unless that is 0.
    """

    def __init__(self, wake: str = "", idle_seconds: float = 0.0) -> None:
        self.wake, self._idle_seconds = wake and gesture_name(wake), idle_seconds
        if self.wake == REST:
            raise EmgError("Rest cannot wake the hand. Choose a movement, such as wrist_extension.")
        self.switch(bool(wake))

    def switch(self, asleep: bool) -> None:
        self.asleep, self._idle, self._pulses = asleep, 0, DoublePulse()

    def problem(self, model: Model) -> str:
        """Why this model's wearer could not wake the hand, or ""."""
        if not self.wake or spelled_as(self.wake, model.gestures) in model.gestures:
            return ""
        hint = suggestion(self.wake, [name for name in model.gestures if name != REST])
        return f"The model has no gesture {self.wake} to wake the hand with. {hint}"

    def filter(self, decisions: list[Decision], frames: Frames, model: Model) -> list[Decision]:
        if not (self.wake or self.asleep or self._idle_seconds):
            return decisions
        wake, heard = spelled_as(self.wake, model.gestures), None
        if wake in model.gestures:
            heard = _efforts(wake, decisions, frames, model)
        passed = []
        for row, decision in enumerate(decisions):
            if frames.after_gap[row]:
                self._pulses = DoublePulse()
            if heard and self._pulses.hear(*heard[row]):
                self.switch(not self.asleep)
            self._idle = 0 if decision.action != REST else self._idle + 1
            if 0 < self._idle_seconds <= self._idle * model.recipe.step / model.rate:
                self.asleep, self._idle = True, 0
            passed.append(self._passed(decision, wake))
        return passed

    def _passed(self, decision: Decision, wake: str) -> Decision:
        if self.asleep:
            is_fault = decision.reason.endswith(".")
            return decision.moving({}, decision.reason if is_fault else STANDBY)
        # The pulses must never open a grip, even where one is taken for another gesture.
        doubtful = self._pulses.possible if OPEN in parts_of(wake) else self._pulses.begun
        if self.wake and doubtful and OPEN in (speeds := decision.speeds):
            del speeds[OPEN]
            return decision.moving(speeds, PULSE)
        return decision


def _efforts(
    wake: str, decisions: list[Decision], frames: Frames, model: Model
) -> list[tuple[float, bool]]:
    """For each window: the newest effort toward the gesture, and whether it looks like it."""
    chosen = np.array([each.gesture == wake and each.reason != IGNORED for each in decisions])
    if (thresholds := model.thresholds) is None:
        return [(float(each.gesture != REST), each.gesture == wake) for each in decisions]
    label, good = model.gestures.index(wake), frames.electrodes == 0
    with np.errstate(all="ignore"):
        rises = np.where(good, frames.recent_levels - thresholds.rest_levels, 0)
        efforts = np.nan_to_num(rises @ thresholds.effort_weights[label])
        distances = thresholds.distances(frames.values, label)
    # With an electrode missing the pattern cannot be compared, and the spare's choice must do.
    chosen &= (distances < _FARTHEST) | ~good.all(axis=1)
    return list(zip(efforts.tolist(), chosen.tolist(), strict=True))
