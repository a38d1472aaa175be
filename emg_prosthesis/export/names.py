"""The one list of names in which the C core finds gestures, their parts and poses."""

from emg_prosthesis.control.decisions.triggers.modes import WRIST_MOVEMENTS
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.errors import EmgError
from emg_prosthesis.export.c_source import Code
from emg_prosthesis.gestures import CLOSE, OPEN, REST, parts_of

_MOST = 255


class Names:
    """The gestures come first, so that a gesture's place is its label."""

    def __init__(self, plan: Plan) -> None:
        table = plan.triggers
        names = (
            *plan.gestures,
            *(part for gesture in plan.gestures for part in parts_of(gesture)),
            *(REST, OPEN, CLOSE, *WRIST_MOVEMENTS.values()),
            *plan.poses.values(),
            *table.grips,
            *(trigger.grip for trigger in table.triggers if trigger.grip),
        )
        self.all = tuple(dict.fromkeys(names))
        if len(self.all) > _MOST:
            raise EmgError(f"A board can tell {_MOST} gestures and grips apart. Use fewer.")

    def place(self, name: str) -> int | Code:
        """Return a name's place in the list. The empty name is nobody's."""
        return self.all.index(name) if name else Code("EMG_NOBODY")
