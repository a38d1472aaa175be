"""RViz markers for the gesture, its confidence, the prompt and the electrodes."""

import math
from dataclasses import dataclass
from typing import Any

from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from emg_prosthesis._support.settings import setting
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.gestures import REST
from emg_prosthesis.msg import FeatureVector, Gesture, HandStatus, Prompt
from emg_prosthesis.nodes.common.base import ProsthesisNode
from emg_prosthesis.nodes.common.qos import LATCHED, WATCH
from emg_prosthesis.signal.electrodes.states import STATE_NAMES

PERIOD = 0.1
#: Seconds after which news is no longer shown.
LIFE = 1.0
WHITE, GREY = ColorRGBA(r=1.0, g=1.0, b=1.0, a=1.0), ColorRGBA(r=0.6, g=0.6, b=0.6, a=1.0)
GREEN, RED = ColorRGBA(r=0.3, g=0.9, b=0.5, a=1.0), ColorRGBA(r=1.0, g=0.35, b=0.3, a=1.0)
YELLOW = ColorRGBA(r=1.0, g=0.85, b=0.3, a=1.0)
FAULTS = dict(enumerate(STATE_NAMES[1:], start=1))
BAR_LENGTH, BAND_RADIUS, FAULTS_LISTED = 0.12, 0.031, 3


@dataclass(frozen=True)
class MarkerSettings:
    prefix: str = setting("", "The prefix of the hand's link names.")


class Markers(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("markers", **options)
        self._frame = self.read_settings(MarkerSettings).prefix + "forearm"
        self._latest: dict[type, tuple[float, Any]] = {}
        self._publisher = self.create_publisher(MarkerArray, "markers", 1)
        self.create_subscription(Gesture, "gesture", self._keep, WATCH)
        self.create_subscription(FeatureVector, "emg/features", self._keep, WATCH)
        self.create_subscription(Prompt, "trainer/prompt", self._keep, LATCHED)
        self._stopped = False
        self.create_subscription(HandStatus, "hand/status", self._note_hand, LATCHED)
        self.every(PERIOD, self._draw)

    def _keep(self, message: Any) -> None:
        self._latest[type(message)] = (self.now(), message)

    def _note_hand(self, status: Any) -> None:
        self._stopped = not status.enabled

    def _recent(self, kind: type) -> Any:
        received, message = self._latest.get(kind, (-math.inf, None))
        return message if self.now() - received < LIFE else None

    def _draw(self) -> None:
        if not self._publisher.get_subscription_count():
            return
        features, prompt = self._recent(FeatureVector), self._recent(Prompt)
        markers = [
            *_decision(self._recent(Gesture), features, self._stopped),
            _text("prompt", prompt.text if prompt else "", 0.37, YELLOW),
            *_electrodes(list(features.electrodes) if features else []),
        ]
        for marker in markers:
            marker.header.frame_id, marker.frame_locked = self._frame, True
            marker.lifetime.sec = 1  # so that a dead node leaves no old news on show
        self._publisher.publish(MarkerArray(markers=markers))


def _decision(gesture: Any, features: Any, stopped: bool) -> list[Any]:
    bar = Marker(ns="confidence", type=Marker.CUBE, action=Marker.DELETE)
    if stopped or (gesture and gesture.reason == Reason.STOPPED):
        return [_text("gesture", "STOPPED", 0.33, RED), bar]
    if gesture is None:
        return [_text("gesture", "no decisions" if features else "no signal", 0.33, RED), bar]
    if gesture.reason in (Reason.STANDBY, Reason.BEARINGS):
        return [_text("gesture", gesture.reason.upper(), 0.33, YELLOW), bar]
    if gesture.reason in (Reason.NO_MODEL, Reason.OTHER_RECIPE):
        return [_text("gesture", "not calibrated", 0.33, YELLOW), bar]
    colour = GREY if gesture.action == REST else GREEN
    confidence = min(gesture.confidence, 1.0) if gesture.confidence > 0 else 0.0
    words = [f"{gesture.gesture} {confidence:.0%}"]
    words += [f"(held: {gesture.reason})"] if gesture.reason else []
    words += ["(synthetic)"] if gesture.synthetic else []
    bar.action, bar.color = Marker.ADD, colour
    bar.scale = Vector3(x=0.005, y=max(BAR_LENGTH * confidence, 0.001), z=0.005)
    bar.pose.position.z = 0.31
    return [_text("gesture", " ".join(words), 0.33, WHITE), bar]


def _electrodes(states: list[int]) -> list[Any]:
    """A band of dots around the forearm, and the faults in words."""
    band = Marker(ns="electrodes", type=Marker.SPHERE_LIST, color=WHITE)
    band.action = Marker.ADD if states else Marker.DELETE
    band.scale = Vector3(x=0.011, y=0.011, z=0.011)
    for index, state in enumerate(states):
        angle = math.tau * index / len(states)
        x, y = BAND_RADIUS * math.cos(angle), BAND_RADIUS * math.sin(angle)
        band.points.append(Point(x=x, y=y, z=0.03))
        band.colors.append(RED if state in FAULTS else GREEN)
    faults = [f"electrode {n}: {FAULTS[s]}" for n, s in enumerate(states, 1) if s in FAULTS]
    if len(faults) > FAULTS_LISTED:
        faults[FAULTS_LISTED - 1 :] = [f"and {len(faults) - FAULTS_LISTED + 1} more"]
    return [band, _text("faults", "\n".join(faults), -0.035, RED)]


def _text(name: str, text: str, height: float, colour: Any) -> Any:
    marker = Marker(ns=name, type=Marker.TEXT_VIEW_FACING, text=text, color=colour)
    marker.action = Marker.ADD if text else Marker.DELETE
    # RViz 2 takes x as the width of a space, which is otherwise far too wide for small text.
    marker.scale = Vector3(x=0.006, z=0.018)
    marker.pose.position.z = height
    return marker


NODE = Markers
