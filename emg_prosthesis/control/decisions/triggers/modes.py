"""What the triggers switch: standby, the chosen grip, and hand or wrist."""

from emg_prosthesis.control.decisions.triggers.table import Effect, Trigger, TriggerTable
from emg_prosthesis.gestures import CLOSE, OPEN

#: While the wrist is chosen, closing and opening make these movements.
WRIST_MOVEMENTS = {CLOSE: "pronation", OPEN: "supination"}


class Modes:
    """They outlast a change of the model."""

    def __init__(self, asleep: bool = False) -> None:
        #: In standby, the hand keeps its grip and ignores the arm until it is woken.
        self.asleep = asleep
        self.wrist = False
        self._chosen = ""
        self._still = 0.0

    def grip(self, table: TriggerTable) -> str:
        """Return the grip that closing the hand makes now."""
        return self._chosen or (table.grips[0] if table.grips else CLOSE)

    def movement(self, table: TriggerTable, pose: str) -> str:
        """Return what a gesture that asks for this pose makes in the present modes."""
        if self.wrist:
            return WRIST_MOVEMENTS.get(pose, pose)
        return self.grip(table) if pose == CLOSE else pose

    def sleep(self, asleep: bool) -> None:
        """Go to standby, or wake up."""
        self.asleep, self._still = asleep, 0.0

    def reset_grip(self) -> None:
        """Go back to the hand, and to its first grip."""
        self._chosen, self.wrist = "", False

    def switch(self, table: TriggerTable, trigger: Trigger) -> None:
        """Do what a trigger stands for. In standby, only waking counts."""
        self._still = 0.0
        if trigger.effect is Effect.STANDBY:
            self.asleep = not self.asleep
        elif self.asleep:
            return
        elif trigger.effect is Effect.WRIST:
            self.wrist = not self.wrist
        elif trigger.effect is Effect.NAMED_GRIP:
            self._chosen, self.wrist = trigger.grip, False
        elif table.grips:
            now, grips = self.grip(table), table.grips
            following = grips.index(now) + 1 if now in grips else 0
            self._chosen, self.wrist = grips[following % len(grips)], False

    def wait(self, table: TriggerTable, moving: bool, holding: bool, seconds: float) -> None:
        """Count the time for which the hand has been still, and act on the table's timers."""
        self._still = 0.0 if moving else self._still + seconds
        if 0 < table.return_after <= self._still and not holding:
            self.reset_grip()
        if 0 < table.standby_after <= self._still:
            self.asleep = True
