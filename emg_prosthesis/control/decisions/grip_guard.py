"""No change of the model opens a grip that is held."""

from collections.abc import Mapping

from emg_prosthesis.control.decisions.decision import CHANGED, LESSON, WEAK, Decision
from emg_prosthesis.gestures import OPEN, REST, axis_of

# Decisions in a row in which the wearer must relax: 0.2 s.
_RELAXED = 8


class GripGuard:
    """The same contraction may mean something else to a new model. So after a change, and during a
    lesson, the fingers of a gripping hand start nothing new until the wearer has relaxed.
    """

    def __init__(self) -> None:
        #: The grip that the hand holds, or "". While this is None, it is told from the actions.
        self.held: str | None = None
        self.in_lesson = False
        self._last_grip, self._moving, self._waiting = "", set[str](), 0

    def model_changed(self) -> None:
        self._waiting = _RELAXED

    def filter(self, decision: Decision, grips: Mapping[str, str] | None = None) -> Decision:
        """`grips` has the gestures that move the hand to another pose than their own."""
        if self.in_lesson:
            self._waiting, self._moving = _RELAXED, set()
        elif self._waiting:
            relaxed = decision.reason == WEAK or (decision.gesture == REST and not decision.reason)
            self._waiting = self._waiting - 1 if relaxed else _RELAXED
        if decision.action == REST:
            self._moving = set()
            return decision
        speeds, held = decision.speeds, self._last_grip if self.held is None else self.held
        poses = {part: (grips or {}).get(part, part) for part in speeds}
        if self._waiting and held:
            harmless = {part for part, pose in poses.items() if pose == held or _is_wrist(pose)}
            kept = {part: v for part, v in speeds.items() if part in self._moving | harmless}
            if len(kept) < len(speeds):
                decision, speeds = (
                    decision.moving(kept, LESSON if self.in_lesson else CHANGED),
                    kept,
                )
        self._moving = set(speeds)
        for pose in map(poses.__getitem__, speeds):
            if axis_of(pose)[0] == "grip":
                self._last_grip = "" if pose == OPEN else pose
        return decision


def _is_wrist(part: str) -> bool:
    return axis_of(part)[0].startswith("wrist")
