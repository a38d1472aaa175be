"""Which triggers a wearer has, and what each one does."""

from dataclasses import dataclass
from enum import Enum


class TriggerKind(Enum):
    DOUBLE_PULSE = "double_pulse"
    TRIPLE_PULSE = "triple_pulse"
    HOLD_OPEN = "hold_open"
    CO_CONTRACTION = "co_contraction"


class Effect(Enum):
    NEXT_GRIP = "next_grip"
    NAMED_GRIP = "named_grip"
    WRIST = "wrist"
    STANDBY = "standby"


#: How many pulses each kind of pulse trigger takes.
PULSES = {TriggerKind.DOUBLE_PULSE: 2, TriggerKind.TRIPLE_PULSE: 3}


@dataclass(frozen=True)
class Trigger:
    kind: TriggerKind
    #: This is the model's gesture with which the wearer makes it.
    gesture: str
    effect: Effect
    #: This is the grip that NAMED_GRIP chooses.
    grip: str = ""


@dataclass(frozen=True)
class TriggerTable:
    triggers: tuple[Trigger, ...] = ()
    #: Closing the hand makes the chosen one of these grips. With none, it makes `close`.
    grips: tuple[str, ...] = ()
    #: An empty hand that has been still for so many seconds returns to the first grip. 0 is never.
    return_after: float = 0.0
    #: A hand that has been still for so many seconds goes to standby. 0 is never.
    standby_after: float = 0.0
