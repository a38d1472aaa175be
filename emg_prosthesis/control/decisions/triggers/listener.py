"""Finding the triggers in what the wearer does."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.gates import Movements
from emg_prosthesis.control.decisions.triggers.pulses import UNHURRIED, Flaw, PulseCounter
from emg_prosthesis.control.decisions.triggers.table import PULSES, Kind, Trigger
from emg_prosthesis.signal.windows import ticks_in

#: The seconds for which an open hand must be held open.
HOLD_SECONDS = 1.5
# A co-contraction is over once the wearer has rested, or moved the hand, for this long.
_PAUSE_SECONDS = 0.075


class Heard(NamedTuple):
    """The wearer has tried a trigger. It counts if there was no flaw."""

    trigger: Trigger
    flaw: Flaw


class Listener:
    """It finds each trigger once, whichever recogniser gave the evidence."""

    def __init__(self, triggers: Sequence[Trigger], gestures: Sequence[str], tick: float) -> None:
        self.triggers, self._tick = triggers, tick
        self._known = [each for each in triggers if each.gesture in gestures]
        self._labels = {each.gesture: gestures.index(each.gesture) for each in self._known}
        self._hold, self._pause = ticks_in(HOLD_SECONDS, tick), ticks_in(_PAUSE_SECONDS, tick)
        self._held, self._apart = 0, self._pause
        self.interrupt()

    def interrupt(self) -> None:
        """Forget the pulses so far, because the signal has a gap or a fault."""
        self._rows: dict[str, dict[int, Trigger]] = {}
        for each in self._known:
            if each.kind in PULSES:
                self._rows.setdefault(each.gesture, {})[PULSES[each.kind]] = each
        self.counters = {
            gesture: PulseCounter(UNHURRIED, set(rows), self._tick)
            for gesture, rows in self._rows.items()
        }

    def hear(
        self,
        evidence: Evidence,
        looks_like: Callable[[int], bool],
        movements: Movements,
        holding: bool,
        resting: bool,
    ) -> Heard | None:
        """Take one window, and what the gates let through of it. `looks_like` takes a label."""
        heard = None
        for gesture, counter in self.counters.items():
            label, rows = self._labels[gesture], self._rows[gesture]
            if train := counter.hear(evidence.recent_efforts[label], looks_like(label)):
                attempt = Heard(rows.get(train.pulses) or rows[min(rows)], train.flaw)
                heard = heard if heard and heard.flaw is Flaw.NONE else attempt
        for trigger in self._known:
            if trigger.kind not in PULSES and self._is_made(trigger, movements, holding, resting):
                heard = Heard(trigger, Flaw.NONE)
        return heard

    def _is_made(
        self, trigger: Trigger, movements: Movements, holding: bool, resting: bool
    ) -> bool:
        going = trigger.gesture in movements
        if trigger.kind is Kind.HOLD_OPEN:
            self._held = self._held + 1 if going and not holding else 0
            return self._held == self._hold
        begins = going and self._apart >= self._pause
        self._apart = 0 if going else self._apart + (resting or bool(movements))
        return begins
