"""The flexor closes the hand, the extensor opens it, and both together choose the next grip."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.decision import (
    NO_SIGNAL,
    STARTING,
    UNSURE,
    WEAK,
    Decision,
    hold,
)
from emg_prosthesis.control.decisions.speed import VelocityRamp, proportional_speed
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.mamdani.contraction_states import ContractionStates
from emg_prosthesis.learning.mamdani.flexor_extensor import (
    BOTH,
    CLOSE,
    GESTURES,
    OPEN,
    gesture_scores,
)
from emg_prosthesis.learning.mamdani.rule_file import END, MIDDLE, RELAXED, START
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.quality import describe_faults

# Decisions in a row that it takes to begin each. One muscle usually leads a co-contraction.
_DWELL = {REST: 3, CLOSE: 4, OPEN: 4, BOTH: 6}
# Between a movement and a co-contraction with no rest. A reversal passes through both muscles,
# and a co-contraction ends with one.
_LONG_DWELL = 16
# A co-contraction that is this lopsided moves nothing either.
_DOUBTFUL_SHARE = 0.35


class TwoElectrodeDecider:
    """`sensitivity` replaces the model's own. A movement waits for a majority of `vote`."""

    def __init__(self, model: Model, sensitivity: float | None = None, vote: int = 1) -> None:
        self._sensitivity, self._majority = sensitivity, vote // 2 + 1
        self._grip, self._begun = 0, REST
        self.use(model)

    def use(self, model: Model) -> None:
        """Go on with another calibration, and the same grip."""
        assert isinstance(model.recognizer, ContractionStates)
        self.model, self._states = model, model.recognizer
        sensitivity = model.choices.sensitivity if self._sensitivity is None else self._sensitivity
        self._least = min(self._states.muscles.least_effort * 4 ** (0.5 - sensitivity), 0.8)
        self._reset()

    def begin(self) -> None:
        self._reset()

    def tune(self, sensitivity: float | None, vote: int) -> None:
        self._sensitivity, self._majority = sensitivity, vote // 2 + 1
        self.use(self.model)

    def decide(self, frames: Frames) -> list[Decision]:
        pair = list(self._states.definition.electrodes)
        in_use = np.isin(np.arange(frames.electrodes.shape[1]), pair)
        with np.errstate(all="ignore"):
            efforts = self._states.efforts(frames.values)
            recent = self._states.muscles.efforts(frames.recent_levels[:, pair])
            scores = gesture_scores(efforts, self._least)
            outputs, shares = self._states.infer(frames.values)
        finite = np.isfinite(np.hstack([scores, recent, shares])).all(axis=1)
        decisions = []
        for row, sample in enumerate(frames.sample.tolist()):
            fault = describe_faults((frames.electrodes[row] * in_use).tolist())
            if fault or not finite[row] or frames.after_gap[row]:
                self._reset()
            if fault or not finite[row]:
                decisions.append(hold(sample, fault or NO_SIGNAL, GESTURES))
                continue
            gesture, confidence = GESTURES[scores[row].argmax()], float(scores[row].max())
            trend = self._trend.next(efforts[row], recent[row])
            state = self._state(gesture, int(outputs[row]), trend)
            self._count(gesture)
            action, speed, reason = self._act(gesture, state, efforts[row], recent[row])
            shown = (scores[row], shares[row], state)
            decisions.append(Decision(sample, gesture, action, confidence, speed, reason, *shown))
        return decisions

    def _reset(self) -> None:
        # One co-contraction chooses one grip, even with a fault in the middle of it.
        self._begun = BOTH if self._begun == BOTH else REST
        self._last, self._run = REST, 0
        self._trend = self._states.follow_trend(self._least)
        self._ramp = VelocityRamp()

    def _state(self, gesture: str, output: int, trend: int) -> str:
        if gesture == REST:
            return RELAXED
        # Where no rule fires, as in a co-contraction under Ülkir's, the trend alone is left.
        outputs = self._states.definition.outputs
        return (outputs[output].states if output >= 0 else (START, MIDDLE, END))[trend]

    def _count(self, gesture: str) -> None:
        self._run = self._run + 1 if gesture == self._last else 1
        self._last, change = gesture, {gesture, self._begun}
        dwell = _LONG_DWELL if BOTH in change and REST not in change else _DWELL[gesture]
        if gesture != self._begun and self._run >= dwell:
            self._begun = gesture
            self._grip += gesture == BOTH

    def _act(
        self, gesture: str, state: str, effort: Array, recent: Array
    ) -> tuple[str, float, str]:
        """The action, its speed, and the reason for a hold."""
        grips = self._states.definition.grips
        grip, muscle, reason = grips[self._grip % len(grips)], int(gesture == OPEN), ""
        if gesture == BOTH == self._begun:
            reason = f"grip: {grip}"
        elif gesture == REST:
            pass
        elif gesture != self._begun or self._run < self._majority:
            reason = STARTING
        elif state == RELAXED or 1.5 * recent[muscle] < self._least:
            reason = WEAK
        elif effort[1 - muscle] > max(_DOUBTFUL_SHARE * effort[muscle], self._least):
            reason = UNSURE
        if reason or gesture == REST:
            self._ramp.gains(())
            return REST, 0.0, reason
        speed = proportional_speed(float(effort[muscle]), self._least, 1.0)
        return OPEN if muscle else grip, speed * self._ramp.gains([gesture])[gesture], ""
