"""The graph's topics, read when a frame is due. No message wakes a thread."""

import math
import time
from collections.abc import Iterator
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Float32MultiArray, String

from emg_prosthesis import action, msg  # type: ignore[attr-defined]
from emg_prosthesis.console.web.trace import Trace
from emg_prosthesis.nodes.client import plain_values
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.frames import samples_from
from emg_prosthesis.nodes.common.hidden_nodes import hidden_node
from emg_prosthesis.nodes.common.shortcut import publisher_count

NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
RECENT = QoSProfile(depth=20, reliability=ReliabilityPolicy.BEST_EFFORT)
FEEDBACK = "/_action/feedback"
#: Each part's message, topic, and the seconds of silence after which it no longer holds.
TOPICS = {
    "decision": (msg.Gesture, "gesture", NEWEST, 0.6),
    "electrodes": (msg.FeatureVector, "emg/features", NEWEST, 1.0),
    "joints": (JointState, "joint_states", NEWEST, 1.5),
    "hand": (msg.HandStatus, "hand/status", qos.LATCHED, 2.5),
    "shown": (msg.HandPoses, "hand/poses", qos.LATCHED, math.inf),
    "trainer": (msg.TrainerStatus, "trainer/status", qos.LATCHED, math.inf),
    "prompt": (msg.Prompt, "trainer/prompt", qos.LATCHED, 1.5),
    "learning": (msg.LearningStatus, "trainer/learning", qos.LATCHED, math.inf),
    "bearings": (String, "trainer/bearings", qos.LATCHED, math.inf),
    "review": (msg.ModelReview, "trainer/review", qos.LATCHED, math.inf),
    "sets": (Float32MultiArray, "trainer/sets", qos.LATCHED, math.inf),
    "profile": (msg.ProfileState, "trainer/profile", qos.LATCHED, math.inf),
    "sensor": (msg.SensorDevice, "emg/device", qos.LATCHED, math.inf),
    "hand_device": (msg.HandDevice, "hand/device", qos.LATCHED, math.inf),
    "standby": (Bool, "standby", qos.LATCHED, math.inf),
    "grip": (String, "hand/held_grip", qos.LATCHED, math.inf),
    "effort": (msg.Effort, "gesture/effort", NEWEST, 0.6),
    "triggers": (msg.TriggerStatus, "triggers", qos.LATCHED, math.inf),
    "fitts": (msg.FittsTarget, "usability/fitts", NEWEST, 0.5),
    **{
        part: (kind.Impl.FeedbackMessage, f"trainer/{name}{FEEDBACK}", NEWEST, 1.0)
        for part, kind, name in (
            ("calibration", action.Calibrate, "calibrate"),
            ("touch_up", action.TouchUp, "touch_up"),
            ("ignoring", action.Ignore, "ignore"),
        )
    },
    "test": (action.UsabilityTest.Impl.FeedbackMessage, f"usability/test{FEEDBACK}", NEWEST, 0.5),
}
SIGNAL_LIFE, PROBLEM_LIFE = 0.6, 2.5
#: Words need not change as often as the hand moves, so their topics take turns.
_ALWAYS = ("joints", "test", "fitts", "profile", "effort")
TURNS = (
    (*_ALWAYS, "decision", "trainer", "learning", "review", "sets", "bearings"),
    (*_ALWAYS, "prompt", "hand", "electrodes", "standby", "hand_device"),
    (*_ALWAYS, "decision", "calibration", "touch_up", "ignoring", "sensor"),
    (*_ALWAYS, "prompt", "hand", "electrodes", "shown", "grip", "triggers"),
)


class TopicWatch:
    def __init__(self, name: str, namespace: str, prefix: str) -> None:
        self._node = node = hidden_node(f"{name}_watch", namespace)
        self._prefix = prefix
        self._subscriptions = {
            part: node.create_subscription(kind, topic, _unused, quality)
            for part, (kind, topic, quality, _) in TOPICS.items()
        }
        self._raw = node.create_subscription(msg.EmgChunk, "emg/raw", _unused, RECENT)
        self._health = node.create_subscription(DiagnosticArray, "/diagnostics", _unused, RECENT)
        self._parts: dict[str, Any] = dict.fromkeys((*TOPICS, "signal", "trace"))
        self._heard = dict.fromkeys(self._parts, -math.inf)
        self._problems: dict[str, tuple[str, float]] = {}
        self._trace, self._turn = Trace(), -1

    def snapshot(self) -> dict[str, Any]:
        """A part is None while its topic is silent."""
        now, parts = time.monotonic(), self._parts
        self._turn = (self._turn + 1) % len(TURNS)
        for part in TURNS[self._turn]:
            self.newest(part)
        self._read_signal(now)
        if self._turn == len(TURNS) - 1:
            self._read_problems(now)
            if not publisher_count(self._node, self._subscriptions["trainer"]):
                parts["trainer"] = None
        return dict(parts)

    def newest(self, part: str) -> Any:
        """Bring one part up to date, and return it."""
        now = time.monotonic()
        if (message := _take(self._subscriptions[part])) is not None:
            self._parts[part], self._heard[part] = self._describe(part, message), now
        elif now - self._heard[part] > TOPICS[part][3]:
            self._parts[part] = None
        return self._parts[part]

    def close(self) -> None:
        self._node.destroy_node()

    def _describe(self, part: str, message: Any) -> object:
        if part == "joints":
            angles = plain_values.angles(message.name, message.position, self._prefix)
            return {**(self._parts[part] or {}), **angles}  # another robot may share the topic
        return getattr(plain_values, part)(message)

    def _read_signal(self, now: float) -> None:
        chunks = [(chunk, samples_from(chunk)) for chunk in _take_all(self._raw)]
        if good := [(chunk, samples) for chunk, samples in chunks if samples is not None]:
            last, self._heard["signal"] = good[-1][0], now
            self._parts["signal"] = plain_values.signal(last)
            self._parts["trace"] = self._trace.thin([samples for _, samples in good], last.rate)
        elif now - self._heard["signal"] > SIGNAL_LIFE:
            self._parts["signal"] = self._parts["trace"] = None

    def _read_problems(self, now: float) -> None:
        for report in _take_all(self._health):
            for status in report.status:
                if status.hardware_id == self._node.get_namespace():
                    text = "" if status.level == DiagnosticStatus.OK else status.message
                    self._problems[status.name.rpartition("/")[2]] = (text, now)
        self._parts["problems"] = {
            node: text
            for node, (text, heard) in self._problems.items()
            if text and now - heard < PROBLEM_LIFE
        }


def _take(subscription: Subscription) -> Any:
    """As rclpy's own wait_for_message reads a subscription that no executor serves."""
    with subscription.handle:
        taken = subscription.handle.take_message(subscription.msg_type, False)
    return taken[0] if taken else None


def _take_all(subscription: Subscription) -> Iterator[Any]:
    for _ in range(RECENT.depth):
        if (message := _take(subscription)) is None:
            return
        yield message


def _unused(message: object) -> None:
    """A subscription must have a callback."""
