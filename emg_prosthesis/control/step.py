"""The one step from a window to a decision, live and offline, for every preset.

It goes: recognise, gate, triggers, grip policy, speed and strength.
"""

import math
from typing import NamedTuple

from emg_prosthesis.control.decisions.decision import Decision, hold
from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.gates import Movements
from emg_prosthesis.control.decisions.gating.sites import BOTH, FLEXING
from emg_prosthesis.control.decisions.speed import grip_strength, proportional_speed
from emg_prosthesis.control.decisions.triggers.pulses import UNHURRIED, Flaw
from emg_prosthesis.control.decisions.triggers.table import Effect, TriggerKind
from emg_prosthesis.control.grip.followed import move_of
from emg_prosthesis.control.grip.policy import Asker, Move
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.control.reasons import AnyReason, Detailed, Reason, is_relaxed
from emg_prosthesis.control.state import Situation, State
from emg_prosthesis.gestures import OPEN, RELAXED, REST, parts_of


class Window(NamedTuple):
    sample: int
    after_gap: bool
    #: This is what the recogniser made of it, or why it could not be asked.
    evidence: Evidence | AnyReason


def step(plan: Plan, state: State, window: Window, situation: Situation) -> Decision:
    """Decide what the hand should do about one window."""
    sample, after_gap, evidence = window
    held = state.fingers.held(situation.held)
    if situation.halt is Reason.RELEASING:
        state.policy.release()
        state.one_site.begin()
    if after_gap:
        state.interrupt()

    if isinstance(evidence, str) or (choice := _choose(evidence)) is None:
        state.interrupt()
        state.policy.watch(bool(held), False, plan.tick, situation.in_lesson)
        return hold(
            sample, evidence if isinstance(evidence, str) else Reason.NO_SIGNAL, plan.gestures
        )
    gesture = plan.gestures[choice]

    movements, reason, phase = _gate(plan, state, evidence, choice, bool(held))
    relaxed = not movements and is_relaxed(gesture, reason.kind)
    state.policy.watch(bool(held), relaxed, plan.tick, situation.in_lesson)

    if situation.halt is Reason.CALIBRATING:  # what goes on afterwards must start by the new plan
        state.gates.interrupt()
    if not situation.halt:
        movements, reason = _listen(plan, state, evidence, choice, movements, reason, bool(held))
    if plan.unsure and (gesture in plan.unsure or len(plan.unsure) >= len(plan.gestures) - 1):
        movements, reason = {}, Reason.BEARINGS
    if situation.halt or state.modes.asleep:
        movements, reason = {}, situation.halt or Reason.STANDBY
        state.one_site.interrupt()
    elif plan.scheme:
        effort = evidence.recent_efforts[FLEXING]
        movements, waiting = state.one_site.steer(plan.scheme, movements, effort, relaxed)
        reason = waiting or reason

    if movements:
        speeds, reason = _allowed_speeds(plan, state, gesture, movements, held)
    else:
        speeds = state.under_way = state.ramp.gains(())
    if speeds and plan.scheme:
        state.one_site.moved()
    state.modes.wait(plan.triggers, bool(speeds), bool(held), plan.tick)
    details = (evidence.score_array, evidence.rule_strengths, phase)
    decision = Decision.of(sample, gesture, evidence.scores[choice], speeds, reason, *details)
    decision.efforts = evidence.efforts
    if speeds:
        ceiling = _ceiling(plan, *movements, *speeds) if plan.ceilings else 1.0
        decision.strength = grip_strength(evidence.efforts[choice], ceiling)
    return decision


def _ceiling(plan: Plan, *names: str) -> float:
    return min(plan.ceilings.get(name, 1.0) for name in names)


def _choose(evidence: Evidence) -> int | None:
    """Return the label with the highest score, or None if the numbers make no sense."""
    confidence = max(evidence.scores)
    if not 0 <= confidence <= 1:
        return None
    choice = evidence.scores.index(confidence)
    return choice if abs(evidence.efforts[choice]) < math.inf else None


def _gate(
    plan: Plan, state: State, evidence: Evidence, choice: int, holding: bool
) -> tuple[Movements, AnyReason, str]:
    """Return what the gates and the vote let through, why not more, and the contraction's state."""
    gesture, phase = plan.gestures[choice], ""
    movements, reason = state.gates.judge(plan.limits, evidence, choice, holding)
    if state.trend:
        muscles, least = slice(FLEXING, BOTH), plan.limits.least_efforts[FLEXING]
        trend = state.trend.next(evidence.efforts[muscles], evidence.recent_efforts[muscles], least)
        phase = RELAXED if gesture == REST else evidence.phases[trend]
        if movements and phase == RELAXED and choice != BOTH:
            movements, reason = {}, Reason.WEAK
    if plan.vote > 1:
        passed, movements = movements, state.vote.filter(plan.vote, gesture, movements)
        reason = reason or (Reason.OUTVOTED if passed else Reason.NONE)
    return movements, reason, phase


def _listen(
    plan: Plan,
    state: State,
    evidence: Evidence,
    choice: int,
    movements: Movements,
    reason: AnyReason,
    holding: bool,
) -> tuple[Movements, AnyReason]:
    """Act on a trigger that this window completes. A co-contraction moves nothing itself."""
    table = plan.triggers
    if not table.triggers:
        return movements, reason

    resting = plan.gestures[choice] == REST

    def looks_like(label: int, closely: bool) -> bool:
        if plan.gestures[label] in plan.unsure:  # so that the pulses wake a band that is turned
            return reason is not Reason.IGNORED
        is_chosen = label == choice and reason is not Reason.IGNORED
        return is_chosen and (not closely or state.gates.resembles(plan.limits, evidence, label))

    if heard := state.listener.hear(evidence, looks_like, movements, holding, resting):
        state.heard, state.attempts = heard, state.attempts + 1
        if heard.flaw is Flaw.NONE:
            state.triggered += 1
            state.modes.switch(table, heard.trigger)
    for trigger in table.triggers:
        if trigger.kind is TriggerKind.CO_CONTRACTION and trigger.gesture in movements:
            if trigger.effect in (Effect.WRIST, Effect.STANDBY):
                return {}, Reason.TRIGGER
            return {}, Detailed.of(Reason.GRIP, f"{Reason.GRIP}{state.modes.grip(table)}")
    return movements, reason


def _allowed_speeds(
    plan: Plan, state: State, gesture: str, movements: Movements, held: str
) -> tuple[dict[str, float], Reason]:
    """Ask the grip policy about each movement, and return the speeds of those that it allows."""
    allowed, reason, factor = {}, Reason.NONE, plan.speed_factors.get
    whole = factor(gesture, 1.0) if len(parts_of(gesture)) > 1 else 1.0
    for part, share in movements.items():
        asked = plan.poses.get(part, part)
        pose = state.modes.movement(plan.triggers, asked)
        move, pace = move_of(pose, held), whole * factor(part, 1.0)
        asker = _asker(plan, state, gesture, bool(held)) if move is Move.OPENS else Asker.WEARER
        refusal = state.policy.refusal(asker, move, bool(held), pose in state.under_way)
        if refusal or not pace:
            reason = refusal if pace else Reason.SWITCHED_OFF
        else:
            allowed[pose] = (part if pose == asked else pose, pace * proportional_speed(share))
    gains = state.ramp.gains(allowed)
    state.under_way = {pose: min(allowed[pose][1] * gain, 1.0) for pose, gain in gains.items()}
    state.fingers.follow(state.under_way, plan.tick)
    return {allowed[pose][0]: speed for pose, speed in state.under_way.items()}, reason


def _asker(plan: Plan, state: State, gesture: str, holding: bool) -> Asker:
    """Tell the wearer's own opening from what may yet be the pulses of a trigger."""
    for pulsed, counter in state.listener.counters.items():
        # Quick pulses may open an empty hand, which loses nothing and keeps opening quick.
        if holding or counter.rhythm is UNHURRIED:
            opens = any(plan.poses.get(part, part) == OPEN for part in parts_of(pulsed))
            # A later pulse may be taken for `open` even where the first was not.
            if counter.possible if opens or pulsed == gesture else counter.begun:
                return Asker.TRIGGER
    return Asker.WEARER
