"""What has the last word on every decision, whichever model made it."""

from emg_prosthesis.choices import SWITCHED_OFF
from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.control.decisions.factory import Decider
from emg_prosthesis.control.decisions.grip_guard import GripGuard
from emg_prosthesis.control.decisions.standby import Standby
from emg_prosthesis.gestures import REST
from emg_prosthesis.signal.extractor import Frames


class Safeguards:
    def __init__(self, standby: Standby) -> None:
        self.standby, self.grip = standby, GripGuard()
        self._electrodes: list[int] = []

    def decide(self, decider: Decider, frames: Frames) -> list[Decision]:
        decisions, personal = decider.decide(frames), decider.model.choices
        for row, electrodes in enumerate(frames.electrodes.tolist()):
            if electrodes != self._electrodes:  # a spare model takes over, or hands back
                if self._electrodes:
                    self.grip.model_changed()
                self._electrodes = electrodes
            decision = decisions[row]
            if personal.gestures and decision.action != REST:
                speeds = personal.paced(decision.gesture, decision.speeds)
                decision = decision.moving(speeds, SWITCHED_OFF)
            decisions[row] = self.grip.filter(decision, personal.grips)
        return self.standby.filter(decisions, frames, decider.model)
