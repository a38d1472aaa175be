"""Compiling a model and its wearer's choices into the plan that control follows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.choices import NO_EFFECT, Choices
from emg_prosthesis.control.decisions.triggers.table import (
    PULSES,
    Effect,
    Trigger,
    TriggerKind,
    TriggerTable,
)
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import CLOSE, CO_CONTRACTION, OPEN, REST, gesture_name, spelled_as
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.pattern_plan import pattern_plan
from emg_prosthesis.learning.recognizer import SelfGating

MAX_VOTE = 40
#: A trigger steps through these, unless the wearer has a list of their own.
USUAL_GRIPS = (CLOSE, "pinch", "tripod", "key")
_EFFECTS = {effect.value: effect for effect in Effect if effect is not Effect.NAMED_GRIP}


@dataclass(frozen=True)
class Overrides:
    """These are the flags of one run, which are not stored with the model."""

    #: None takes the wearer's own.
    sensitivity: float | None = None
    vote: int = 1
    #: Two pulses of this gesture switch standby on and off.
    wake: str = ""
    standby_after: float = 0.0

    def __post_init__(self) -> None:
        if self.sensitivity is not None and not 0 <= self.sensitivity <= 1:
            raise EmgError(f"The sensitivity is {self.sensitivity:g}. Set it between 0 and 1.")
        if not 1 <= self.vote <= MAX_VOTE:
            raise EmgError(
                f"The vote is over {self.vote} decisions. Set it between 1 (off) and {MAX_VOTE}."
            )
        if self.wake and gesture_name(self.wake) == REST:
            raise EmgError("Rest cannot wake the hand. Choose a movement, such as wrist_extension.")

    def wake_gesture(self, gestures: Sequence[str]) -> str:
        """Return the wake gesture as a model with these gestures spells it, or ""."""
        return self.wake and spelled_as(gesture_name(self.wake), gestures)

    def problem(self, gestures: Sequence[str]) -> str:
        """Return why a wearer with these gestures could not wake the hand, or ""."""
        if (wake := self.wake_gesture(gestures)) in ("", *gestures):
            return ""
        hint = suggestion(wake, [name for name in gestures if name != REST])
        return f"The model has no gesture {wake} to wake the hand with. {hint}"


NO_OVERRIDES = Overrides()


def compile_plan(model: Model, overrides: Overrides = NO_OVERRIDES) -> Plan:
    """Return the plan of a model. It takes under a millisecond, because nothing is fitted."""
    choices = model.choices
    common = choices.sensitivity if overrides.sensitivity is None else overrides.sensitivity
    sensitivities = [choices.sensitivities.get(name, common) for name in model.gestures]
    if model.thresholds is None:
        assert isinstance(model.recognizer, SelfGating)
        plan = model.recognizer.plan(model.recipe, choices, sensitivities)
    else:
        plan = pattern_plan(model, model.thresholds, sensitivities)
    return replace(
        plan,
        triggers=_triggers(plan, choices, overrides),
        poses=choices.grips,
        speed_factors=choices.speed_factors,
        ceilings={own.gesture: own.ceiling for own in choices.gestures if own.ceiling < 1},
        vote=overrides.vote,
        unsure=frozenset(model.unsure),
    )


def _triggers(plan: Plan, choices: Choices, overrides: Overrides) -> TriggerTable:
    """Return the preset's triggers, then the wearer's, then the run's. Each replaces its like."""
    triggers = {(each.kind, each.gesture): each for each in plan.triggers.triggers}
    for kind in TriggerKind:
        if chosen := getattr(choices, kind.value):
            triggers = {key: each for key, each in triggers.items() if each.kind is not kind}
            if chosen != NO_EFFECT and (gesture := trigger_gesture(kind, plan, choices)):
                effect = _EFFECTS.get(chosen, Effect.NAMED_GRIP)
                grip = chosen if effect is Effect.NAMED_GRIP else ""
                triggers[kind, gesture] = Trigger(kind, gesture, effect, grip)
    if wake := overrides.wake_gesture(plan.gestures):
        triggers[TriggerKind.DOUBLE_PULSE, wake] = Trigger(
            TriggerKind.DOUBLE_PULSE, wake, Effect.STANDBY
        )
    steps = any(each.effect is Effect.NEXT_GRIP for each in triggers.values())
    grips = (
        tuple(dict.fromkeys(choices.grip_list))
        or plan.triggers.grips
        or (USUAL_GRIPS if steps else ())
    )
    timers = (choices.return_after or 0.0, overrides.standby_after)
    return TriggerTable(tuple(triggers.values()), grips, *timers)


def trigger_gesture(kind: TriggerKind, plan: Plan, choices: Choices) -> str:
    """Return the gesture with which this wearer makes a trigger, or "" if they have none."""
    if kind is TriggerKind.CO_CONTRACTION:
        return CO_CONTRACTION if CO_CONTRACTION in plan.gestures else ""
    movements = [name for name in plan.gestures if name != REST]
    wanted = [name for name in movements if choices.grips.get(name, name) == OPEN]
    if kind in PULSES:
        wanted = [name for name in movements if choices.of(name).pulses] + wanted
    # A single muscle makes every trigger.
    return next(iter(wanted), CLOSE if plan.scheme else "")
