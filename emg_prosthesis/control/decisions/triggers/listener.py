"""Finding the triggers in what the wearer does."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.gates import Movements
from emg_prosthesis.control.decisions.triggers.pulses import QUICK, UNHURRIED, Flaw, PulseCounter
from emg_prosthesis.control.decisions.triggers.table import PULSES, Effect, Trigger, TriggerKind
from emg_prosthesis.signal.windows import ticks_in

#: The seconds for which an open hand must be held open.
HOLD_SECONDS = 1.5
# A co-contraction is over once the wearer has rested, or moved the hand, for this long.
_PAUSE_SECONDS = 0.075


class TriggerAttempt(NamedTuple):
    """The wearer has tried a trigger. It counts if there was no flaw."""

    trigger: Trigger
    flaw: Flaw


class Listener:
    """It finds each trigger once, whichever recogniser gave the evidence."""

    def __init__(self, triggers: Sequence[Trigger], gestures: Sequence[str], tick: float) -> None:
        self.triggers, self._tick = triggers, tick
        self._known = [each for each in triggers if each.gesture in gestures]
        self._labels = {each.gesture: gestures.index(each.gesture) for each in self._known}
        self.hold, self.pause = ticks_in(HOLD_SECONDS, tick), ticks_in(_PAUSE_SECONDS, tick)
        self._held, self._apart = 0, self.pause
        self.interrupt()

    def interrupt(self) -> None:
        """Forget the pulses so far, because the signal has a gap or a fault."""
        self._rows: dict[str, dict[int, Trigger]] = {}
        for each in self._known:
            if each.kind in PULSES:
                self._rows.setdefault(each.gesture, {})[PULSES[each.kind]] = each
        self.counters = {}
        for gesture, rows in self._rows.items():
            for_standby = any(each.effect is Effect.STANDBY for each in rows.values())
            rhythm = UNHURRIED if for_standby else QUICK
            self.counters[gesture] = PulseCounter(rhythm, set(rows), self._tick)

    def hear(
        self,
        evidence: Evidence,
        looks_like: Callable[[int, bool], bool],
        movements: Movements,
        holding: bool,
        resting: bool,
    ) -> TriggerAttempt | None:
        """Take one window, and what the gates let through of it.

        `looks_like` takes a label, and whether the window must be close to its pattern. A quick
        pulse is all rise and fall, so it need not be.
        """
        heard = None
        for gesture, counter in self.counters.items():
            label, rows = self._labels[gesture], self._rows[gesture]
            chosen = looks_like(label, counter.rhythm is UNHURRIED)
            if train := counter.hear(evidence.recent_efforts[label], chosen):
                attempt = TriggerAttempt(rows.get(train.pulses) or rows[min(rows)], train.flaw)
                heard = heard if heard and heard.flaw is Flaw.NONE else attempt
        for trigger in self._known:
            if trigger.kind not in PULSES and self._is_made(trigger, movements, holding, resting):
                heard = TriggerAttempt(trigger, Flaw.NONE)
        return heard

    def _is_made(
        self, trigger: Trigger, movements: Movements, holding: bool, resting: bool
    ) -> bool:
        going = trigger.gesture in movements
        # A stutter of the gates is not the end of a contraction.
        is_over = not going and (resting or bool(movements))
        if trigger.kind is TriggerKind.HOLD_OPEN:
            self._held = 0 if holding or is_over else self._held + going
            return going and self._held == self.hold
        begins = going and self._apart >= self.pause
        self._apart = 0 if going else self._apart + is_over
        return begins
