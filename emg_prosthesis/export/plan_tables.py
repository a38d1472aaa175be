"""What a plan says of triggers, one site and the meaning of each name, as C structures."""

from typing import Any

from emg_prosthesis.control.core import SETTLING_SECONDS
from emg_prosthesis.control.decisions import one_site
from emg_prosthesis.control.decisions.speed import VelocityRamp
from emg_prosthesis.control.decisions.triggers.listener import Listener
from emg_prosthesis.control.decisions.triggers.modes import WRIST_MOVEMENTS
from emg_prosthesis.control.decisions.triggers.pulses import UNHURRIED, PulseCounter
from emg_prosthesis.control.grip.followed import move_of
from emg_prosthesis.control.grip.policy import RELAX_SECONDS, Move
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.export.c_source import Code
from emg_prosthesis.export.names import Names
from emg_prosthesis.gestures import CLOSE, OPEN, REST, parts_of
from emg_prosthesis.signal.windows import ticks_in


def plan_table(plan: Plan, names: Names, starts_asleep: bool) -> dict[str, Any]:
    """Return the fields of an `emg_plan`, but for its recipe and its model."""
    parts = [parts_of(gesture) for gesture in plan.gestures]
    meanings = [
        {
            "pose": names.place(plan.poses.get(name, name)),
            "is_wrist": move_of(name, "") is Move.LEAVES,
            "speed_factor": float(plan.speed_factors.get(name, 1.0)),
        }
        for name in names.all
    ]
    return {
        "tick": plan.tick,
        "ramp": VelocityRamp(plan.tick).full,
        "settling": ticks_in(SETTLING_SECONDS, plan.tick),
        "relax": int(RELAX_SECONDS / plan.tick - 1e-6) + 1,
        **{name: names.place(name) for name in (REST, OPEN, CLOSE, *WRIST_MOVEMENTS.values())},
        "part_counts": [len(own) for own in parts],
        "parts": [[names.place(part) for part in own] for own in parts],
        "meanings": meanings,
        "starts_asleep": starts_asleep,
        "triggers": _triggers(plan, names),
        "one_site": _one_site(plan),
    }


def _triggers(plan: Plan, names: Names) -> dict[str, Any]:
    table = plan.triggers
    listener = Listener(table.triggers, plan.gestures, plan.tick)
    triggers = [
        {
            "kind": Code(f"EMG_{each.kind.name}"),
            "effect": Code(f"EMG_{each.effect.name}"),
            "gesture": names.place(each.gesture),
            "grip": names.place(each.grip),
        }
        for each in table.triggers
    ]
    rhythms = [
        {
            "gesture": names.place(gesture),
            "unhurried": counter.rhythm is UNHURRIED,
            "opens": any(plan.poses.get(part, part) == OPEN for part in parts_of(gesture)),
            "most": max(counter.wanted),
            **counter.ticks._asdict(),
        }
        for gesture, counter in listener.counters.items()
    ]
    any_counter = PulseCounter(UNHURRIED, (2,), plan.tick)
    return {
        "count": len(triggers),
        "rhythm_count": len(rhythms),
        "grip_count": len(table.grips),
        "triggers": triggers,
        "rhythms": rhythms,
        "grips": [names.place(grip) for grip in table.grips],
        "blip": any_counter.blip,
        "hold": listener.hold,
        "pause": listener.pause,
        "calm_gain": any_counter.calm_gain,
        "return_after": float(table.return_after),
        "standby_after": float(table.standby_after),
    }


def _one_site(plan: Plan) -> dict[str, Any]:
    seconds = {
        "same_way": one_site.SAME_WAY_SECONDS,
        "fast": one_site.FAST_SECONDS,
        "relaxed": one_site.RELAXED_SECONDS,
        "opening": one_site.OPENING_SECONDS,
        "ended": one_site.ENDED_SECONDS,
        "turn": one_site.TURN_SECONDS,
    }
    return {
        "scheme": Code(f"EMG_{plan.scheme.name if plan.scheme else 'NO_SCHEME'}"),
        **{name: ticks_in(value, plan.tick) for name, value in seconds.items()},
        "fast_effort": one_site.FAST_EFFORT,
        "opening_share": one_site.OPENING_SHARE,
    }
