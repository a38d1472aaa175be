"""What the classifier says beside each decision: the effort, and what the triggers have done."""

import math
from array import array
from typing import Any

from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.control.decisions.gating.sites import FLEXING, SiteLimits
from emg_prosthesis.control.decisions.site_recogniser import SiteRecogniser
from emg_prosthesis.msg import Effort, TriggerStatus
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.base import ProsthesisNode
from emg_prosthesis.nodes.common.shortcut import Inlet, Outlet

# A strength counts for so many seconds. After that a command is another node's, at full strength.
_STRENGTH_LIFE = 0.2


class EffortOutlet:
    """It publishes `gesture/effort` and `triggers`."""

    def __init__(self, node: ProsthesisNode) -> None:
        self._efforts = Outlet(node, Effort, "gesture/effort")
        self._triggers = node.create_publisher(TriggerStatus, "triggers", qos.LATCHED)
        self._told: tuple[Any, ...] = ()

    def tell(self, core: Core, decision: Decision, header: Any) -> None:
        """Say what this decision adds to the Gesture message. Call it before that is published."""
        if decision.efforts and (decision.speed or self._efforts.has_far_subscriber()):
            self._efforts.publish(_effort_message(core, decision, header))
        table, state = core.plan.triggers, core.state
        news = (bool(table.triggers), state.modes.grip(table), state.modes.wrist, state.attempts)
        if news != self._told:
            self._told = news
            status = TriggerStatus(header=header)
            status.in_use, status.grip, status.wrist, status.attempts = news
            if state.heard:
                trigger, status.flaw = state.heard.trigger, state.heard.flaw.value
                status.kind, status.effect = trigger.kind.value, trigger.effect.value
            self._triggers.publish(status)


def _effort_message(core: Core, decision: Decision, header: Any) -> Any:
    plan = core.plan
    effort = float(decision.efforts[plan.gestures.index(decision.gesture)])
    message = Effort(header=header, effort=effort, strength=decision.strength)
    if isinstance(plan.recogniser, SiteRecogniser) and isinstance(plan.limits, SiteLimits):
        sites = slice(FLEXING, FLEXING + len(plan.recogniser.borders))
        message.sites = array("d", decision.efforts[sites])
        message.thresholds = array("d", plan.limits.start_efforts[sites])
    return message


class StrengthWatch:
    """It follows how hard the wearer is gripping."""

    def __init__(self, node: ProsthesisNode) -> None:
        self._now, self._strength, self._heard = node.now, 1.0, -math.inf
        Inlet(node, Effort, "gesture/effort", self._hear)

    @property
    def strength(self) -> float:
        """Return the share of its strength with which the hand may grip now."""
        return self._strength if self._now() - self._heard < _STRENGTH_LIFE else 1.0

    def _hear(self, message: Any) -> None:
        if 0 < message.strength <= 1:
            self._strength, self._heard = message.strength, self._now()
