"""Turns decisions into short joint trajectories."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np
from builtin_interfaces.msg import Duration
from sensor_msgs.msg import JointState, Joy
from std_msgs.msg import Bool, String
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from emg_prosthesis import msg, srv  # type: ignore[attr-defined]
from emg_prosthesis._support.settings import setting
from emg_prosthesis._support.types import Array
from emg_prosthesis.bringup.graph import NO_HAND
from emg_prosthesis.control.grip.fingers import UNKNOWN
from emg_prosthesis.control.hand_control import HandControl, HandState, Wish
from emg_prosthesis.control.motion.intent import joystick
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses, read_pose_file
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.control.motion.steps import HORIZON
from emg_prosthesis.control.reasons import is_relaxed, kind_of
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import CLOSE, OPEN, REST, parts_of, spelled_as
from emg_prosthesis.nodes.common.base import OK, WARN, Health, ProsthesisNode
from emg_prosthesis.nodes.common.efforts import StrengthWatch
from emg_prosthesis.nodes.common.hand_poses import poses_message, repertoire_from
from emg_prosthesis.nodes.common.part_speeds import PartSpeedWatch
from emg_prosthesis.nodes.common.personal_settings import switched_off_in
from emg_prosthesis.nodes.common.prompts import prompt_from
from emg_prosthesis.nodes.common.qos import COMMAND, LATCHED, WATCH
from emg_prosthesis.nodes.common.shortcut import Inlet, Outlet
from emg_prosthesis.nodes.requests.stop_switch import StopWithoutHand

TICK = 0.025
START_UP = 5.0  # seconds in which the lack of joint_states is no news
MAX_WARNINGS = 100
#: Seconds after the last decision at which the intent goes to zero, and between checks of that.
INTENT_LIFE, INTENT_CHECK = 0.1, 0.1


@dataclass(frozen=True)
class ControllerSettings:
    poses: str = setting("", "A YAML file of poses, added to the built-in ones.")
    prefix: str = setting("", "Put before each joint's name.")
    own_stop: bool = setting(False, "Offer the stop, because no hand_interface is there to do so.")


class HandController(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("hand_controller", **options)
        settings = self.read_settings(ControllerSettings)
        self._built_in, self._users = load_poses(), read_pose_file(settings.poses)
        self._control = HandControl(self._built_in)
        self._names = load_joints(settings.prefix).names
        self._warned_of = {REST, ""}
        self._started = self.now()
        self._stale_count = 0
        self._point = JointTrajectoryPoint(time_from_start=Duration(nanosec=round(HORIZON * 1e9)))
        # The zero stamp means "start on receipt", whatever the receiver's clock says.
        self._trajectory = JointTrajectory(joint_names=self._names, points=[self._point])
        # A hand that another process drives must not wait for ours.
        self._commands = Outlet(
            self, JointTrajectory, "hand/joint_trajectory", COMMAND, others_first=True
        )
        self._timer = self.every(TICK, self._tick)
        self._timer.cancel()
        self._repertoires = self.create_publisher(msg.HandPoses, "hand/poses", LATCHED)
        self._hands = Repertoire({}, np.ones(len(self._names), dtype=bool))
        self._wearers: Mapping[str, Array] = {}
        self._switched_off: set[str] = set()
        self._adopt_poses()
        self.create_subscription(
            msg.PersonalSettings, "trainer/personal", self._on_personal, LATCHED
        )
        self.create_subscription(msg.HandPoses, "hand/own_poses", self._on_own_poses, LATCHED)
        Inlet(self, JointState, "joint_states", self._on_joints, WATCH)
        self.create_subscription(msg.HandStatus, "hand/status", self._on_status, LATCHED)
        self.create_subscription(msg.Prompt, "trainer/prompt", self._on_prompt, LATCHED)
        self._part_speeds, self._grip = PartSpeedWatch(self), StrengthWatch(self)
        self._grips = self.create_publisher(String, "hand/held_grip", LATCHED)
        self._held: str | None = None
        self._intents = self.create_publisher(Joy, "intent", 10)
        self._intending, self._decided_at = False, 0.0
        self.every(INTENT_CHECK, self._lapse)
        self.create_subscription(Bool, "standby", self._on_standby, LATCHED)
        Inlet(self, msg.Gesture, "gesture", self._on_gesture)
        self.create_service(srv.Named, "hand/grip", self._on_grip)
        if settings.own_stop:
            StopWithoutHand(self, NO_HAND)
        elif find_spec("control_msgs"):  # whoever else drives a hand offers its actions too
            from emg_prosthesis.nodes.requests.robot_actions import RobotActions

            joints = load_joints(settings.prefix)
            RobotActions(self, self._control, joints, lambda: self._hands.driven, self._wake)

    def health(self) -> Health:
        now, control = self.now(), self._control
        values = {"grip": control.held_grip(now), "stale_decisions": self._stale_count}
        if not control.motion.knows_position(now) and now - self._started > START_UP:
            advice = f"Start the hand, and check that it reports {self._names[0]} and the rest."
            return WARN, f"Holding: joint_states does not say where the hand is. {advice}", values
        if control.stale:
            return WARN, "Holding: decisions arrive late. Check the network and the load.", values
        return OK, "running", values

    def _on_gesture(self, message: Any) -> None:
        stamp = message.header.stamp.sec + message.header.stamp.nanosec * 1e-9
        delay = self.ros_nanoseconds() * 1e-9 - stamp if stamp else None
        gestures = message.classes
        # A single muscle, which has only rest and close, opens the hand too.
        can_open = list(gestures) == [REST, CLOSE] or any(
            self._control.pose_name(name) == OPEN and name not in self._switched_off
            for name in gestures
        )
        action = message.action
        now, speeds = self.now(), self._part_speeds.of(message)
        held_back = not is_relaxed(message.gesture, kind_of(message.reason))
        wish = Wish(
            action, message.speed, speeds, message.gesture, held_back, can_open, self._grip.strength
        )
        self._send(self._control.act(wish, now, delay))
        self._decided_at = now
        self._tell_grip(now)
        self._tell_intent()
        self._stale_count += self._control.stale
        if (
            action not in self._warned_of
            and spelled_as(action, self._shown.poses) not in self._shown.poses
        ):
            for part in parts_of(action):
                self._warn_unless_shown(self._control.pose_name(part))

    def _warn_unless_shown(self, action: str) -> None:
        known = action in self._shown.poses or action in self._warned_of
        if not known and len(self._warned_of) < MAX_WARNINGS:
            self._warned_of.add(action)
            lack = "moves no motor of this hand" if action in self._control.poses else "has no pose"
            self.get_logger().warning(
                f"The gesture {action!r} {lack}, so the hand holds. "
                "Give it a grip in the console, or a pose in a file like config/poses.yaml."
            )

    def _tell_intent(self) -> None:
        intent = self._control.intent
        if self._intending or self._intents.get_subscription_count():
            axes, buttons = joystick(intent, self._control.grips)
            message = Joy(axes=array("f", axes), buttons=array("i", buttons))
            message.header.stamp = self.stamp()
            self._intents.publish(message)
            self._intending = bool(intent)

    def _lapse(self) -> None:
        """A joystick's reader keeps its last value, so silence has to be said aloud."""
        if self._intending and self.now() - self._decided_at > INTENT_LIFE:
            self._control.intent = {}
            self._tell_intent()
        self._tell_grip(self.now())

    def _tell_grip(self, now: float) -> None:
        held = self._control.held_grip(now)
        is_early = self._held is None and held == UNKNOWN and now - self._started < START_UP
        if held != self._held and not is_early:
            self._held = held
            self._grips.publish(String(data=held))

    def _on_standby(self, message: Any) -> None:
        self._control.standby = message.data

    def close(self) -> None:
        self._control.intent = {}
        self._tell_intent()

    def _on_own_poses(self, message: Any) -> None:
        if own := repertoire_from(message):
            self._hands = own
            self._adopt_poses()

    def _on_personal(self, message: Any) -> None:
        self._control.set_grips({own.gesture: own.grip for own in message.gestures if own.grip})
        self._switched_off = switched_off_in(message)
        if own := repertoire_from(message.poses):
            self._wearers = own.poses
            self._adopt_poses()

    def _adopt_poses(self) -> None:
        """Each replaces those before it: the built-in ones, the hand's, a file's, the profile's."""
        poses = {**self._built_in, **self._hands.poses, **self._users, **self._wearers}
        self._control.set_poses(poses)
        self._shown = Repertoire(self._control.poses, self._hands.driven).shown()
        self._repertoires.publish(poses_message(self._shown, self.stamp()))

    def _on_joints(self, message: Any) -> None:
        reported = dict(zip(message.name, message.position, strict=False))
        positions = np.array([reported.get(name, np.nan) for name in self._names])
        self._control.motion.observe(positions, self.now())

    def _on_status(self, message: Any) -> None:
        ready = message.connected and message.enabled
        has_load = message.real and message.measured
        hand = HandState(message.real, ready, message.releasing, message.measured, has_load)
        self._control.set_hand(hand, self.now())
        if self._intending and not self._control.intent:
            self._tell_intent()

    def _on_prompt(self, message: Any) -> None:
        self._control.set_prompt(prompt_from(message), self.now())
        self._wake()

    def _on_grip(self, request: Any, response: Any) -> Any:
        try:
            response.message = self._control.request(request.name, self.now())
            response.success = True
        except EmgError as error:
            response.message = str(error)
        self._wake()
        return response

    def _wake(self) -> None:
        if self._timer.is_canceled() and self._control.guided(self.now()):
            self._timer.reset()

    def _tick(self) -> None:
        now = self.now()
        self._send(self._control.tick(now))
        if not self._control.guided(now):
            self._timer.cancel()

    def _send(self, point: Array | None) -> None:
        if point is not None:
            self._point.positions = array("d", point.tobytes())
            self._commands.publish(self._trajectory)


NODE = HandController
