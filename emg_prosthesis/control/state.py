"""What the step remembers from one window to the next, and what it is told of the hand."""

from typing import NamedTuple

from emg_prosthesis.control.decisions.gating.gates import Gates, Vote
from emg_prosthesis.control.decisions.one_site import OneSite
from emg_prosthesis.control.decisions.phases import MuscleTrend
from emg_prosthesis.control.decisions.speed import VelocityRamp
from emg_prosthesis.control.decisions.triggers.listener import Listener, TriggerAttempt
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.control.grip.followed import FollowedFingers
from emg_prosthesis.control.grip.policy import GripPolicy
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.control.reasons import Reason


class Situation(NamedTuple):
    """The defaults are for a recording, which has no hand and no trainer."""

    #: This is the grip that the hand says it holds, or "". None follows a virtual hand.
    held: str | None = None
    #: STOPPED, RELEASING or CALIBRATING holds everything, whatever the wearer does.
    halt: Reason = Reason.NONE
    #: The model is being taught while the wearer stays in control.
    in_lesson: bool = False


class State:
    """The modes, the fingers and the policy outlast a change of plan. The rest may start again."""

    def __init__(self, plan: Plan, modes: Modes) -> None:
        self.modes, self.fingers = modes, FollowedFingers()
        # An action also drives other robots, whose grips are not ours. So it is the controller
        # that keeps one grip from turning into another.
        self.policy = GripPolicy(locks=False)
        #: These are the poses toward which the last decision moved.
        self.under_way: dict[str, float] = {}
        #: This is the wearer's latest attempt at a trigger.
        self.heard: TriggerAttempt | None = None
        #: These count the attempts, and those of them that had no flaw.
        self.attempts = self.triggered = 0
        self._plan = plan
        self._start()

    def follow(self, plan: Plan) -> None:
        """Go on with another plan. A movement is not interrupted if the gestures are the same."""
        old, self._plan = self._plan, plan
        self.policy.disturb()
        self.one_site.interrupt()
        if old.triggers.grips != plan.triggers.grips:
            self.modes.reset_grip()
        alike = (old.gestures, old.tick, old.trend) == (plan.gestures, plan.tick, plan.trend)
        if not alike or type(old.limits) is not type(plan.limits):
            self._start()
        elif old.triggers.triggers != plan.triggers.triggers:
            self.listener = Listener(plan.triggers.triggers, plan.gestures, plan.tick)

    def interrupt(self) -> None:
        """Make every movement start afresh, because the signal has a gap or a fault."""
        plan = self._plan
        self.gates.interrupt()
        self.listener.interrupt()
        self.one_site.interrupt()
        self.vote, self.ramp, self.under_way = Vote(), VelocityRamp(plan.tick), {}
        self.trend = MuscleTrend(plan.trend, plan.tick) if plan.trend else None

    def _start(self) -> None:
        plan = self._plan
        self.gates: Gates = plan.limits.new_gates(plan.gestures, plan.tick)
        self.listener = Listener(plan.triggers.triggers, plan.gestures, plan.tick)
        self.one_site: OneSite = OneSite(plan.tick)
        self.interrupt()
